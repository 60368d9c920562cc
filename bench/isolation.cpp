// What a passing check pays for surviving a crash of its subject, as the time in a child process over that without one.

#include <benchmark/benchmark.h>

#include "mrdt/detail/check/surviving.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

void isolation(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  Stopwatch in_process;
  Stopwatch in_child;
  while (state.KeepRunning()) {
    in_process.time([&] { require_holds(check(target, {})); });
    in_child.time([&] { require_holds(surviving_check(target, {}, [](const auto& search) { return search({}); })); });
  }
  state.counters["in_process_ms"] = in_process.median_ms();
  state.counters["ratio"] = in_child.median_ms() / in_process.median_ms();
}

BENCHMARK_CAPTURE(isolation, ew_flag, "ew-flag")->Iterations(21);
BENCHMARK_CAPTURE(isolation, or_set, "or-set")->Iterations(11);
BENCHMARK_CAPTURE(isolation, log, "log")->Iterations(11);

}  // namespace
}  // namespace mrdt::bench
