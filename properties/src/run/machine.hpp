#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "mrdt/detail/history.hpp"
#include "mrdt/detail/target.hpp"
#include "mrdt/detail/time_limit.hpp"
#include "mrdt/oracle/detail/execution.hpp"
#include "process/scout.hpp"
#include "process/trail.hpp"

namespace mrdt::detail {

/// What the exception being handled says.
std::string current_exception_text();

/// Makes one call into the subject. Throws `Crash` if that throws, and `OutOfTime` if it is too late for it.
template <class Action>
auto guarded(Action action) {
  TimeLimit::enforce();
  const CallMark mark;
  try {
    return action();
  } catch (const Crash&) {
    throw;
  } catch (const Unusable&) {
    throw;
  } catch (const OutOfTime&) {
    throw;
  } catch (...) {
    throw Crash{"threw " + current_exception_text()};
  }
}

/// Asks the state in `slot`, and gives the answer in the form in which it is compared. An update leaves its result in
/// `copy`, and `slot` then names that, so that the next probe goes on from there.
inline Value probe_once(const Target& target, States& states, const Call& probe, Slot& slot, Slot copy, Context at) {
  Value answer = guarded([&] {
    return probe.shape->is_update ? states.apply(copy, std::exchange(slot, copy), probe, at)
                                  : states.query(slot, probe);
  });
  target.normalise(probe, answer);
  return answer;
}

/// The paper's transition system: for each branch, the subject's state beside its events. It judges nothing.
/// Any call into the subject may throw `Crash`.
class Machine {
 public:
  /// Slots below this are the caller's, for states that are no version.
  static constexpr Slot kSpareSlots = 3;

  Machine(States& states, bool fast_forward);

  /// Starts afresh. Given a history, it drops each state after its last use, and then updates in place; exactly that
  /// history must follow.
  void start(const History* long_history = nullptr);
  /// Gives the answer, null if there is none.
  Value take(const Step& step);

  [[nodiscard]] const VersionGraph& graph() const { return graph_; }
  [[nodiscard]] Slot slot(VersionId version) const { return slots_[version]; }
  [[nodiscard]] Slot head_slot(Replica branch) const { return slot(graph_.head(branch)); }
  [[nodiscard]] const oracle::Events& events(Replica branch) const { return events_[branch]; }
  /// Of the latest merge that was not skipped.
  [[nodiscard]] VersionId last_base() const { return last_base_; }
  oracle::detail::Execution& execution() { return execution_; }

 private:
  static constexpr std::uint32_t kForever = std::numeric_limits<std::uint32_t>::max();

  void keep_only_what_is_needed_by(const History& history);
  Value update(const Step& step);
  void merge(const Step& step);
  Slot allocate(VersionId version);
  void release_after_step();

  States& states_;
  VersionGraph graph_;
  oracle::detail::Execution execution_;
  std::vector<oracle::Events> events_;  // by branch
  std::vector<Slot> slots_;             // by version
  Slot next_slot_ = kSpareSlots;
  VersionId last_base_ = 0;

  std::uint32_t position_ = 0;
  std::vector<std::uint32_t> last_use_;  // by version; empty if all are kept
  std::vector<VersionId> to_release_;    // the next one last
  std::vector<Slot> free_slots_;
};

}  // namespace mrdt::detail
