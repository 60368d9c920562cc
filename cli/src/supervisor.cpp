#include "supervisor.hpp"

#include "mrdt/detail/check/surviving.hpp"

namespace mrdt::detail {
namespace {

using namespace std::chrono_literals;

// `timeout` and job schedulers signal both the process and its group, which is one request and not two.
constexpr auto kOneRequest = 500ms;

std::atomic<bool> interrupted = false;
std::atomic<std::chrono::steady_clock::time_point> interrupted_at;

void on_signal(int signal) {
  const auto now = std::chrono::steady_clock::now();
  if (!interrupted.exchange(true)) interrupted_at = now;
  if (now - interrupted_at.load() < kOneRequest) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

Supervisor::Supervisor(std::ostream& stream)
    : progress_(stream, "Ctrl-C shows it without waiting for the narrower model.") {
  interrupted = false;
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
          .start = call.start};
}

bool Supervisor::was_interrupted() { return interrupted; }

Report supervised_check(const Invocation& call, const Target& target, const Settings& settings) {
  const Supervised supervised = [&](const auto& search) {
    Supervisor supervisor(call.err);
    return search(supervisor.supervision(call));
  };
  if (call.isolates()) return surviving_check(target, settings, supervised);
  return supervised([&](const Supervision& supervision) { return check(target, settings, supervision); });
}

}  // namespace mrdt::detail
