#pragma once

#include "cut_inspector.hpp"
#include "mrdt/detail/closure/closure_search.hpp"

namespace mrdt::detail {

/// The executions that extend one prefix by one more update, and that start with the given letters.
struct ClosureTask {
  ClosureSpace space;
  std::size_t updates = 0;
  std::vector<Placing> prefix = {};
  std::vector<std::size_t> first_letters = {};
};

/// What one task found and cost.
struct TaskResult {
  ClosureResult found = {};
  std::uint64_t merges = 0;
  std::uint64_t calls = 0;
  std::size_t unconfirmed = 0;
};

/// Runs tasks on one subject of its own.
class ClosureSearch::Worker {
 public:
  explicit Worker(const ClosureSearch& search) : search_(search), target_(search.target_) {}

  TaskResult run(const ClosureTask& task, const std::function<bool()>& must_stop);

 private:
  /// A letter of the alphabet at one time.
  struct Letter {
    CallPtr call;
    std::uint32_t number;
  };

  /// The update of one time with arguments that its state offers, and the fresh values that it and the earlier ones
  /// use.
  struct Fitted {
    CallPtr call;
    std::set<std::int64_t> used;
  };

  void prepare(const ClosureTask& task);
  void search();
  // Each of these returns false once the task is to end.
  bool extend(std::size_t time, const Lattice::Layer& layer);
  bool go_on(std::size_t time);
  bool examine(std::size_t time, const Lattice::Layer& layer, bool is_complete);
  bool confirm(std::size_t updates, std::span<const CutSets::Member> suspects, const Crash* crash = nullptr);

  bool fail_or_give_up(std::size_t time, const Lattice::Layer& layer);
  bool choose(std::size_t time, const Lattice::Layer& layer, const Letter& letter);
  bool accepts(const Lattice::Layer& layer);
  void leave_trail();
  void show_states(std::size_t time, const Lattice::Layer& layer);

  const ClosureSearch& search_;
  const Target& target_;
  std::optional<Alphabet::Width> width_;
  std::optional<StateTable> table_;
  std::optional<CutSets> sets_;
  std::optional<CutInspector> inspector_;
  std::vector<std::vector<Letter>> letters_;  // by time
  std::array<Fitted, kMaxClosureUpdates + 1> fitted_;

  const ClosureTask* task_ = nullptr;
  const std::function<bool()>* must_stop_ = nullptr;
  Lattice lattice_;
  std::vector<Lattice::Layer> last_layers_;
  std::size_t time_ = 0;
  bool is_judging_ = false;
  TaskResult result_;
};

}  // namespace mrdt::detail
