#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "exhaustive/alphabet.hpp"
#include "exhaustive/plan.hpp"
#include "search/search_result.hpp"

namespace mrdt::detail {

/// Some of the histories that begin with one prefix. The choices of the prefix's own updates are numbered, and these
/// are `first`, `first + stride`... below `end`.
struct Batch {
  std::vector<Move> prefix;
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::uint64_t stride = 1;
};

/// Runs batches on one subject of its own. Histories that begin alike share the states of their beginning.
class Explorer {
 public:
  Explorer(const Target& target, const Checks& checks, const Space& space, Alphabet alphabet);

  /// Checks the initial state.
  SearchResult start();
  /// Runs the histories of this length until one fails, or until it is told to stop.
  SearchResult run(std::size_t steps, const std::vector<Batch>& batches, const std::function<bool()>& must_stop);

 private:
  using Node = Plan::Node;
  using Letter = Alphabet::Letter;

  struct Taken {
    const Node* node = nullptr;
    const Letter* letter = nullptr;
    std::size_t trail_end = 0;
  };

  /// What the last version to be checked at some time answered. Many outlines differ only in their final merges.
  struct Memo {
    RightAnswers answers;
    Bits events = 0;
    Replica branch = 0;
  };

  // Each gives false once the run is to end.
  bool inspect_initial_state();
  bool run_batch(const Batch& batch);
  bool take(const Node& node, Situations met);
  bool update(const Node& node, const Letter& letter, Situations met);
  bool merge(const Node& node, Situations met);
  bool go_on(const Node& node, Situations met);
  bool inspect(const Node& node, const oracle::Events& events, Bits event_times);
  bool count(const Node& node, Situations met);
  bool fail();
  [[nodiscard]] History history_of(std::size_t steps) const;

  void leave_trail(const Node& node, Step::Kind kind, const Call* call);
  [[nodiscard]] bool has_rivals(Bits ours, Bits theirs) const;
  SearchResult scouted_result_of(const std::function<bool()>& search);
  SearchResult result_of(const std::function<bool()>& search);

  Target target_;
  Checks checks_;
  Space space_;
  // A swapped merge is the last step of another history, so it is needed only to compare the two results.
  bool swaps_;
  Alphabet alphabet_;
  std::unique_ptr<States> states_;
  oracle::detail::Execution execution_;
  Observer observer_;
  Plan plan_;
  std::optional<Runner> whole_;  // if some property needs each history as a whole
  std::optional<Walk> walk_;

  std::size_t steps_ = 0;
  bool started_ = false;
  std::size_t prefix_length_ = 0;
  const std::function<bool()>* must_stop_ = nullptr;
  SearchResult result_;

  std::array<Taken, kMaxOutlineSteps + 1> path_{};            // by position
  std::array<std::size_t, kMaxOutlineSteps + 1> chosen_{};    // by position: the letters of the prefix
  std::array<std::size_t, kMaxOutlineSteps + 1> elements_{};  // by time
  std::array<Memo, kMaxOutlineSteps + 1> memos_{};            // by time
  std::vector<Bits> times_of_element_;
};

}  // namespace mrdt::detail
