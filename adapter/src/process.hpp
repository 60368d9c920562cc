#pragma once

#include <sys/types.h>
#include <chrono>
#include <optional>
#include <string>

#include "mrdt/detail/check/child.hpp"

namespace mrdt::detail {

/// A shell command with pipes on its three streams. It runs in a process group of its own, so Ctrl-C does not look like
/// its crash, and that group ends with this object or with this process, however that ends.
class Process {
 public:
  explicit Process(const std::string& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { end(); }

  /// Not yet written, not yet taken, and the end of its standard error stream.
  std::string input;
  std::string output;
  std::string log;

  /// Writes and reads whatever it can without blocking.
  void exchange();
  /// Until there may be something to exchange.
  void wait(std::chrono::milliseconds most) const;
  void close_input() { in_.writing = Descriptor(); }
  [[nodiscard]] bool has_output_open() const { return output_is_open_; }
  /// As `waitpid` gives it, once it has ended.
  std::optional<int> status();

 private:
  void end();

  // The reading end of its input stays open here too, so that writing never raises SIGPIPE.
  Pipe in_;
  Pipe out_;
  Pipe err_;
  Pipe lifeline_;
  pid_t guardian_ = 0;
  pid_t child_ = 0;
  std::optional<int> status_;
  bool output_is_open_ = true;
  bool log_is_open_ = true;
};

}  // namespace mrdt::detail
