// What each engine finds of a few hundred mutants, given one second for each.

#include "mutants.hpp"

#include <benchmark/benchmark.h>

#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/random/random_search.hpp"

namespace mrdt::bench {
namespace {

using Search = detail::SearchResult (*)(const detail::Target& target, const detail::SearchControl& control);

detail::SearchResult by_steps(const detail::Target& target, const detail::SearchControl& control) {
  return exhaustive_search(target, {}, {.branches = 3}, 0, detail::kMaxOutlineSteps, control);
}

detail::SearchResult by_updates(const detail::Target& target, const detail::SearchControl& control) {
  detail::ClosureSearch search(target, {}, control);
  detail::ClosureResult result;
  for (std::size_t updates = 0; !result.failure && !result.cut_short && result.obstacle.empty(); ++updates) {
    result = search.run({.width = {.has_one_element = true}}, updates);
  }
  return result;
}

template <bool IsPool>
detail::SearchResult by_chance(const detail::Target& target, const detail::SearchControl& control) {
  const detail::Bounds bounds{.branches = IsPool ? detail::kMaxBranches : detail::kDefaultBranches,
                              .kind = IsPool ? detail::Bounds::Kind::pool : detail::Bounds::Kind::ordinary};
  return random_search(target, {.swapped_merges = !IsPool, .probes_briefly = IsPool}, bounds, 1, 0, ~std::uint64_t{0},
                       control);
}

/// Counts the mutant for each engine that finds it within a tenth of a second, within a second, and alone.
void count_finders(const detail::Target& target, benchmark::UserCounters& counters) {
  const std::array<std::pair<std::string, Search>, 4> engines{
      {{"exhaustive", by_steps}, {"closure", by_updates}, {"random", by_chance<false>}, {"pools", by_chance<true>}}};
  const auto count = [&](const std::string& name, bool counts) { counters[name].value += counts ? 1 : 0; };
  std::vector<std::string> finders;
  for (const auto& [name, search] : engines) {
    const detail::Clock::time_point start = detail::Clock::now();
    const bool is_found = search(target, {.deadline = start + std::chrono::seconds(1)}).failure.has_value();
    count(name, is_found);
    count(name + "_100ms", is_found && detail::Clock::now() - start < std::chrono::milliseconds(100));
    if (is_found) finders.push_back(name);
  }
  count("mutants", true);
  count("any", !finders.empty());
  for (const auto& [name, search] : engines) count(name + "_alone", finders == std::vector{name});
}

template <class Mutant, class Spec>
void mutants(benchmark::State& state) {
  const detail::Binding binding = detail::bind<Mutant, Spec>();
  while (state.KeepRunning()) {
    for (std::size_t number = 0; number < Mutant::kSituations * Mutant::kSlips; ++number) {
      mutation = {number / Mutant::kSlips, number % Mutant::kSlips};
      count_finders(binding.target(), state.counters);
    }
  }
}

BENCHMARK(mutants<Misled<Counter>, oracle::Counter>)->Name("mutants/counter")->Iterations(1);
BENCHMARK(mutants<Misled<EnableWinsFlag>, oracle::EnableWinsFlag>)->Name("mutants/ew-flag")->Iterations(1);
BENCHMARK(mutants<Misled<OrSet<int>>, oracle::OrSet<int>>)->Name("mutants/or-set")->Iterations(1);
BENCHMARK(mutants<Misled<Queue<int>>, oracle::Queue<int>>)->Name("mutants/queue")->Iterations(1);
BENCHMARK(mutants<DottedSet, oracle::OrSet<int>>)->Name("mutants/dotted-set")->Iterations(1);

}  // namespace
}  // namespace mrdt::bench
