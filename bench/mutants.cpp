// What each engine and each family of histories finds of the zoo and of a few hundred mutants, in one second for each.

#include "mutants.hpp"

#include <benchmark/benchmark.h>

#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "replica_mutants.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

using Search = std::function<detail::SearchResult(const detail::Target& target, const detail::SearchControl& control)>;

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

/// As the stage of that family runs it.
Search by_family(const detail::Family* family) {
  return [family](const detail::Target& target, const detail::SearchControl& control) {
    const detail::Bounds bounds{
        .distinct_values = target.distinct_values(), .detours = compares_versions(target, {}), .family = family};
    return random_search(target, {}, bounds, 1, 0, ~std::uint64_t{0}, control);
  };
}

/// Counts the mutant for each engine that finds it within a tenth of a second, within a second, and alone.
void count_finders(const detail::Target& target, benchmark::UserCounters& counters) {
  std::vector<std::pair<std::string, Search>> engines{{"exhaustive", by_steps}};
  if (!closure_obstacle(target, {})) engines.emplace_back("closure", by_updates);
  for (const detail::Family* family : detail::families()) {
    if (family->share == nullptr || family->share({target.vocabulary(), false, true}) > 0) {
      engines.emplace_back(family->name, by_family(family));
    }
  }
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
  std::erase_if(finders, [](const std::string& name) { return detail::family_named(name) == nullptr; });
  if (finders.size() == 1) count(finders.front() + "_alone_of_families", true);
}

template <class Mutant, class Spec, class Subject = Mutant>
void mutants(benchmark::State& state) {
  const detail::Binding binding = detail::bind<Subject, Spec>();
  while (state.KeepRunning()) {
    for (std::size_t number = 0; number < Mutant::kSituations * Mutant::kSlips; ++number) {
      mutation = {number / Mutant::kSlips, number % Mutant::kSlips};
      count_finders(binding.target(), state.counters);
    }
  }
}

void zoo_by_stage(benchmark::State& state) {
  while (state.KeepRunning()) {
    for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
      if (entry.holds_in != Model::criss_cross) count_finders(target_named(entry.subject.name), state.counters);
    }
  }
}

BENCHMARK(zoo_by_stage)->Name("mutants/zoo")->Iterations(1);
BENCHMARK(mutants<Misled<Counter>, oracle::Counter>)->Name("mutants/counter")->Iterations(1);
BENCHMARK(mutants<Misled<EnableWinsFlag>, oracle::EnableWinsFlag>)->Name("mutants/ew-flag")->Iterations(1);
BENCHMARK(mutants<Misled<OrSet<int>>, oracle::OrSet<int>>)->Name("mutants/or-set")->Iterations(1);
BENCHMARK(mutants<Misled<Queue<int>>, oracle::Queue<int>>)->Name("mutants/queue")->Iterations(1);
BENCHMARK(mutants<DottedSet, oracle::OrSet<int>>)->Name("mutants/dotted-set")->Iterations(1);
BENCHMARK(mutants<LogShipping, oracle::Counter, Live<LogShipping>>)->Name("mutants/log-shipping")->Iterations(1);

}  // namespace
}  // namespace mrdt::bench
