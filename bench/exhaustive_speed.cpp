// The exhaustive engine against brute force, and either engine on two jobs against one.

#include <benchmark/benchmark.h>

#include <cstdlib>

#include "mrdt/detail/verdicts.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr int kRuns = 5;
const Settings kNineSteps{.engine = Engine::exhaustive, .steps = 9, .branches = 3};

/// Times `runs` checks, and gives the last report.
Report time_checks(Stopwatch& stopwatch, const detail::Target& target, const Settings& settings, int runs) {
  Report report;
  for (int run = 0; run < runs; ++run) stopwatch.time([&] { require_holds(report = check(target, settings)); });
  return report;
}

/// The rival is the shell command in MRDT_RIVAL, which must cover the same bound, or else the unreduced mode.
void exhaustive_speed(benchmark::State& state) {
  const detail::Target target = target_named("ew-flag");
  detail::Subject undeclared = *target.subject;
  undeclared.ignores = {};
  Settings unreduced = kNineSteps;
  unreduced.reduce = false;
  const char* command = std::getenv("MRDT_RIVAL");
  state.SetLabel(command == nullptr ? "against --no-reduction" : "against MRDT_RIVAL");

  Stopwatch declared_time;
  Stopwatch undeclared_time;
  Stopwatch rival_time;
  while (state.KeepRunning()) {
    time_checks(declared_time, target, kNineSteps, kRuns);
    time_checks(undeclared_time, {&undeclared, target.spec}, kNineSteps, kRuns);
    rival_time.time([&] {
      if (command == nullptr) return require_holds(check(target, unreduced));
      if (std::system(command) != 0) throw std::runtime_error("the command in MRDT_RIVAL failed");
    });
  }
  state.counters["engine_ms"] = declared_time.median_ms();
  state.counters["rival_ms"] = rival_time.median_ms();
  state.counters["ratio"] = rival_time.median_ms() / declared_time.median_ms();
  state.counters["ratio_undeclared"] = rival_time.median_ms() / undeclared_time.median_ms();
}

void two_jobs(benchmark::State& state, const std::string& subject, const Settings& settings) {
  Settings on_two = settings;
  on_two.jobs = 2;
  Stopwatch one;
  Stopwatch two;
  while (state.KeepRunning()) {
    const Report alone = time_checks(one, target_named(subject), settings, 1);
    if (time_checks(two, target_named(subject), on_two, 1).json() != alone.json()) {
      throw std::logic_error("the result depends on the number of jobs");
    }
  }
  state.counters["one_job_ms"] = one.median_ms();
  state.counters["ratio"] = one.median_ms() / two.median_ms();
}

void eleven_steps_on_two_jobs(benchmark::State& state) {
  while (state.KeepRunning()) {
    require_holds(
        check(target_named("ew-flag"), {.engine = Engine::exhaustive, .steps = 11, .branches = 3, .jobs = 2}));
  }
}

BENCHMARK(exhaustive_speed)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(two_jobs, exhaustive, "ew-flag", Settings{.engine = Engine::exhaustive, .steps = 10})
    ->Iterations(kRuns)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(two_jobs, random, "or-set", Settings{.engine = Engine::random, .histories = 50'000})
    ->Iterations(kRuns)
    ->Unit(benchmark::kSecond);
BENCHMARK(eleven_steps_on_two_jobs)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mrdt::bench
