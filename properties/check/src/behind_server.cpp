#include "behind_server.hpp"

#include "mrdt/detail/exhaustive/pair_search.hpp"
#include "mrdt/detail/generate/exchanges.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "trial.hpp"

namespace mrdt::detail {
namespace {

/// A longer failure is rare enough for a brief search to miss its like.
constexpr std::size_t kLongestFailureToRetry = 12;
constexpr std::size_t kStepsBehindServer = 32;
constexpr std::uint64_t kHistoriesBehindServer = 1'000;
constexpr std::uint64_t kRoutesOfFailure = 16;
constexpr std::chrono::seconds kTimeBehindServer(3);

/// A specification with one right answer says the same of clients as of peers, and the models describe such a failure.
bool might_suit_server(const Target& target, const Failure& failure) {
  const Replicas& replicas = target.replicas();
  return replicas.has_base && !replicas.forks && !replicas.receives && replicas.syncs.empty() &&
         !target.determines_answers() && failure.length <= kLongestFailureToRetry &&
         (failure.property == Property::spec || failure.property == Property::convergence);
}

/// Whether the failure's own updates fail when clients make them. A brief search could miss those.
bool fails_through_server(const Target& target, const RunOptions& options, const Bounds& bounds, History of_peers) {
  std::erase_if(of_peers, [](const Step& step) { return !step.counts(); });
  for (Step& step : of_peers) step.stated = nullptr;
  for (std::uint64_t route = 0; route < kRoutesOfFailure; ++route) {
    Random random(route);
    // The text gives the steps the operations of the clients' vocabulary.
    const std::string text = history_text({.history = through_server(of_peers, target.replicas(), bounds, random)});
    if (Runner(target, options).run(parse_failure(text, target.vocabulary()).history)) return true;
  }
  return false;
}

/// How many histories passed, or nothing if one did not.
std::optional<std::uint64_t> histories_passed(const ModelSearch& search, const Failure& failure) {
  const Replicas& of_peers = search.target.replicas();
  const Replication declared{.upkeep = names_of(of_peers.upkeep_without_restarts()),
                             .settles = of_peers.settles,
                             .server = true,
                             .clock = of_peers.has_clock,
                             .restarts = names_of(of_peers.restarts())};
  const Vocabulary vocabulary = search.target.vocabulary().with({declared, true});
  Subject client = *search.target.subject;
  client.vocabulary = &vocabulary;
  const Target target{&client, search.target.spec, search.target.own_rule};

  SearchControl control = search.control;
  control.sampler = nullptr;
  control.progress = nullptr;
  if (client.cost_is_measured) control.last_start = Clock::now() + kTimeBehindServer;
  const Settings& settings = search.settings;
  const RunOptions options{.branches = search.plan.options.branches};
  const std::uint64_t histories = std::min(kHistoriesBehindServer, settings.histories.value_or(kHistoriesBehindServer));
  const Bounds bounds{.steps = std::min(kStepsBehindServer, settings.steps.value_or(kMaxSteps)),
                      .branches = options.branches,
                      .distinct_values = target.distinct_values()};
  const PairSpace pairs{
      .values = settings.values, .steps = bounds.steps, .histories = histories, .steps_of_full_sync = 1};
  if (bounds.steps < pairs.steps_after_start() || bounds.branches < pairs.branches()) return std::nullopt;
  if (fails_through_server(target, options, bounds,
                           parse_failure(failure.history, search.target.vocabulary()).history)) {
    return std::nullopt;
  }
  SearchResult result = random_search(target, options, bounds, settings.seed, 0, histories, control);
  if (!result.failure && !result.cut_short && !Alphabet::obstacle(target, pairs.width())) {
    result.append(pair_search(target, options, pairs, control));
  }
  const bool saw_enough = result.tally.met(Situation::concurrent_updates) > 0 && !result.tally.refusals.every_merge();
  return !result.failure && saw_enough ? std::optional(result.tally.histories) : std::nullopt;
}

}  // namespace

Notes note_on_server(const ModelSearch& search, const Failure& failure) {
  if (Trail::death_in_trial || search.settings.engine || !might_suit_server(search.target, failure)) return {};
  std::optional<std::uint64_t> passed;
  try {
    const InTrial trial;
    passed = histories_passed(search, failure);
  } catch (const ProcessLost&) {
    return {};
  } catch (const OutOfTime&) {
    return {};
  } catch (const Error&) {
    return {};  // as when an update has the name of an exchange
  }
  if (!passed) return {};
  return {"It may fail only between peers: it passed " + counted(*passed, "history", "histories") +
          " in which replicas sync only with one server. If yours do, declare `server: true`, and check again."};
}

}  // namespace mrdt::detail
