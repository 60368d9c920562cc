#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/run/executor.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

/// Takes steps, and keeps for each branch the subject's state beside its events. It judges nothing.
class Branches {
 public:
  enum class Outcome {
    taken,
    declined,  ///< The update was refused, or the merge was a conflict. Nothing has changed.
    no_base,   ///< A merge for the virtual base was a conflict. The history ends here.
  };
  /// Is thrown if a step is declined after states have been dropped. The next `start` keeps all of them.
  struct MustStartAgain {};

  Branches(Executor& executor, bool fast_forward) : executor_(executor), graph_(fast_forward) {}

  /// Goes back to the initial version. If it is given the history that will follow, it drops each state after its last
  /// use. Otherwise it keeps all of them.
  void start(const History* long_history = nullptr);
  /// Gives the answer, null if there is none.
  Value take(const Step& step);
  /// Of the last step.
  [[nodiscard]] Outcome outcome() const { return outcome_; }

  [[nodiscard]] const VersionGraph& graph() const { return graph_; }
  [[nodiscard]] Slot slot(VersionId version) const { return slots_[version]; }
  [[nodiscard]] Slot head_slot(Replica branch) const { return slot(graph_.head(branch)); }
  [[nodiscard]] const oracle::Events& events(Replica branch) const { return events_[branch]; }
  [[nodiscard]] Context next_context(Replica branch) const { return {execution_.now() + 1, branch}; }
  /// The base of the latest merge that was not skipped.
  [[nodiscard]] VersionId last_base() const { return last_base_; }
  oracle::detail::Execution& execution() { return execution_; }

 private:
  static constexpr std::uint32_t kForever = std::numeric_limits<std::uint32_t>::max();

  void find_last_uses(const History& history);
  Value update(const Step& step);
  void merge(const Step& step);
  Slot allocate(VersionId version);
  void decline(Outcome outcome);
  void release_after_step();

  Executor& executor_;
  VersionGraph graph_;
  oracle::detail::Execution execution_;
  std::vector<oracle::Events> events_;  // by branch
  std::vector<Slot> slots_;             // by version
  Slot next_slot_ = kFirstVersionSlot;
  VersionId last_base_ = 0;
  Outcome outcome_ = Outcome::taken;
  bool keeps_all_states_ = false;

  std::uint32_t position_ = 0;
  std::vector<std::uint32_t> last_use_;  // by version; empty if all are kept
  std::vector<VersionId> to_release_;    // in reverse order of their last use
  std::vector<Slot> free_slots_;
};

/// The steps of a planned history that the subject takes, with the arguments that it offers. It stops at a crash.
History as_taken(const Target& target, const History& planned, bool fast_forward);

}  // namespace mrdt::detail
