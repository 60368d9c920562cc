#include "mrdt/detail/system/system.hpp"

#ifdef __APPLE__

#include <crt_externs.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <mach-o/dyld.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <cstdlib>
#include <thread>

namespace mrdt::detail::os {

std::chrono::steady_clock::time_point coarse_now() { return std::chrono::steady_clock::now(); }
std::size_t usable_cores() { return std::max(std::thread::hardware_concurrency(), 1U); }

std::string running_program() {
  std::array<char, PATH_MAX> path{};
  std::uint32_t size = PATH_MAX;
  return _NSGetExecutablePath(path.data(), &size) == 0 ? path.data() : "";
}

std::string folder_of_descriptors() { return "/dev/fd"; }
char** environment() { return *_NSGetEnviron(); }

int open_pipe(std::array<int, 2>& ends) {
  if (pipe(ends.data()) != 0) return -1;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  return 0;
}

int open_unix_socket() {
  const int descriptor = socket(AF_UNIX, SOCK_STREAM, 0);
  if (descriptor < 0) return descriptor;
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  const int on = 1;
  setsockopt(descriptor, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
  return descriptor;
}

ssize_t send_without_signal(int socket, std::string_view bytes) { return send(socket, bytes.data(), bytes.size(), 0); }

// macOS sends no signal when a parent ends, so a thread looks for that.
void die_with_parent(pid_t parent) {
  std::thread([parent] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(50));
    _exit(1);
  }).detach();
}

// On macOS every orphan goes to launchd, which waits for it.
void adopt_orphans() {}

// The linker of macOS refuses a weak symbol that no library defines, so this one is looked up by name.
bool reports_leaks() {
  void* check = dlsym(RTLD_DEFAULT, "__lsan_do_recoverable_leak_check");
  return check != nullptr && reinterpret_cast<int (*)()>(check)() != 0;
}

// The coverage runtime hides its symbols from `dlsym`, so its variable stands in for them.
bool measures_coverage() { return std::getenv("LLVM_PROFILE_FILE") != nullptr; }

}  // namespace mrdt::detail::os

#endif
