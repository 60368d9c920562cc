// The exhaustive engine against brute force, and either engine on two jobs against one.

#include <benchmark/benchmark.h>

#include <cstdlib>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr int kRuns = 5;
const Settings kNineSteps{.engine = Engine::exhaustive, .steps = 9, .branches = 3};

void time_checks(Stopwatch& stopwatch, const detail::Target& target) {
  for (int done = 0; done < kRuns; ++done) stopwatch.time([&] { require_holds(check(target, kNineSteps)); });
}

void run(const std::string& command) {
  if (std::system(command.c_str()) != 0) throw std::runtime_error("this failed: " + command);
}

/// In a process of its own, because a heap that threads have shared slows the next run on one thread.
void run_check(const std::string& arguments) {
  run(detail::shell_word(MRDT_COMMAND) + " check " + arguments + " >/dev/null 2>&1");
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
    time_checks(declared_time, target);
    time_checks(undeclared_time, {&undeclared, target.spec});
    rival_time.time([&] {
      if (command == nullptr) return require_holds(check(target, unreduced));
      run(command);
    });
  }
  state.counters["engine_ms"] = declared_time.median_ms();
  state.counters["rival_ms"] = rival_time.median_ms();
  state.counters["ratio"] = rival_time.median_ms() / declared_time.median_ms();
  state.counters["ratio_undeclared"] = rival_time.median_ms() / undeclared_time.median_ms();
}

void two_jobs(benchmark::State& state, const std::string& arguments) {
  Stopwatch one;
  Stopwatch two;
  while (state.KeepRunning()) {
    one.time([&] { run_check(arguments + " --jobs 1"); });
    two.time([&] { run_check(arguments + " --jobs 2"); });
  }
  state.counters["one_job_ms"] = one.median_ms();
  state.counters["ratio"] = one.median_ms() / two.median_ms();
}

void eleven_steps_on_two_jobs(benchmark::State& state) {
  while (state.KeepRunning()) run_check("ew-flag --engine exhaustive --steps 11 --jobs 2");
}

BENCHMARK(exhaustive_speed)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(two_jobs, exhaustive, "ew-flag --engine exhaustive --steps 10")
    ->Iterations(kRuns)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(two_jobs, random, "or-set --engine random --histories 50000")
    ->Iterations(kRuns)
    ->Unit(benchmark::kSecond);
BENCHMARK(eleven_steps_on_two_jobs)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mrdt::bench
