// What each pass of the shrinker is worth: how many failures of the zoo and the mutants end worse without it.

#include <benchmark/benchmark.h>

#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"
#include "mutants.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr std::uint64_t kSeedsOfZoo = 8;
constexpr std::uint64_t kHistoriesToFail = 5'000;

struct Specimen {
  detail::Target target;
  Mutation mutation;
  detail::Counterexample found;
  detail::Counterexample shrunk;
};

void add_specimen(const detail::Target& target, std::uint64_t seed, std::vector<Specimen>& specimens) {
  const detail::Bounds bounds{.distinct_values = target.distinct_values(), .detours = compares_versions(target, {})};
  if (const auto found = random_search(target, {}, bounds, seed, 0, kHistoriesToFail).failure) {
    specimens.push_back({target, mutation, *found, shrink_to_best_ranked(target, {}, Model::criss_cross, *found)});
  }
}

template <class Mutant, class Spec>
void add_mutants(std::vector<Specimen>& specimens) {
  static const detail::Binding binding = detail::bind<Mutant, Spec>();
  for (std::size_t number = 0; number < Mutant::kSituations * Mutant::kSlips; ++number) {
    mutation = {number / Mutant::kSlips, number % Mutant::kSlips};
    add_specimen(binding.target(), 1, specimens);
  }
}

std::vector<Specimen> all_specimens() {
  std::vector<Specimen> specimens;
  for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
    for (std::uint64_t seed = 1; entry.holds_in != Model::criss_cross && seed <= kSeedsOfZoo; ++seed) {
      add_specimen(target_named(entry.subject.name), seed, specimens);
    }
  }
  add_mutants<Misled<OrSet<int>>, oracle::OrSet<int>>(specimens);
  add_mutants<DottedSet, oracle::OrSet<int>>(specimens);
  return specimens;
}

void shrink_without(benchmark::State& state, std::string_view left_out) {
  static const std::vector<Specimen> specimens = all_specimens();
  std::vector<detail::Pass> passes(detail::all_passes().begin(), detail::all_passes().end());
  std::erase_if(passes, [&](const detail::Pass& pass) { return pass.name == left_out; });
  while (state.KeepRunning()) {
    for (const Specimen& specimen : specimens) {
      mutation = specimen.mutation;
      const detail::Counterexample shrunk =
          shrink_to_best_ranked(specimen.target, {}, Model::criss_cross, specimen.found, 0, passes);
      const bool is_as_long = shrunk.length == specimen.shrunk.length;
      const auto key = detail::simplicity_key(shrunk.history);
      const auto key_with_all = detail::simplicity_key(specimen.shrunk.history);
      state.counters["longer"].value += shrunk.length > specimen.shrunk.length ? 1 : 0;
      state.counters["shorter"].value += shrunk.length < specimen.shrunk.length ? 1 : 0;
      state.counters["less_simple"].value += is_as_long && key > key_with_all ? 1 : 0;
      state.counters["simpler"].value += is_as_long && key < key_with_all ? 1 : 0;
    }
  }
  state.counters["failures"] = static_cast<double>(specimens.size());
}

[[maybe_unused]] const bool kPassesRegistered = register_in_main([] {
  const auto add = [](const std::string& name, std::string_view left_out) {
    benchmark::RegisterBenchmark(("shrinker_passes/" + name).c_str(), shrink_without, left_out)
        ->Iterations(1)
        ->Unit(benchmark::kSecond);
  };
  add("all", "");
  for (const detail::Pass& pass : detail::all_passes()) add("without_" + std::string(pass.name), pass.name);
});

}  // namespace
}  // namespace mrdt::bench
