#include "search/campaign.hpp"

#include <limits>

#include "exhaustive/exhaustive_search.hpp"
#include "report/conclude.hpp"
#include "search/random_search.hpp"
#include "search/scope.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesAfterFailure = 1'000;
// After a failure that users could not observe, how much further to look for one that they could.
constexpr std::uint64_t kHistoriesForObservable = 1'000;
constexpr std::size_t kStepsForObservable = 3;

/// Whether there is a reason, and the time, to search on.
bool is_open(const Campaign::Outcome& outcome) {
  return !outcome.evidence.stop &&
         (outcome.failures.empty() || !is_observable(outcome.failures.back().symptom.property));
}

}  // namespace

void Campaign::Outcome::distrust(const Counterexample& failure) {
  evidence.stop = Stop::nondeterministic;
  evidence.unrepeatable = unrepeatable(failure);
  distrusted = failure;
  failures.clear();
}

void Campaign::Outcome::leave_unconfirmed(const Counterexample& failure) {
  evidence.stop = Stop::out_of_time;
  evidence.unrepeatable = unconfirmed(failure.symptom.message, failure.history);
}

Campaign::Campaign(const Target& target, const Checks& checks, const Settings& settings, const Supervision& supervision)
    : target_(target),
      checks_(checks),
      settings_(settings),
      scope_(scope_of(target, checks, settings, supervision.shard)),
      // After a death each run is first tried in a child process, which only one thread can arrange.
      watch_{.supervision = supervision,
             .jobs = supervision.death ? 1 : settings.jobs,
             .deadline = TimeBudget(supervision.start, settings.seconds).end_of_search(),
             .random_histories = settings.histories} {}

Campaign::Outcome Campaign::search(Model model, std::optional<std::size_t> failed_at) {
  watch_.wider_model_failed = failed_at.has_value();
  Outcome outcome;
  // The exhaustive engine cannot try a whole history in a child process while its own run is being tried in one.
  const bool can_explore = !watch_.supervision.death || !needs_whole_histories(target_, checks_);
  if (scope_.exhaustive && can_explore) search_exhaustively(model, failed_at, outcome);
  if (scope_.random && is_open(outcome)) search_randomly(model, outcome);
  return outcome;
}

void Campaign::search_exhaustively(Model model, std::optional<std::size_t> failed_at, Outcome& outcome) const {
  const Breadth breadth{model, scope_.exhaustive->branches, settings_.values, settings_.reduce};
  const bool is_asked_for = settings_.engine && settings_.steps;
  std::size_t last = std::min(scope_.exhaustive->steps.value_or(kMaxOutlineSteps), kMaxOutlineSteps);
  if (failed_at && !is_asked_for) last = std::min(last, *failed_at);
  // Ahead of the random engine, it has half of the time.
  Watch watch = watch_;
  if (scope_.random && watch.deadline) *watch.deadline -= (*watch.deadline - Clock::now()) / 2;

  const auto run = [&](const Checks& checks, std::size_t first, std::size_t end) {
    SearchResult result = exhaustive_search(target_, checks, breadth, first, end, watch);
    const auto next = static_cast<std::size_t>(result.next);
    // A second run has fewer checks, so it says how far those hold only if one of them is to be reported.
    if (next > 0 && (outcome.failures.empty() || result.failure)) outcome.evidence.exhaustive_steps = next - 1;
    outcome.evidence.exhaustive.add(result.tally);
    record(std::move(result), settings_.engine && (settings_.steps || failed_at), outcome);
    return next;
  };
  const std::size_t reached = run(checks_, 0, last);
  if (!outcome.failures.empty() && outcome.failures.back().length > reached && reached < last) {
    prefer_failure_as_written(breadth, reached, last, watch, outcome.failures.back());
  }
  if (outcome.failures.empty() || !is_open(outcome)) return;
  run(narrowed_to(Property::spec, checks_), reached, std::min(last, reached + kStepsForObservable));
}

void Campaign::prefer_failure_as_written(const Breadth& breadth, std::size_t first, std::size_t last,
                                         const Watch& watch, Counterexample& failure) const {
  Checks checks = narrowed_to(failure.symptom.property, checks_);
  checks.swapped_merges = false;
  SearchResult result = exhaustive_search(target_, checks, breadth, first, std::min(last, failure.length - 1), watch);
  if (result.failure && result.stable == true && result.failure->length < failure.length) {
    failure = std::move(*result.failure);
  }
}

void Campaign::search_randomly(Model model, Outcome& outcome) const {
  const bool has_failed = watch_.wider_model_failed;
  const RandomScope& scope = *scope_.random;
  const Bounds bounds{.model = model,
                      .steps = scope.steps,
                      .branches = scope.branches,
                      .fast_forward = scope_.fast_forward,
                      .distinct_values = target_.distinct_values(),
                      .detours = target_.compares_versions(checks_.strict)};
  const std::uint64_t end = has_failed ? settings_.histories.value_or(std::min(
                                             kHistoriesAfterFailure, scope.histories.value_or(kHistoriesAfterFailure)))
                                       : scope.histories.value_or(std::numeric_limits<std::uint64_t>::max());
  const auto run = [&](const Checks& checks, std::uint64_t first, std::uint64_t most) {
    SearchResult result =
        random_search(target_, checks, bounds, scope.seed, first, first + std::min(most, end - first), watch_);
    const std::uint64_t next = result.next;
    outcome.evidence.random.add(result.tally);
    const bool owes_its_bound = has_failed || scope.histories || result.tally.histories == 0;
    record(std::move(result), owes_its_bound, outcome);
    return next;
  };
  const bool was_sound = outcome.failures.empty();
  const std::uint64_t reached = was_sound ? run(checks_, 0, end) : 0;
  if (outcome.failures.empty() || !is_open(outcome)) return;
  run(narrowed_to(Property::spec, checks_), reached, kHistoriesForObservable);
  // Shrinking a random failure that will not be shown is not worth the wait.
  if (was_sound && outcome.failures.size() == 2) outcome.failures.erase(outcome.failures.begin());
}

void Campaign::record(SearchResult result, bool owes_its_bound, Outcome& outcome) const {
  std::optional<Stop>& stop = outcome.evidence.stop;
  if (result.cut_short && owes_its_bound) stop = Stop::out_of_time;
  if (result.cut_short && watch_.is_interrupted()) stop = Stop::interrupted;
  if (!result.stable.has_value()) return outcome.leave_unconfirmed(*result.failure);
  if (result.stable == false) return outcome.distrust(*result.failure);
  if (result.failure) outcome.failures.push_back(std::move(*result.failure));
}

}  // namespace mrdt::detail
