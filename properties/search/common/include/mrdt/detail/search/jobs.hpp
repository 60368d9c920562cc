#pragma once

#include <cstddef>
#include <functional>

namespace mrdt::detail {

/// Takes a task's result into account. Gives false to end the run.
using Commit = std::function<bool()>;
/// Runs beside other tasks. `job` tells the threads apart, from 0, and `is_over` says that its result is not wanted.
using Task = std::function<Commit(std::size_t job, const std::function<bool()>& is_over)>;

/// Runs the tasks that `next` gives, until it gives null. Whichever finishes first, the commits come in the order of
/// the tasks, and so does an exception: the outcome does not depend on the number of jobs. `next` and the commits run
/// one at a time. A single job runs on the calling thread.
void run_in_order(std::size_t jobs, const std::function<Task()>& next);

}  // namespace mrdt::detail
