#include "process.hpp"

#include <poll.h>
#include <sys/wait.h>
#include <array>
#include <csignal>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/system/system.hpp"
#include "shell.hpp"

namespace mrdt::detail {

// The guardian's read returns when the lifeline closes, which it does even if this process is killed.
Process::Process(const std::string& command)
    : guardian_(spawn_shell("read -r _; kill -KILL 0", {lifeline_.reading.get(), -1, -1}, 0)) {
  // What the shell starts then comes to this process when the shell is gone, and so can be waited for.
  os::adopt_orphans();
  try {
    child_ = spawn_shell(command, {in_.reading.get(), out_.writing.get(), err_.writing.get()}, guardian_);
  } catch (const Unusable&) {
    end();
    throw;
  }
  out_.writing = Descriptor();
  err_.writing = Descriptor();
  lifeline_.reading = Descriptor();
  for (const Descriptor* end : {&in_.writing, &out_.reading, &err_.reading}) never_block(*end);
}

void Process::end() {
  kill(-guardian_, SIGKILL);
  if (child_ != 0 && !status_) {
    kill(child_, SIGKILL);  // it may have left the group
    reap(child_);
  }
  reap(-guardian_);
}

void Process::exchange() {
  if (!input.empty()) {
    const ssize_t written = write(in_.writing.get(), input.data(), input.size());
    if (written > 0) input.erase(0, static_cast<std::size_t>(written));
  }
  output_is_open_ = output_is_open_ && read_available(out_.reading, output);
  const std::size_t logged = log.size();
  log_is_open_ = log_is_open_ && read_available(err_.reading, log);
  if (log.size() > logged) keep_tail(log);
}

void Process::wait(std::chrono::milliseconds most) const {
  std::array<pollfd, 3> streams{{{input.empty() ? -1 : in_.writing.get(), POLLOUT, 0},
                                 {output_is_open_ ? out_.reading.get() : -1, POLLIN, 0},
                                 {log_is_open_ ? err_.reading.get() : -1, POLLIN, 0}}};
  poll(streams.data(), streams.size(), output_is_open_ ? static_cast<int>(most.count()) : 1);
}

std::optional<Channel::Ending> Process::ending() {
  if (int status = 0; !status_ && waitpid(child_, &status, WNOHANG) == child_) status_ = status;
  if (!status_) return std::nullopt;
  return Ending{ending_text(*status_), WIFEXITED(*status_) ? WEXITSTATUS(*status_) : 0};
}

}  // namespace mrdt::detail
