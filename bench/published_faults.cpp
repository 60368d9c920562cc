// How long it takes to find and shrink each published fault, and how short the result is. Each run has its own seed.

#include <benchmark/benchmark.h>

#include <set>
#include <string>

#include "mrdt/detail/catalogue.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "search/random_search.hpp"
#include "search/shrinker.hpp"
#include "stopwatch.hpp"

namespace mrdt::bench {
namespace {

constexpr int kSeeds = 200;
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

detail::Target target_named(const std::string& subject) {
  static const detail::Catalogue catalogue = detail::built_in_catalogue();
  return catalogue.target(catalogue.entry(subject));
}

void find_and_shrink(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  Shrinks shrinks;
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    shrinks.run([&] {
      const detail::SearchResult found = detail::random_search(target, {}, {}, ++seed, {.histories = 10'000});
      return detail::shrink_to_plainest(target, {}, Model::criss_cross, found.failure.value()).length;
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

[[maybe_unused]] const bool kRegistered = [] {
  for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
    const std::string& subject = entry.subject.name;
    if (!subject.starts_with("peepul/")) continue;
    benchmark::RegisterBenchmark(("find_and_shrink/" + subject).c_str(), find_and_shrink, subject)
        ->Iterations(kSeeds)
        ->Unit(benchmark::kMillisecond);
    benchmark::RegisterBenchmark(("shrink_1000_steps/" + subject).c_str(), shrink_1000_steps, subject)
        ->Iterations(kLongFailures)
        ->Unit(benchmark::kMillisecond);
  }
  return true;
}();

}  // namespace
}  // namespace mrdt::bench
