#pragma once

#include <chrono>
#include <csignal>
#include <ostream>

#include "commands.hpp"
#include "mrdt/detail/report/progress.hpp"

namespace mrdt::detail {

/// Looks after a long search for as long as it lives. It shows progress, and has SIGINT or SIGTERM end the search with
/// a report. If that takes more than a few seconds, or a second signal comes, the process ends without one.
class Supervisor {
 public:
  explicit Supervisor(std::ostream& stream);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  Supervision supervision(const Invocation& call);
  [[nodiscard]] static bool was_interrupted();
  /// A signal limits the time of the rest of the command, also after the search. Call this once the command is done.
  static void forget_interrupt();

 private:
  ProgressLine progress_;
  struct sigaction old_interrupt_ {};
  struct sigaction old_terminate_ {};
};

/// A check under a supervisor, in a child process if the subject is an author's.
Report supervised_check(const Invocation& call, const Target& target, const Settings& settings);

}  // namespace mrdt::detail
