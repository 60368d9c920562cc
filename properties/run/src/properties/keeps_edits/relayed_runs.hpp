#pragma once

#include "mrdt/detail/run/branches.hpp"
#include "serial_runs.hpp"

namespace mrdt::detail {

/// Makes a serial run again with each update on a replica that stands for its own, and that first gets all the earlier
/// ones. No two updates are concurrent, so this is still a serial order.
class RelayedRuns {
 public:
  RelayedRuns(const Target& target, Purpose purpose) : executor_(target, purpose), branches_(executor_, false) {
    branches_.leave_no_trail();
  }

  /// Nothing if the run has only one replica, or a step of it conflicts. Throws `Crash`.
  std::optional<std::vector<Value>> answers_after(const SerialRun& run, std::span<const VersionEvent> events,
                                                  std::span<const CallPtr> queries);

 private:
  [[nodiscard]] History handover(Replica from, Replica to, bool is_new) const;

  Executor executor_;
  Branches branches_;
};

}  // namespace mrdt::detail
