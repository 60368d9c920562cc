// What it costs to have RapidCheck draw the random histories.

#include <benchmark/benchmark.h>

#include "mrdt/check.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

void rapidcheck_stage(benchmark::State& state, const char* subject) {
  Stopwatch alone;
  Stopwatch sampled;
  for (Settings settings{.engine = Engine::random}; state.KeepRunning(); ++settings.seed) {
    detail::Supervision supervision;
    detail::sample_with_rapidcheck(settings, supervision);
    alone.time([&] { require_holds(check(target_named(subject), settings)); });
    sampled.time([&] { require_holds(check(target_named(subject), settings, supervision)); });
  }
  state.counters["times_as_long"] = sampled.median_ms() / alone.median_ms();
}

BENCHMARK_CAPTURE(rapidcheck_stage, counter, "counter")->Iterations(9)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(rapidcheck_stage, or_set, "or-set")->Iterations(5)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace mrdt::bench
