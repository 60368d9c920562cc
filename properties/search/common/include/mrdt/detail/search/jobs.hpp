#pragma once

#include <functional>

#include "mrdt/detail/search/search_control.hpp"

namespace mrdt::detail {

/// Takes a task's result into account. Gives false to end the run.
using Commit = std::function<bool()>;

/// Runs beside other tasks. No two that run at once have the same `worker`, which is below `SearchControl::workers`.
/// `must_stop` says that the time is up, or that the result is no longer wanted.
using Task = std::function<Commit(std::size_t worker, const std::function<bool()>& must_stop)>;

/// Runs the tasks that `next` gives, until it gives null, on the control's threads and in its lanes. Whichever finishes
/// first, the commits come in the order of the tasks, and so does an exception: the outcome does not depend on how many
/// ran at once. `next` and the commits run one at a time. A single job runs on the calling thread.
void run_in_order(const SearchControl& control, const std::function<Task()>& next);

}  // namespace mrdt::detail
