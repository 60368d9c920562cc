#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include <set>
#include "mrdt/detail/history/gaps.hpp"
#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/run/executor.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

/// A history file has a step that cannot be taken. Whether it can may depend on what the subject refused before.
class ImpossibleStep : public Error {
 public:
  ImpossibleStep(const std::string& cause, std::size_t at_line) : Error(cause), line(at_line) {}
  std::size_t line;
};

/// Takes steps, and keeps for each branch the subject's state beside its events. It judges nothing.
class Branches {
 public:
  enum class Outcome {
    taken,
    declined,  ///< The update was refused, or the merge or exchange was a conflict. Nothing has changed.
    no_base,   ///< A merge for the virtual base was a conflict. The history ends here.
  };
  /// Is thrown if a step is declined after states have been dropped. The next `start` keeps all of them.
  struct MustStartAgain {};

  Branches(Executor& executor, bool fast_forward)
      : executor_(executor), forks_(executor.replicas().forks), graph_(fast_forward) {}

  /// Goes back to the initial version. If it is given the history that will follow, it drops each state after its last
  /// use. Otherwise it keeps all of them.
  void start(const History* long_history = nullptr);
  /// Starts from the initial state of `leader`, to run another history beside the leader's on the same subject.
  void start_beside(Branches& leader);

  /// For a history that is run in the midst of another one, which a crash is to be blamed on.
  void leave_no_trail() { leaves_trail_ = false; }

  /// A slot that no version uses, until the next `start`.
  Slot new_slot() { return leader_ == nullptr ? next_slot_++ : leader_->new_slot(); }

  /// Gives the answer, null if there is none. Throws `ImpossibleStep`.
  Value take(const Step& step);
  /// Of the last step.
  [[nodiscard]] Outcome outcome() const { return outcome_; }

  [[nodiscard]] const VersionGraph& graph() const { return graph_; }
  [[nodiscard]] Slot slot(VersionId version) const { return slots_[version]; }
  /// Here and below, a client that has not started yet has the initial state of the first one.
  [[nodiscard]] Slot head_slot(Replica branch) const {
    if (branch >= events_.size()) return kFirstVersionSlot;
    return forks_ ? own_slots_[branch] : slot(graph_.head(branch));
  }
  [[nodiscard]] const Gaps& gaps() const { return gaps_; }
  [[nodiscard]] const oracle::Events& events(Replica branch) const {
    return branch < events_.size() ? events_[branch] : no_events_;
  }
  [[nodiscard]] Context next_context(Replica branch) const { return {execution_.now() + 1, branch}; }
  [[nodiscard]] Sync sync_of(const Step& step) const { return executor_.sync_of(step, execution_.now()); }

  /// The states that a client's exchange works on.
  struct Link {
    Ends ends;
    /// What the client last had from the server. It is the base, if the exchange is made of a three-way merge.
    Slot synced = kFirstVersionSlot;
  };

  [[nodiscard]] Link link_of(Replica client) const {
    return {{head_slot(client), server_slot_}, client < synced_.size() ? synced_[client] : kFirstVersionSlot};
  }
  [[nodiscard]] const oracle::Events& server_events() const { return server_events_; }

  /// The states after an exchange, in new slots, or nothing for a conflict. No branch changes.
  std::optional<Link> exchanged(const Link& link, const Step& step);

  /// The base of the latest merge that was not skipped.
  [[nodiscard]] VersionId last_base() const { return last_base_; }
  oracle::detail::Execution& execution() { return execution_; }

 private:
  static constexpr std::uint32_t kForever = std::numeric_limits<std::uint32_t>::max();

  void find_last_uses(const History& history);
  void clear();
  void fork(const Step& step);
  void receive(const Step& step);
  Value update(const Step& step);
  void merge(const Step& step);
  void start_clients(Replica last);
  void exchange(const Step& step);
  Slot allocate(VersionId version);
  void decline(Outcome outcome);
  void release_after_step();

  Executor& executor_;
  bool forks_;
  bool leaves_trail_ = true;
  Branches* leader_ = nullptr;
  VersionGraph graph_;
  oracle::detail::Execution execution_;
  oracle::Events no_events_ = execution_.initial();
  std::vector<oracle::Events> events_;  // by branch
  std::vector<Slot> slots_;             // by version
  /// By branch, if the subject `forks`. A fork then gives both branches new states, though it makes no version.
  std::vector<Slot> own_slots_;
  /// By time, if the subject `receives`.
  std::vector<std::pair<Change, oracle::Events>> changes_;
  Gaps gaps_;
  Slot first_server_slot_ = kFirstVersionSlot;
  Slot server_slot_ = kFirstVersionSlot;
  oracle::Events server_events_ = no_events_;
  std::vector<Slot> synced_;  // by client
  Slot next_slot_ = kFirstVersionSlot;
  VersionId last_base_ = 0;
  Outcome outcome_ = Outcome::taken;
  bool keeps_all_states_ = false;

  std::uint32_t position_ = 0;
  std::vector<std::uint32_t> last_use_;  // by version; empty if all are kept
  std::vector<VersionId> to_release_;    // in reverse order of their last use
  std::vector<Slot> free_slots_;
};

}  // namespace mrdt::detail
