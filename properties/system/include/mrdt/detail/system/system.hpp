#pragma once

// What POSIX lacks. Each operating system has one file that defines all of this.

#include <sys/types.h>

#include <array>
#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>

#if !defined(__linux__) && !defined(__APPLE__)
#error "mrdt runs on Linux and macOS. Another system needs a file of its own in properties/system/src."
#endif

namespace mrdt::detail::os {

/// At most a few milliseconds behind `steady_clock`, and cheap enough to read before every call to a subject.
std::chrono::steady_clock::time_point coarse_now();
/// Those that this process may use, which under a scheduler are fewer than the machine's.
std::size_t usable_cores();

/// A path of the running program's file.
std::string running_program();
/// The folder in which this process's open files are named by their descriptors.
std::string folder_of_descriptors();
char** environment();

/// As `pipe` and `socket`, but an `exec` closes the descriptors.
int open_pipe(std::array<int, 2>& ends);
int open_unix_socket();
/// As `send`, but a socket that the other side has closed raises no signal.
ssize_t send_without_signal(int socket, std::string_view bytes);

/// For a child process: it is killed when `parent` ends.
void die_with_parent(pid_t parent);
/// Where the system can, a grandchild whose parent has ended becomes a child of this process, which can wait for it.
void adopt_orphans();

/// Has LeakSanitizer print the leaks so far. False if there are none, or if the program is built without it.
bool reports_leaks();
/// Whether the program writes coverage data when it exits.
bool measures_coverage();

}  // namespace mrdt::detail::os
