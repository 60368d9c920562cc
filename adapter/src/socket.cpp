#include "socket.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <cerrno>
#include <system_error>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

Socket::Socket(const std::string& path) : descriptor_(os::open_unix_socket()) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  const auto refuse = [&](const std::string& cause) {
    throw Unusable("cannot connect to the adapter at " + in_quotes(path) + ": " + cause);
  };
  if (path.empty() || path.size() >= sizeof address.sun_path) {
    refuse("the path of a socket has 1 to " + std::to_string(sizeof address.sun_path - 1) + " bytes");
  }
  path.copy(address.sun_path, path.size());
  if (descriptor_.get() < 0 || connect(descriptor_.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
    refuse(std::generic_category().message(errno));
  }
  never_block(descriptor_);
}

void Socket::exchange() {
  if (!input.empty()) {
    const ssize_t written = os::send_without_signal(descriptor_.get(), input);
    if (written > 0) input.erase(0, static_cast<std::size_t>(written));
    // The adapter reads no more, and waiting to write would spin.
    if (written < 0 && errno == EPIPE) input.clear();
  }
  is_open_ = is_open_ && read_available(descriptor_, output);
}

void Socket::wait(std::chrono::milliseconds most) const {
  pollfd stream{descriptor_.get(), static_cast<short>(input.empty() ? POLLIN : POLLIN | POLLOUT), 0};
  poll(&stream, 1, static_cast<int>(most.count()));
}

void Socket::close_input() { shutdown(descriptor_.get(), SHUT_WR); }

std::optional<Channel::Ending> Socket::ending() {
  return is_open_ ? std::nullopt : std::optional(Ending{"closed its connection"});
}

}  // namespace mrdt::detail
