#include "socket_guard.hpp"

#include <poll.h>
#include <csignal>
#include <filesystem>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/history/text.hpp"
#include "shell.hpp"

namespace mrdt::detail {
namespace {

constexpr int kMillisecondsBetweenLooks = 50;

void end_with_parent(pid_t parent, int lifeline) {
  for (pollfd closed{lifeline, POLLIN, 0}; poll(&closed, 1, kMillisecondsBetweenLooks) <= 0;) {
    if (getppid() != parent) std::raise(SIGKILL);
  }
}

}  // namespace

SocketGuard::SocketGuard(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::path socket = std::filesystem::absolute(path, ignored);
  if (!std::filesystem::is_socket(socket, ignored)) {
    throw Unusable("--remove-socket removes only a socket, and " + in_quotes(path) + " is none");
  }
  // In a process group of its own, the remover gets none of the signals that a terminal sends to the test.
  remover_ = spawn_shell("trap '' HUP INT TERM; read -r _; rm -f " + shell_word(socket.string()) + "; rmdir " +
                             shell_word(socket.parent_path().string()),
                         {lifeline_.reading.get(), -1, -1}, 0);
  parent_watcher_ = std::thread(end_with_parent, getppid(), lifeline_.reading.get());
}

SocketGuard::~SocketGuard() {
  lifeline_.writing = Descriptor();
  parent_watcher_.join();
  reap(remover_);
}

}  // namespace mrdt::detail
