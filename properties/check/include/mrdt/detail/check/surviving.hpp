#pragma once

// Runs a C++ subject in a child process. If that dies or hangs, another finds the call that is to blame, and the result
// is a `crash` failure like any other. With MRDT_IN_PROCESS=1 in the environment, no child is started.

#include <functional>
#include <string>

#include "mrdt/detail/check/verdicts.hpp"

namespace mrdt::detail {

/// As `check`. `supervised` is called in the child, and must call `search` with its own supervision.
using Supervised = std::function<Report(const std::function<Report(const Supervision&)>& search)>;
Report surviving_check(const Target& target, const Settings& settings, const Supervised& supervised);

/// For work that runs few histories: a replay, a shrink, a story. It may be started twice.
Report surviving_report(double call_timeout, const std::function<Report()>& work);
std::string surviving_text(double call_timeout, const std::function<std::string()>& work);

}  // namespace mrdt::detail
