// How far the closure engine comes, beside the exhaustive one.

#include <benchmark/benchmark.h>

#include "mrdt/check.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

const detail::Evidence& evidence_of(const Report& report) {
  require_holds(report);
  return report.certificate->of(Model::criss_cross).evidence;
}

void flag_to_updates(benchmark::State& state) {
  const Settings settings{
      .engine = Engine::closure, .jobs = static_cast<std::size_t>(state.range(1)), .updates = state.range(0)};
  while (state.KeepRunning()) {
    state.counters["executions"] =
        static_cast<double>(evidence_of(check(target_named("ew-flag"), settings)).closure.histories);
  }
}

BENCHMARK(flag_to_updates)
    ->Name("closure/ew-flag")
    ->ArgNames({"updates", "jobs"})
    ->Args({6, 1})
    ->Args({7, 2})
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

/// The closure engine's histories have any number of steps, and the exhaustive engine's have up to as many updates as
/// steps.
void reach(benchmark::State& state, const char* subject) {
  while (state.KeepRunning()) {
    const Report by_steps = check(target_named(subject), {.engine = Engine::exhaustive, .seconds = 10});
    const Report by_updates = check(target_named(subject), {.engine = Engine::closure, .seconds = 10});
    state.counters["exhaustive_steps"] = static_cast<double>(evidence_of(by_steps).exhaustive_steps.value());
    state.counters["closure_updates"] = static_cast<double>(evidence_of(by_updates).closure_updates.value());
  }
}

BENCHMARK_CAPTURE(reach, ew_flag, "ew-flag")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reach, or_set, "or-set")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reach, queue, "queue")->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mrdt::bench
