// How many mutants a whole default check finds, and how many it shrinks to the shortest length that any seed reached.

#include <benchmark/benchmark.h>

#include "mutants.hpp"
#include "replica_mutants.hpp"

namespace mrdt::bench {
namespace {

constexpr std::uint64_t kSeedsOfMutant = 3;
/// What a check measures for examples/adapters/or_set.py.
constexpr double kCostOfPythonAdapter = 5;

void count_checks(const detail::Target& target, benchmark::UserCounters& counters) {
  std::vector<std::size_t> lengths;
  for (std::uint64_t seed = 1; seed <= kSeedsOfMutant; ++seed) {
    const Report report = detail::check(target, {.seed = seed});
    if (report.failure) lengths.push_back(report.failure->length);
  }
  counters["checks"].value += kSeedsOfMutant;
  counters["found"].value += static_cast<double>(lengths.size());
  counters["never_found"].value += lengths.empty() ? 1 : 0;
  if (lengths.empty()) return;
  const std::size_t shortest = *std::min_element(lengths.begin(), lengths.end());
  counters["shortest"].value += static_cast<double>(std::count(lengths.begin(), lengths.end(), shortest));
}

template <class Mutant, class Subject, class Spec, bool kIsLikeAdapterWithoutKeys = false>
void mutant_checks(benchmark::State& state) {
  detail::Binding binding = detail::bind<Subject, Spec>();
  if (kIsLikeAdapterWithoutKeys) {
    binding.subject.identifies_states = false;
    binding.subject.cost = kCostOfPythonAdapter;
  }
  while (state.KeepRunning()) {
    for (std::size_t number = 0; number < Mutant::kSituations * Mutant::kSlips; ++number) {
      mutation = {number / Mutant::kSlips, number % Mutant::kSlips};
      count_checks(binding.target(), state.counters);
    }
  }
}

BENCHMARK(mutant_checks<DottedSet, DottedSet, oracle::OrSet<int>>)->Name("mutant_checks/dotted-set")->Iterations(1);
BENCHMARK(mutant_checks<DottedSet, DottedSet, oracle::OrSet<int>, true>)
    ->Name("mutant_checks/dotted-set-without-keys")
    ->Iterations(1);
BENCHMARK(mutant_checks<LogShipping, Live<LogShipping>, oracle::Counter>)
    ->Name("mutant_checks/log-shipping")
    ->Iterations(1);

}  // namespace
}  // namespace mrdt::bench
