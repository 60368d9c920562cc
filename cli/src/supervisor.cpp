#include "supervisor.hpp"

#include <unistd.h>

#include "mrdt/detail/check/surviving.hpp"

namespace mrdt::detail {
namespace {

using namespace std::chrono_literals;

// `timeout` and job schedulers signal both the process and its group, which is one request and not two.
constexpr auto kOneRequest = 500ms;

// After a signal, a failure gets this long to be shrunk and explained.
constexpr auto kTimeToReport = 1500ms;
// If even the report does not come, because one call or one answer takes so long, the signal has its usual effect.
constexpr unsigned kSecondsToEnd = 3;

std::atomic<bool> interrupted = false;
std::atomic<int> first_signal = 0;
std::atomic<Clock::time_point> interrupted_at;

void end_by(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void on_signal(int signal) {
  const Clock::time_point now = Clock::now();
  if (!interrupted.exchange(true)) {
    interrupted_at = now;
    first_signal = signal;
    TimeLimit::end_all_at(now + kTimeToReport);
    std::signal(SIGALRM, [](int /*alarm*/) { end_by(first_signal); });
    alarm(kSecondsToEnd);
  } else if (now - interrupted_at.load() >= kOneRequest) {
    end_by(signal);
  }
}

}  // namespace

Supervisor::Supervisor(std::ostream& stream)
    : progress_(stream, "Ctrl-C shows it without waiting for the narrower model.") {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &old_interrupt_);
  sigaction(SIGTERM, &action, &old_terminate_);
}

Supervisor::~Supervisor() {
  sigaction(SIGINT, &old_interrupt_, nullptr);
  sigaction(SIGTERM, &old_terminate_, nullptr);
}

Supervision Supervisor::supervision(const Invocation& call) {
  return {.shard = call.shard,
          .interrupted = &interrupted,
          .progress = [this](const Progress& progress) { progress_.show(progress); },
          .earlier_crash = call.adapter ? call.adapter->crashed() : std::nullopt,
          .start = call.start,
          .notes = call.notes};
}

bool Supervisor::was_interrupted() { return interrupted; }

void Supervisor::forget_interrupt() {
  if (!interrupted.exchange(false)) return;
  alarm(0);
  TimeLimit::end_all_at(Clock::time_point::max());
}

Report supervised_check(const Invocation& call, const Target& target, const Settings& settings) {
  const Supervised supervised = [&](const auto& search) {
    Supervisor supervisor(call.err);
    return search(supervisor.supervision(call));
  };
  if (call.isolates()) return surviving_check(target, settings, supervised);
  return supervised([&](const Supervision& supervision) { return check(target, settings, supervision); });
}

}  // namespace mrdt::detail
