#pragma once

#include <string>

#include "channel.hpp"
#include "mrdt/detail/check/child.hpp"

namespace mrdt::detail {

/// A connection to an adapter that is already running, and listens on a Unix socket.
class Socket final : public Channel {
 public:
  /// Throws `Unusable` if nothing listens there.
  explicit Socket(const std::string& path);

  void exchange() override;
  void wait(std::chrono::milliseconds most) const override;
  void close_input() override;
  [[nodiscard]] bool has_output_open() const override { return is_open_; }
  std::optional<Ending> ending() override;

 private:
  Descriptor descriptor_;
  bool is_open_ = true;
};

}  // namespace mrdt::detail
