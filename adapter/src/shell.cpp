#include "shell.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <cerrno>
#include <system_error>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

pid_t spawn_shell(std::string script, const std::array<int, 3>& streams, pid_t group) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int number = 0;
  for (const int stream : streams) {
    stream < 0 ? posix_spawn_file_actions_addopen(&actions, number, "/dev/null", O_WRONLY, 0)
               : posix_spawn_file_actions_adddup2(&actions, stream, number);
    ++number;
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawnattr_setpgroup(&attributes, group);
  std::string name = "sh";
  std::string option = "-c";
  const std::array<char*, 4> arguments{name.data(), option.data(), script.data(), nullptr};
  pid_t child = 0;
  const int problem = posix_spawn(&child, "/bin/sh", &actions, &attributes, arguments.data(), os::environment());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (problem != 0) throw Unusable("cannot start the adapter: " + std::generic_category().message(problem));
  // Under qemu-user, `posix_spawn` returns before the child has made its group, which the next child may need.
  setpgid(child, group);
  return child;
}

void reap(pid_t children) {
  while (waitpid(children, nullptr, 0) > 0 || errno == EINTR) {
  }
}

}  // namespace mrdt::detail
