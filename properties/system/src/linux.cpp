#include "mrdt/detail/system/system.hpp"

#ifdef __linux__

#include <fcntl.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <ctime>
#include <thread>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the runtimes name these
extern "C" __attribute__((weak)) int __lsan_do_recoverable_leak_check();
extern "C" __attribute__((weak)) void __gcov_init(void* info);
extern "C" __attribute__((weak)) int __llvm_profile_write_file();
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace mrdt::detail::os {

std::chrono::steady_clock::time_point coarse_now() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::steady_clock::time_point(std::chrono::seconds(now.tv_sec) +
                                               std::chrono::nanoseconds(now.tv_nsec));
}

std::size_t usable_cores() {
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) {
    return static_cast<std::size_t>(CPU_COUNT(&cores));
  }
  return std::max(std::thread::hardware_concurrency(), 1U);
}

std::string running_program() { return "/proc/self/exe"; }
std::string folder_of_descriptors() { return "/proc/self/fd"; }
char** environment() { return environ; }

int open_pipe(std::array<int, 2>& ends) { return pipe2(ends.data(), O_CLOEXEC); }
int open_unix_socket() { return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0); }
ssize_t send_without_signal(int socket, std::string_view bytes) {
  return send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

void die_with_parent(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
}

void adopt_orphans() { prctl(PR_SET_CHILD_SUBREAPER, 1); }

bool reports_leaks() { return &__lsan_do_recoverable_leak_check != nullptr && __lsan_do_recoverable_leak_check() != 0; }
bool measures_coverage() { return &__gcov_init != nullptr || &__llvm_profile_write_file != nullptr; }

}  // namespace mrdt::detail::os

#endif
