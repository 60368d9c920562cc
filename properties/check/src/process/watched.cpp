#include "process/watched.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <array>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <system_error>

#include "mrdt/detail/check/child.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

namespace {

constexpr std::chrono::milliseconds kTick(10);
constexpr int kLeakStatus = 23;

std::atomic<pid_t> watched_child = 0;

[[noreturn]] void refuse_to_watch(const std::string& what) {
  throw Unusable("cannot " + what + ": " + std::generic_category().message(errno) +
                 "; set MRDT_IN_PROCESS=1 to do without");
}

std::shared_ptr<Trail> shared_trails(std::size_t count) {
  const std::size_t bytes = count * sizeof(Trail);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) refuse_to_watch("share memory with a child process");
  // The pages are zero, and only those that are used are ever touched.
  std::shared_ptr<Trail> trails(static_cast<Trail*>(memory), [bytes](Trail* first) { munmap(first, bytes); });
  for (Trail& trail : std::span(trails.get(), count)) trail.doomed_call = Trail::kNever;
  return trails;
}

void flush_streams() {
  std::cout.flush();
  std::fflush(nullptr);
}

void silence(const Pipe& log) {
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  dup2(log.writing.get(), STDERR_FILENO);
  dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
}

/// Writes the result and a NUL, by which the parent knows that the result is complete.
[[noreturn]] void work_and_end(const std::function<std::string()>& work, const Descriptor& to, bool is_quiet) noexcept {
  const std::string result = work() + '\0';
  flush_streams();
  for (std::string_view left = result; !left.empty();) {
    const ssize_t written = write(to.get(), left.data(), left.size());
    if (written < 0 && errno != EINTR) _exit(1);
    left.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  if (is_quiet) _exit(0);
  // The child skips the parent's static destructors, but it must still report leaks and write coverage data.
  if (os::reports_leaks()) _exit(kLeakStatus);
  if (os::measures_coverage()) std::exit(0);  // NOLINT(concurrency-mt-unsafe)
  _exit(0);
}

class SignalsPassedOn {
 public:
  explicit SignalsPassedOn(pid_t child) {
    watched_child = child;
    struct sigaction action {};
    action.sa_handler = [](int signal) {
      received = signal;
      kill(watched_child, signal);
    };
    received = 0;
    sigaction(SIGINT, &action, &old_interrupt_);
    sigaction(SIGTERM, &action, &old_terminate_);
  }
  SignalsPassedOn(const SignalsPassedOn&) = delete;
  SignalsPassedOn& operator=(const SignalsPassedOn&) = delete;
  ~SignalsPassedOn() {
    sigaction(SIGINT, &old_interrupt_, nullptr);
    sigaction(SIGTERM, &old_terminate_, nullptr);
  }

  static inline std::atomic<int> received = 0;

 private:
  struct sigaction old_interrupt_ {};
  struct sigaction old_terminate_ {};
};

/// Finds a call that takes too long. It counts its own ticks and not the time, so that Ctrl-Z does not look like a
/// hang.
class HangDetector {
 public:
  HangDetector(std::span<Trail> trails, std::chrono::duration<double> timeout)
      : trails_(trails), most_ticks_(timeout / kTick), seen_(trails.size()) {}

  bool tick() {
    bool hangs = false;
    for (std::size_t i = 0; i < trails_.size(); ++i) {
      const std::uint64_t calls = trails_[i].calls.load(std::memory_order_relaxed);
      seen_[i] = {calls, calls % 2 == 1 && calls == seen_[i].first ? seen_[i].second + 1 : 0};
      hangs |= seen_[i].second > most_ticks_;
    }
    return hangs;
  }

 private:
  std::span<Trail> trails_;
  double most_ticks_;
  std::vector<std::pair<std::uint64_t, double>> seen_;  // the count, and for how many ticks it has stood
};

/// Keeps the start of a sanitizer's report, or else the end of the log.
void shorten_log(std::string& log) {
  const std::size_t report = log.find("Sanitizer: ");
  if (report == std::string::npos) return keep_tail(log);
  const std::size_t start = log.rfind('\n', report) + 1;
  const std::size_t runtime_error = log.rfind("runtime error: ", start);
  log.erase(0, runtime_error == std::string::npos ? start : log.rfind('\n', runtime_error) + 1);
  std::size_t end = 0;
  for (int line = 0; line < 12 && end != std::string::npos; ++line) end = log.find('\n', end + 1);
  log.resize(std::min(end, log.size()));
}

int await(pid_t child, const Pipe& result, const Pipe& log, const ChildOptions& options, std::string& output,
          Ending& ending) {
  const SignalsPassedOn passed_on(child);
  HangDetector watch(ending.trails, options.call_timeout);
  std::array<pollfd, 2> streams{{{result.reading.get(), POLLIN, 0}, {log.reading.get(), POLLIN, 0}}};
  int status = 0;
  auto due = std::chrono::steady_clock::now() + kTick;
  for (bool has_ended = false; !has_ended;) {
    poll(streams.data(), streams.size(), static_cast<int>(kTick.count()));
    has_ended = waitpid(child, &status, WNOHANG) != 0;
    while (streams[0].fd >= 0 && has_ended && poll(streams.data(), 1, 0) > 0 &&
           read_available(result.reading, output)) {
    }
    if (!read_available(result.reading, output)) streams[0].fd = -1;
    if (!read_available(log.reading, ending.crash.log)) streams[1].fd = -1;
    if (ending.crash.log.size() > std::size_t{1} << 20U) shorten_log(ending.crash.log);
    if (streams[0].fd < 0 && streams[1].fd < 0 && !has_ended) has_ended = waitpid(child, &status, 0) == child;
    if (std::chrono::steady_clock::now() < due || has_ended) continue;
    due = std::chrono::steady_clock::now() + kTick;
    if (watch.tick() && !std::exchange(ending.hung, true)) kill(child, SIGKILL);
  }
  return status;
}

}  // namespace

Ending run_watched(const std::function<std::string()>& work, const ChildOptions& options) {
  Ending ending;
  ending.memory = shared_trails(options.threads);
  ending.trails = {ending.memory.get(), options.threads};
  Pipe result;
  Pipe log;
  flush_streams();
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) refuse_to_watch("start a child process");
  if (child == 0) {
    os::die_with_parent(parent);
    if (options.is_quiet) silence(log);
    Trail::of_threads = ending.trails;
    Trail::start_thread(0);
    work_and_end(work, result.writing, options.is_quiet);
  }
  result.writing = Descriptor();
  log.writing = Descriptor();
  never_block(result.reading);
  never_block(log.reading);

  std::string output;
  const int status = await(child, result, log, options, output, ending);
  if (output.ends_with('\0')) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == kLeakStatus) {
      throw Error("memory leaked during the check; LeakSanitizer's report is above");
    }
    output.pop_back();
    ending.result = std::move(output);
    return ending;
  }
  // The user's signal ended the child, so it must end this process too.
  if (const int signal = SignalsPassedOn::received; signal != 0 && WIFSIGNALED(status) && WTERMSIG(status) == signal) {
    std::raise(signal);
  }
  shorten_log(ending.crash.log);
  ending.crash.what = ending_text(status);
  ending.crash.ended_process = true;
  for (const Trail& trail : ending.trails) {
    if (!ending.fatal_call && trail.calls % 2 == 1) ending.fatal_call = trail.calls - 1;
  }
  return ending;
}

}  // namespace mrdt::detail
