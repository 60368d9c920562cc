// Checked steps per second of the random engine, as a multiple of those of a hand-written rc::state test. For each of
// the engine's histories, that test gets one of the same length, branches and mix.

#include <benchmark/benchmark.h>

#include <set>

#include "heap.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "rc_state_harness.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

constexpr std::uint64_t kHistories = 5'000;

struct Case {
  Profile profile;
  rc::Random random;
  int size = 0;
};

Profile profile_of(const detail::History& history) {
  Profile profile{.steps = length_of(history), .branches = branches_of(history), .probing = {}};
  std::set<Value> values;
  for (const detail::Step& step : history) {
    profile.merges += static_cast<std::size_t>(step.kind == detail::Step::Kind::merge);
    if (step.kind != detail::Step::Kind::update) continue;
    profile.inserts += static_cast<std::size_t>(step.call->shape->index == 0);
    values.insert(step.call->arguments.begin(), step.call->arguments.end());
  }
  profile.probing = {detail::RunOptions{}.probes_per_version(profile.steps), values.size()};
  return profile;
}

/// rc::state draws the length first. This looks, outside the timing, for a seed from which it draws the right one.
Case case_for(const Profile& profile, std::uint64_t& seed) {
  while (true) {
    const rc::Random random(++seed);
    if (rc::Random(random).split().next() % profile.steps + 1 == profile.steps) {
      return {profile, random, static_cast<int>(profile.steps) - 1};
    }
  }
}

template <class Harness>
void run_all(const std::vector<Case>& cases) {
  for (const auto& [profile, random, size] : cases) {
    if (Harness::run(profile, random, size) == profile.steps) continue;
    throw std::logic_error("rc::state drew another length, so the two would not be comparable");
  }
}

template <class TypeModel>
void random_speed(benchmark::State& state, const std::string& subject) {
  const detail::Target target = target_named(subject);
  std::vector<Case> cases;
  double steps = 0;
  for (std::uint64_t number = 0, seed = 0; number < kHistories; ++number) {
    cases.push_back(case_for(profile_of(detail::random_history(target.vocabulary(), {}, 1, number)), seed));
    steps += static_cast<double>(cases.back().profile.steps);
  }

  Stopwatch engine;
  Stopwatch ordinary;
  Stopwatch tuned;
  while (state.KeepRunning()) {
    release_free_memory();
    engine.time([&] { require_holds(check(target, {.engine = Engine::random, .seed = 1, .histories = kHistories})); });
    release_free_memory();
    ordinary.time([&] { run_all<RcStateHarness<TypeModel, OrdinarySet>>(cases); });
    release_free_memory();
    tuned.time([&] { run_all<RcStateHarness<TypeModel, TunedSet>>(cases); });
  }
  state.counters["steps_per_s"] = steps / engine.median_ms() * 1e3;
  state.counters["ratio"] = ordinary.median_ms() / engine.median_ms();
  state.counters["ratio_to_tuned"] = tuned.median_ms() / engine.median_ms();
}

template <class TypeModel>
void add(const std::string& subject) {
  benchmark::RegisterBenchmark(("random_speed/" + subject).c_str(), random_speed<TypeModel>, subject)
      ->Iterations(3)
      ->Unit(benchmark::kMillisecond);
}

[[maybe_unused]] const bool kSpeedRegistered = [] {
  add<CounterModel>("counter");
  add<OrSetModel>("or-set");
  add<QueueModel>("queue");
  return true;
}();

}  // namespace
}  // namespace mrdt::bench
