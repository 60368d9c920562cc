// How long it takes to find and shrink each published fault, and how short the result is. Each run has its own seed.

#include <benchmark/benchmark.h>

#include <set>
#include <string>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr int kSeeds = 200;
constexpr int kWholeChecks = 10;
constexpr int kLongFailures = 30;
constexpr std::size_t kLongSteps = 1'000;

class Shrinks {
 public:
  template <class Shrink>
  void run(Shrink shrink) {
    stopwatch_.time([&] { lengths_.insert(shrink()); });
  }

  void report(benchmark::State& state) const {
    state.counters["median_ms"] = stopwatch_.median_ms();
    state.counters["worst_ms"] = stopwatch_.worst_ms();
    state.counters["fewest_steps"] = static_cast<double>(*lengths_.begin());
    state.counters["most_steps"] = static_cast<double>(*lengths_.rbegin());
  }

 private:
  Stopwatch stopwatch_;
  std::set<std::size_t> lengths_;
};

void find_and_shrink(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  Shrinks shrinks;
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    shrinks.run([&] {
      const detail::SearchResult found = detail::random_search(target, {}, detail::Bounds{}, ++seed, 0, 10'000);
      return detail::shrink_to_best_ranked(target, {}, Model::criss_cross, found.failure.value()).length;
    });
  }
  shrinks.report(state);
}

/// A random history fails within its first steps. So this one is nested, and sound, until its last few.
detail::HistoryFile long_failure(const detail::Target& target, std::uint64_t& seed) {
  while (true) {
    detail::HistoryFile file{.history = generate(target.vocabulary(), {Model::nested, kLongSteps, 8}, ++seed)};
    if (length_of(file.history) < kLongSteps || branches_of(file.history) < 3) continue;
    const auto first = static_cast<Replica>(branches_of(file.history));
    file.history.push_back(detail::Step::fork(first, 0));
    for (detail::Step step : generate(target.vocabulary(), {.steps = 64}, ++seed)) {
      step.branch += first;
      if (step.call == nullptr) step.source += first;
      file.history.push_back(step);
    }
    const Report report = replay(target, file);
    if (report.failure && report.failure->property == Property::spec) return file;
  }
}

/// Both engines, the shrinking, the search of the narrower model and the report.
void whole_check(benchmark::State& state, const std::string& subject) {
  Shrinks shrinks;
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    shrinks.run([&] { return check(target_named(subject), {.seed = ++seed}).failure.value().length; });
  }
  shrinks.report(state);
}

void shrink_1000_steps(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  Shrinks shrinks;
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    state.PauseTiming();
    const detail::HistoryFile file = long_failure(target, seed);
    state.ResumeTiming();
    shrinks.run([&] { return replay_and_shrink(target, file).failure.value().length; });
  }
  shrinks.report(state);
}

[[maybe_unused]] const bool kRegistered = register_in_main([] {
  for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
    const std::string& subject = entry.subject.name;
    if (!subject.starts_with("peepul/")) continue;
    const auto add = [&](const std::string& name, auto* function, int runs) {
      benchmark::RegisterBenchmark((name + subject).c_str(), function, subject)
          ->Iterations(runs)
          ->Unit(benchmark::kMillisecond);
    };
    add("find_and_shrink/", find_and_shrink, kSeeds);
    add("whole_check/", whole_check, kWholeChecks);
    add("shrink_1000_steps/", shrink_1000_steps, kLongFailures);
  }
});

}  // namespace
}  // namespace mrdt::bench
