#pragma once

#include <sys/types.h>
#include <string>
#include <thread>

#include "mrdt/detail/check/child.hpp"

namespace mrdt::detail {

/// Cleans up after a test that started this process and listens on a socket, since a test that is killed cannot. This
/// process ends as soon as its parent is gone. The socket, and its folder if that is then empty, are removed when this
/// object or this process ends, however that ends.
class SocketGuard {
 public:
  /// Throws `Unusable` if the path is no socket.
  explicit SocketGuard(const std::string& path);
  SocketGuard(const SocketGuard&) = delete;
  SocketGuard& operator=(const SocketGuard&) = delete;
  ~SocketGuard();

 private:
  /// Nothing is written to it. Its readers wake when it closes, which it does even if this process is killed.
  Pipe lifeline_;
  pid_t remover_ = 0;
  std::thread parent_watcher_;
};

}  // namespace mrdt::detail
