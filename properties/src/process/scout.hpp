#pragma once

#include <chrono>
#include <functional>

#include "mrdt/detail/target.hpp"

namespace mrdt::detail {

/// From now on, in this watched child, each run of the subject is first tried in a child of its own. If that dies or
/// hangs in some call, the same call here throws `Crash` and is not made. So all that handles exceptions handles deaths
/// too.
void start_scouting(std::chrono::duration<double> call_timeout, bool has_hung);

bool is_scouting();

/// `run` makes the calls that are about to be made on these states. A patient run waits out the whole timeout.
void preview(States& states, const std::function<void()>& run, bool is_patient = false);

}  // namespace mrdt::detail
