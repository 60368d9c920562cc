// What replaying 100,000 steps costs, in time and memory, as a multiple of replaying 10,000. Parsing is included.

#include <benchmark/benchmark.h>

#include <random>
#include <sstream>
#include <string>

#include "heap.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr std::size_t kSetElements = 50;

/// Of ten steps two are merges, between any two branches, and a read follows one.
std::string long_history(const std::string& subject, std::size_t steps, std::size_t branches) {
  std::mt19937_64 random(steps);
  std::ostringstream text;
  for (std::size_t branch = 1; branch < branches; ++branch) text << 'b' << branch << " fork b0\n";
  for (std::size_t step = branches - 1; step < steps; ++step) {
    const std::size_t branch = random() % branches;
    text << 'b' << branch;
    if (random() % 10 < 2) {
      text << " merge b" << (branch + 1 + random() % (branches - 1)) % branches << '\n';
    } else if (subject == "counter") {
      text << " inc\n";
    } else {
      text << (random() % 2 == 0 ? " add " : " remove ") << random() % kSetElements << '\n';
    }
    if (random() % 10 == 0) text << 'b' << branch << " read\n";
  }
  return text.str();
}

/// The merges that the history's virtual bases take, each of which is made once.
double virtual_merges_of(const detail::Target& target, const std::string& text) {
  detail::VersionGraph graph;
  double merges = 0;
  for (const detail::Step& step : parse_for(target, detail::decode("history", text)).history) {
    if (step.merges()) {
      graph.base(graph.head(step.branch), graph.head(step.source), [&](auto... /*versions*/) { ++merges; });
    }
    advance(graph, step);
  }
  return merges;
}

void replay_scaling(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  const auto replay_of = [&](std::size_t steps) {
    return [&target, text = long_history(subject, steps, static_cast<std::size_t>(state.range(0)))] {
      require_holds(replay_text(target, text));
    };
  };
  const auto replay_short = replay_of(10'000);
  const auto replay_long = replay_of(100'000);

  Stopwatch short_time;
  Stopwatch long_time;
  while (state.KeepRunning()) {
    release_free_memory();
    short_time.time(replay_short);
    release_free_memory();
    long_time.time(replay_long);
  }
  const auto long_heap = static_cast<double>(peak_heap_of(replay_long));
  const auto branches = static_cast<std::size_t>(state.range(0));
  state.counters["virtual_merges_ratio"] = virtual_merges_of(target, long_history(subject, 100'000, branches)) /
                                           virtual_merges_of(target, long_history(subject, 10'000, branches));
  state.counters["long_ms"] = long_time.median_ms();
  state.counters["long_MB"] = long_heap / 1e6;
  state.counters["time_ratio"] = long_time.median_ms() / short_time.median_ms();
  state.counters["memory_ratio"] = long_heap / static_cast<double>(peak_heap_of(replay_short));
}

void on_few_branches(benchmark::internal::Benchmark* runs) {
  runs->ArgName("branches")->Arg(4)->Arg(16)->Iterations(5)->Unit(benchmark::kMillisecond);
}

void on_most_branches(benchmark::internal::Benchmark* runs) {
  runs->ArgName("branches")->Arg(detail::kMaxBranches)->Iterations(1)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(replay_scaling, counter, "counter")->Apply(on_few_branches);
BENCHMARK_CAPTURE(replay_scaling, or_set, "or-set")->Apply(on_few_branches);
BENCHMARK_CAPTURE(replay_scaling, counter, "counter")->Apply(on_most_branches);
BENCHMARK_CAPTURE(replay_scaling, or_set, "or-set")->Apply(on_most_branches);

}  // namespace
}  // namespace mrdt::bench
