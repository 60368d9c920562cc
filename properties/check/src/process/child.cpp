#include "mrdt/detail/check/child.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <array>
#include <cerrno>
#include <cstring>
#include <sstream>
#include <system_error>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (os::open_pipe(ends) != 0) {
    throw Unusable("cannot make a pipe: " + std::generic_category().message(errno));
  }
  reading = Descriptor(ends[0]);
  writing = Descriptor(ends[1]);
}

void never_block(const Descriptor& descriptor) { fcntl(descriptor.get(), F_SETFL, O_NONBLOCK); }

bool read_available(const Descriptor& descriptor, std::string& into) {
  std::array<char, 1 << 16>
      buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init): clearing it costs more than the read
  for (int round = 0; round < 16; ++round) {
    const ssize_t count = read(descriptor.get(), buffer.data(), buffer.size());
    if (count <= 0) return count < 0 && (errno == EAGAIN || errno == EINTR);
    into.append(buffer.data(), static_cast<std::size_t>(count));
    if (count < std::ssize(buffer)) break;
  }
  return true;
}

void keep_tail(std::string& log) {
  constexpr std::size_t kMostBytes = 4'000;
  constexpr int kMostLines = 20;
  if (log.size() > kMostBytes) log.erase(0, log.size() - kMostBytes);
  std::size_t start = log.size();
  for (int lines = 0; lines <= kMostLines; ++lines) {
    start = start == 0 ? std::string::npos : log.rfind('\n', start - 1);
    if (start == std::string::npos) return;
  }
  log.erase(0, start + 1);
}

std::string hang_text(double seconds) {
  std::ostringstream text;
  text << "did not answer within " << seconds << " s";
  return text.str();
}

std::string ending_text(int status) {
  if (WIFEXITED(status)) return "exited with status " + std::to_string(WEXITSTATUS(status));
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the texts of real signals are constants
  return "was killed by signal " + std::to_string(WTERMSIG(status)) + " (" + strsignal(WTERMSIG(status)) + ')';
}

}  // namespace mrdt::detail
