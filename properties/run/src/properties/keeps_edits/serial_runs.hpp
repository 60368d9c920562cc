#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/run/opinions.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "mrdt/oracle/detail/consensus.hpp"
#include "serial_states.hpp"

namespace mrdt::detail {

/// A version of more events is not judged, nor one whose events have more runs.
inline constexpr std::size_t kMostEventsOfRun = 10;
inline constexpr std::size_t kMostRuns = 60;

/// An event of the version that is being judged. They come in the order of their times.
struct VersionEvent {
  const MadeUpdate* made;
  /// From `SerialStates::shared`.
  CallPtr call;
  oracle::detail::UpdateSet sees = 0;
  /// Its clock is no later than that of some event that it sees.
  bool is_behind = false;
};

struct SerialStep {
  std::size_t event;
  /// With the arguments that it has in this run. Null if its target is gone.
  CallPtr call;
  SerialStates::Node* before;
  SerialStates::Node* after;
  oracle::detail::RunStep::Outcome outcome;
};

using SerialRun = std::vector<SerialStep>;

/// Makes the runs of one version: its events on one replica, in each order in which an event follows those that it
/// sees, and with each choice of arguments that mean what they meant.
class SerialRuns {
 public:
  enum class Times {
    rising,  ///< The first update of a run gets the earliest time of the events, and so on. Clocks are true.
    own,     ///< Each update keeps its time and its clock, for a subject that names things by them.
  };

  /// `own` holds the states of the history.
  SerialRuns(const Target& target, Executor& own, SerialStates& states, std::span<const VersionEvent> events)
      : target_(target), own_(own), states_(states), events_(events) {}

  /// Makes runs, that in the order of the times first, until one `is_enough`. Gives whether one was. Throws `Crash`.
  bool make(Times times, const std::function<bool(const SerialRun&)>& is_enough);

  [[nodiscard]] const std::vector<SerialRun>& runs() const { return runs_; }
  /// Why `runs` are not all that there are.
  [[nodiscard]] std::optional<NoOpinion> lack() const { return lack_; }

  /// Whether some answer of the first run changes if all of its updates are made later.
  bool answers_show_times(std::span<const CallPtr> queries);

 private:
  /// Stops counting once it is past `kMostRuns`.
  void count_orders(oracle::detail::UpdateSet done, std::size_t& count) const;
  [[nodiscard]] bool is_ready(std::size_t event, oracle::detail::UpdateSet done) const;
  /// Gives false once no more runs are wanted.
  bool extend(SerialStates::Node& node, oracle::detail::UpdateSet done);
  bool extend_by(std::size_t event, const CallPtr& call, SerialStates::Node& node, oracle::detail::UpdateSet done);

  const Target& target_;
  Executor& own_;
  SerialStates& states_;
  std::span<const VersionEvent> events_;

  Times times_ = Times::rising;
  const std::function<bool(const SerialRun&)>* is_enough_ = nullptr;
  std::size_t most_runs_ = 0;
  SerialRun run_;
  std::vector<SerialRun> runs_;
  std::optional<NoOpinion> lack_;
  bool was_enough_ = false;
};

}  // namespace mrdt::detail
