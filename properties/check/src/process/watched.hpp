#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "mrdt/detail/run/trail.hpp"

namespace mrdt::detail {

/// How a piece of work went in a child process.
struct Ending {
  std::optional<std::string> result;
  /// Without a result, the child died or hung. `fatal_call` counts the call that was under way, if there was one.
  Crash crash;
  bool hung = false;
  std::optional<std::uint64_t> fatal_call;
  std::shared_ptr<Trail> memory;
  std::span<Trail> trails;
};

struct ChildOptions {
  std::chrono::duration<double> call_timeout;
  std::size_t threads = 1;
  /// The child's standard error stream becomes the crash's log, and its standard output is dropped.
  bool is_quiet = false;
};

/// Forks, and runs the work with a trail for each thread. SIGINT and SIGTERM are passed on to it.
Ending run_watched(const std::function<std::string()>& work, const ChildOptions& options);

/// From now on, in this watched child, each run of the subject is first tried in a child of its own. If that dies or
/// hangs in some call, the same call here throws `Crash` and is not made. So the shrinker and the reports
/// handle a death just as they handle an exception.
void start_scouting(std::chrono::duration<double> call_timeout, bool has_hung);

}  // namespace mrdt::detail
