#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "explorer.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/detail/search/search_result.hpp"
#include "step_tree.hpp"

namespace mrdt::detail {

/// Histories that begin alike share the states of their beginning. It takes only forks, updates and merges.
class TreeExplorer final : public Explorer {
 public:
  TreeExplorer(const Target& target, const RunOptions& options, const Space& space, Alphabet alphabet);

  SearchResult start() override;
  SearchResult run(std::size_t steps, const std::vector<Batch>& batches,
                   const std::function<bool()>& must_stop) override;

 private:
  using Node = StepTree::Node;
  using Letter = Alphabet::Letter;

  struct Taken {
    const Node* node = nullptr;
    const Letter* letter = nullptr;
    /// The letter with arguments that the state offers, if it has to be fitted.
    Letter fitted;
    std::set<std::int64_t> used_values;
    std::size_t trail_end = 0;
  };

  /// The answers of the version that was last checked at some time. Many outlines differ only in their final merges,
  /// and so have the same right answers.
  struct Memo {
    RightAnswers answers;
    oracle::detail::EarlyEvents events = 0;
    Replica branch = 0;
  };

  // Each of these returns false once the run is to end.
  bool make_initial_state();
  bool run_batch(const Batch& batch);
  bool take(const Node& node, Situations met);
  bool fit_and_update(const Node& node, const Letter& letter, Situations met);
  bool update(const Node& node, const Letter& letter, Situations met);
  bool merge(const Node& node, Situations met);
  bool go_on(const Node& node, Situations met);
  bool inspect(const Node& node, const oracle::Events& events);
  bool count(const Node& node, Situations met);
  bool fail();

  [[nodiscard]] History history_of(std::size_t steps, std::size_t letter_of_ticks = 0) const;
  void leave_trail(const Node& node, const Call* call);
  SearchResult result_of(const std::function<bool()>& search);

  Target target_;
  RunOptions options_;
  Space space_;
  // A swapped merge also ends another outline, so it is made here only if the two results must be compared.
  bool swaps_;
  bool judges_conflicts_;
  Alphabet alphabet_;
  Executor executor_;
  oracle::detail::Execution execution_;
  Judge judge_;
  StepTree tree_;

  std::optional<Walk> walk_;

  std::size_t steps_ = 0;
  bool started_ = false;
  std::size_t prefix_length_ = 0;
  const std::function<bool()>* must_stop_ = nullptr;
  SearchResult result_;

  std::array<Taken, kMaxOutlineSteps + 1> path_{};  // by position
  ChosenLetters chosen_{};
  std::array<Memo, kMaxOutlineSteps + 1> memos_{};  // by time
  Rivals rivals_;
};

}  // namespace mrdt::detail
