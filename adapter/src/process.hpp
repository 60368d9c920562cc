#pragma once

#include <sys/types.h>
#include <chrono>
#include <optional>
#include <string>

#include "channel.hpp"
#include "mrdt/detail/check/child.hpp"

namespace mrdt::detail {

/// A shell command with pipes on its three streams. It runs in a process group of its own, so Ctrl-C does not look like
/// its crash, and that group ends with this object or with this process, however that ends.
class Process final : public Channel {
 public:
  explicit Process(const std::string& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() override { end(); }

  void exchange() override;
  void wait(std::chrono::milliseconds most) const override;
  void close_input() override { in_.writing = Descriptor(); }
  [[nodiscard]] bool has_output_open() const override { return output_is_open_; }
  std::optional<Ending> ending() override;

 private:
  void end();

  // The reading end of its input stays open here too, so that writing never raises SIGPIPE.
  Pipe in_;
  Pipe out_;
  Pipe err_;
  Pipe lifeline_;
  pid_t guardian_ = 0;
  pid_t child_ = 0;
  std::optional<int> status_;  // as `waitpid` gives it
  bool output_is_open_ = true;
  bool log_is_open_ = true;
};

}  // namespace mrdt::detail
