// How soon each engine meets each fault, and how often shrinking then reaches its shortest known length.

#include <benchmark/benchmark.h>

#include <array>
#include <limits>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"
#include "trial.hpp"

namespace mrdt::bench {
namespace {

constexpr std::uint64_t kPowerSeeds = 20;
constexpr int kMissesAllowed = 3;
constexpr std::array<std::string_view, 6> kDivergingByRoute{"peepul/ew-flag",         "peepul/or-set-space",
                                                            "faulty/dominant-vector", "faulty/drops-loser",
                                                            "faulty/same-generation", "faulty/two-tags"};

using Trials = std::function<std::optional<Trial>(const std::string& subject, std::uint64_t seed)>;

template <class Search>
std::optional<Trial> trial_in_process(const detail::Target& target, Search search) {
  Stopwatch stopwatch;
  detail::SearchResult result;
  stopwatch.time([&] { result = search(target, detail::SearchControl{.deadline = detail::Clock::now() + kPatience}); });
  if (!result.failure) return std::nullopt;
  return Trial{stopwatch.median_ms(), result.tally.histories,
               shrink_to_best_ranked(target, {}, Model::criss_cross, *result.failure).length};
}

std::optional<Trial> exhaustive_trial(const std::string& subject, std::uint64_t /*seed*/) {
  return trial_in_process(target_named(subject),
                          [](const detail::Target& target, const detail::SearchControl& control) {
                            return exhaustive_search(target, {}, {.branches = 3}, 0, detail::kMaxOutlineSteps, control);
                          });
}

/// It counts executions, with one element and then with two, for each number of updates.
std::optional<Trial> closure_trial(const std::string& subject, std::uint64_t /*seed*/) {
  return trial_in_process(target_named(subject), [](const detail::Target& target,
                                                    const detail::SearchControl& control) {
    detail::ClosureSearch deep(target, {}, control);
    detail::ClosureSearch wide(target, {}, control);
    detail::SearchResult sum;
    for (std::size_t step = 0; !closure_obstacle(target, {}) && step <= 2 * detail::kMaxClosureUpdates; ++step) {
      const bool is_deep = step % 2 == 0;
      const detail::ClosureResult part = (is_deep ? deep : wide).run({.width = {.has_one_element = is_deep}}, step / 2);
      if (!sum.append(part) || !part.obstacle.empty()) break;
    }
    return sum;
  });
}

std::optional<Trial> random_trial(const std::string& subject, std::uint64_t seed) {
  return trial_in_process(target_named(subject), [seed](const detail::Target& target,
                                                        const detail::SearchControl& control) {
    const detail::Bounds bounds{.distinct_values = target.distinct_values(), .detours = compares_versions(target, {})};
    return random_search(target, {}, bounds, seed, 0, std::numeric_limits<std::uint64_t>::max(), control);
  });
}

Trials convergence_alone(bool detours) {
  return [detours](const std::string& subject, std::uint64_t seed) {
    return trial_in_process({target_named(subject).subject, nullptr},
                            [&](const detail::Target& target, const detail::SearchControl& control) {
                              return random_search(target, {}, {.detours = detours}, seed, 0,
                                                   std::numeric_limits<std::uint64_t>::max(), control);
                            });
  };
}

Trials libfuzzer(const std::string& options) {
  return [options](const std::string& subject, std::uint64_t seed) { return fuzzer_trial(subject, seed, options); };
}

std::size_t shortest_known(const detail::Catalogue::Entry& entry) {
  return entry.fault ? entry.fault->shortest : check(target_named(entry.subject.name), {}).failure.value().length;
}

/// A miss counts as slower than any find. After a few, the engine is not given the remaining seeds.
void power(benchmark::State& state, const detail::Catalogue::Entry& entry, const Trials& engine, std::uint64_t seeds) {
  std::vector<Trial> found;
  std::size_t tried = 0;
  while (state.KeepRunning()) {
    while (tried < seeds && tried - found.size() < kMissesAllowed) {
      if (const std::optional<Trial> trial = engine(entry.subject.name, ++tried)) found.push_back(*trial);
    }
  }
  const auto ranked = [&](auto Trial::*figure, std::size_t rank) {
    std::sort(found.begin(), found.end(),
              [&](const Trial& one, const Trial& other) { return one.*figure < other.*figure; });
    return rank < found.size() ? static_cast<double>(found[rank].*figure) : 0;
  };
  const std::size_t shortest = shortest_known(entry);
  state.counters["tried"] = static_cast<double>(tried);
  state.counters["found"] = static_cast<double>(found.size());
  state.counters["median_ms"] = ranked(&Trial::milliseconds, tried / 2);
  state.counters["most_ms"] = ranked(&Trial::milliseconds, found.size() - 1);
  state.counters["median_histories"] = ranked(&Trial::histories, tried / 2);
  state.counters["most_histories"] = ranked(&Trial::histories, found.size() - 1);
  state.counters["shortest"] = static_cast<double>(
      std::count_if(found.begin(), found.end(), [&](const Trial& trial) { return trial.shrunk_length <= shortest; }));
}

void register_power(const detail::Catalogue::Entry& entry) {
  const auto add = [&](const std::string& name, const Trials& engine, std::uint64_t seeds) {
    benchmark::RegisterBenchmark((name + entry.subject.name).c_str(), power, entry, engine, seeds)
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  };
  add("power/exhaustive/", exhaustive_trial, 1);
  add("power/closure/", closure_trial, 1);
  add("power/random/", random_trial, kPowerSeeds);
  add("power/libfuzzer/", libfuzzer(""), kPowerSeeds);
  if (std::count(kDivergingByRoute.begin(), kDivergingByRoute.end(), entry.subject.name) > 0) {
    add("detours/with/", convergence_alone(true), kPowerSeeds);
    add("detours/without/", convergence_alone(false), kPowerSeeds);
  }
  // With a mutator of ours libFuzzer no longer starts from short inputs, which raw bytes need.
  const std::string raw = "--without=mutator -len_control=100";
  add("guidance/no_shape/", libfuzzer("--without=shape"), kPowerSeeds);
  add("guidance/only_shape/", libfuzzer(raw), kPowerSeeds);
  add("guidance/none/", libfuzzer(raw + " --without=shape"), kPowerSeeds);
}

[[maybe_unused]] const bool kPowerRegistered = register_in_main([] {
  for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
    if (entry.holds_in != Model::criss_cross) register_power(entry);
  }
});

}  // namespace
}  // namespace mrdt::bench
