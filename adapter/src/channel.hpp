#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace mrdt::detail {

/// The streams to one running adapter: the pipes of a process, or a connection to a server.
class Channel {
 public:
  struct Ending {
    /// Completes the sentence "The adapter ...".
    std::string what;
    int exit_code = 0;
  };

  Channel() = default;
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  virtual ~Channel() = default;

  /// Not yet written, not yet taken, and the end of the adapter's standard error stream.
  std::string input;
  std::string output;
  std::string log;

  /// Writes and reads whatever it can without blocking.
  virtual void exchange() = 0;
  /// Until there may be something to exchange.
  virtual void wait(std::chrono::milliseconds most) const = 0;
  virtual void close_input() = 0;
  [[nodiscard]] virtual bool has_output_open() const = 0;
  /// How the adapter ended, once it has.
  virtual std::optional<Ending> ending() = 0;
};

}  // namespace mrdt::detail
