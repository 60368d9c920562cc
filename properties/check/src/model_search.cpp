#include "model_search.hpp"

#include <limits>

#include "closure_plan.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "never_ran.hpp"
#include "scope.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesAfterFailure = 1'000;
// After a failure that users could not observe, how much further to look for one that they could.
constexpr std::uint64_t kHistoriesForObservable = 1'000;
constexpr std::size_t kStepsForObservable = 3;
// With fewer updates, the closure engine leaves too many real faults to go without pools.
constexpr std::size_t kUpdatesOfClosure = 4;
constexpr std::size_t kStepsOfSlowPool = 48;
constexpr double kPooledShare = 0.1;
constexpr double kPooledShareOfAdapter = 0.6;

/// Whether the search was not stopped, and has no observable failure yet.
bool is_open(const ModelResult& found) {
  return !found.evidence.stop && (found.failures.empty() || !is_observable(found.failures.back().symptom.property));
}

/// A search that was cut short is inconclusive only if it `had_bound` that it did not reach.
void record(SearchResult result, bool had_bound, const SearchPlan& plan, ModelResult& found) {
  found.ran.add(result.ran);
  found.answer_by_replica.add(result.answer_by_replica);
  if (result.cut_short && had_bound) found.evidence.stop = Stop::out_of_time;
  if (result.cut_short && plan.control.is_interrupted()) found.evidence.stop = Stop::interrupted;
  if (!result.stable.has_value()) return found.leave_unconfirmed(*result.failure);
  if (result.stable == false) return found.distrust(*result.failure);
  if (result.failure) found.failures.push_back(std::move(*result.failure));
}

void search_exhaustively(const SearchPlan& plan, Model model, std::optional<std::size_t> failed_at,
                         ModelResult& found) {
  const Settings& settings = plan.settings;
  const Breadth breadth{model, plan.scope.exhaustive->branches, settings.values, settings.reduce};
  std::size_t last = std::min(plan.scope.exhaustive->steps.value_or(kMaxOutlineSteps), kMaxOutlineSteps);
  if (failed_at && !(settings.engine && settings.steps)) last = std::min(last, *failed_at);
  // If the random engine follows, each gets half of the time.
  SearchControl control = plan.control;
  if (plan.scope.random && control.deadline) *control.deadline -= (*control.deadline - Clock::now()) / 2;

  const auto run = [&](const RunOptions& options, std::size_t first, std::size_t end) {
    SearchResult result = exhaustive_search(plan.target, options, breadth, first, end, control);
    const auto next = static_cast<std::size_t>(result.next);
    // A second run checks fewer properties. Its bound counts only if its own failure is the one to be reported.
    if (next > 0 && (found.failures.empty() || result.failure)) found.evidence.exhaustive_steps = next - 1;
    found.evidence.exhaustive.add(result.tally);
    record(std::move(result), settings.engine && (settings.steps || failed_at), plan, found);
    return next;
  };
  const std::size_t reached = run(plan.options, 0, last);
  if (found.evidence.exhaustive_steps) found.evidence.never_ran.in_exhaustive = never_ran(plan.target, found.ran);
  if (found.failures.empty()) return;
  // A swapped merge takes up to two more steps to write out, so a slightly longer history may give a shorter failure.
  if (Counterexample& failure = found.failures.back(); failure.length > reached && reached < last) {
    SearchResult plain = exhaustive_search(plan.target, plan.options.only_for(failure.symptom.property).without_swaps(),
                                           breadth, reached, std::min(last, failure.length - 1), control);
    if (plain.failure && plain.stable == true && plain.failure->length < failure.length) {
      failure = std::move(*plain.failure);
    }
  }
  if (is_open(found)) {
    run(plan.options.only_for(Property::spec), reached, std::min(last, reached + kStepsForObservable));
  }
}

void search_by_closure(const SearchPlan& plan, ModelResult& found) {
  SearchControl control = plan.control;
  const bool is_required = plan.scope.closure->is_required;
  if (plan.scope.random && control.deadline && !is_required) {
    *control.deadline -= (*control.deadline - Clock::now()) / 2;
  }
  ClosureResult result = search_closure(plan, control, found.evidence);
  // If the engine runs alone until the time is up, only its deep search had a bound to reach.
  const bool had_bound = is_required && (found.evidence.closure_updates < plan.scope.closure->deep.updates.value_or(0));
  record(std::move(result), had_bound, plan, found);
}

/// Runs a share of the random histories as pools or as rounds, which make both orders of a merge by themselves. Gives
/// how many of the histories that uses up, and sets `counted` to those that this shard ran.
std::uint64_t search_share(const SearchPlan& plan, const Bounds& bounds, double share, std::uint64_t histories,
                           ModelResult& found, std::uint64_t& counted) {
  RunOptions options = plan.options;
  options.swapped_merges = false;
  options.probes_briefly = true;
  SearchControl control = plan.control;
  if (control.deadline) *control.deadline -= (*control.deadline - Clock::now()) / 2;
  const auto wanted =
      static_cast<std::uint64_t>(share * static_cast<double>(std::min(histories, kMostHistoriesToShare)));
  SearchResult result = random_search(plan.target, options, bounds, ~plan.scope.random->seed, 0, wanted, control);
  const std::uint64_t made = result.cut_short && control.shard.count == 1 ? result.next : wanted;
  found.evidence.random.add(result.tally);
  counted = result.tally.histories;
  record(std::move(result), false, plan, found);
  return made;
}

/// Where the closure engine has not covered the histories with few updates, rounds and pools stand in for it. Gives how
/// many of the random histories they use up.
std::uint64_t search_few_updates(const SearchPlan& plan, Bounds bounds, std::uint64_t histories, ModelResult& found) {
  const bool is_covered =
      found.evidence.closure_updates >= kUpdatesOfClosure && found.evidence.never_ran.in_closure.empty();
  if (plan.settings.engine || plan.control.wider_model_failed || is_covered) return 0;
  std::uint64_t used = 0;
  if (plan.target.replicas().forks && bounds.branches >= 2) {
    bounds.kind = Bounds::Kind::round;
    used = search_share(plan, bounds, kShareOfRounds, histories, found, found.evidence.rounds);
  }
  if (bounds.branches < 3 || !found.failures.empty() || !is_open(found)) return used;
  bounds.kind = Bounds::Kind::pool;
  bounds.branches = plan.settings.branches.value_or(kMaxBranches);
  if (!plan.settings.steps) bounds.steps = std::max(bounds.steps, kStepsOfSlowPool);
  // Replicas with steps of their own, and arguments from the state, need more of the ordinary histories.
  const bool only_merges = !plan.target.replicas().has_identity && !plan.target.vocabulary().asks_state;
  const double share = plan.target.subject->answers_in_json && only_merges ? kPooledShareOfAdapter : kPooledShare;
  return used + search_share(plan, bounds, share, histories - used, found, found.evidence.pooled);
}

void search_randomly(const SearchPlan& plan, Model model, ModelResult& found) {
  const bool has_failed = plan.control.wider_model_failed;
  const RandomScope& scope = *plan.scope.random;
  const Bounds bounds{model,
                      scope.steps,
                      scope.branches,
                      plan.scope.fast_forward,
                      plan.target.distinct_values(),
                      plan.target.compares_versions(plan.options.strict)};
  std::uint64_t end = scope.histories.value_or(std::numeric_limits<std::uint64_t>::max());
  if (has_failed && !plan.settings.histories) end = std::min(end, kHistoriesAfterFailure);

  const auto run = [&](const RunOptions& options, std::uint64_t first, std::uint64_t most) {
    SearchResult result = random_search(plan.target, options, bounds, scope.seed, first,
                                        first + std::min(most, end - first), plan.control);
    const std::uint64_t next = result.next;
    found.evidence.random.add(result.tally);
    const bool had_bound = has_failed || scope.histories || result.tally.histories == 0;
    record(std::move(result), had_bound, plan, found);
    return next;
  };
  if (found.failures.empty()) end -= search_few_updates(plan, bounds, end, found);
  if (!is_open(found)) return;
  const bool was_sound = found.failures.empty();
  const std::uint64_t reached = was_sound ? run(plan.options, 0, end) : 0;
  if (found.failures.empty() || !is_open(found)) return;
  run(plan.options.only_for(Property::spec), reached, kHistoriesForObservable);
  // The first random failure will not be shown now, so shrinking it is not worth the wait.
  if (was_sound && found.failures.size() == 2) found.failures.erase(found.failures.begin());
}

}  // namespace

void ModelResult::distrust(const Misbehaviour& found) {
  evidence.stop = found.is_nondeterministic ? Stop::nondeterministic : Stop::changes_inputs;
  evidence.unrepeatable = found.text;
  failures.clear();
}

void ModelResult::distrust(const Counterexample& failure) {
  unrepeated = failure;
  distrust(unrepeatable(failure));
}

void ModelResult::leave_unconfirmed(const Counterexample& failure) {
  evidence.stop = Stop::out_of_time;
  evidence.unrepeatable = unconfirmed(failure.symptom.message, failure.history);
}

ModelResult search_model(SearchPlan plan, Model model, std::optional<std::size_t> failed_at) {
  plan.control.wider_model_failed = failed_at.has_value();
  ModelResult found;
  if (plan.scope.exhaustive) search_exhaustively(plan, model, failed_at, found);
  if (plan.scope.closure && model == Model::criss_cross && found.failures.empty() && is_open(found)) {
    search_by_closure(plan, found);
  }
  if (plan.scope.random && is_open(found)) search_randomly(plan, model, found);
  found.evidence.never_ran.in_any_engine = never_ran_in_any_form(plan.target, found.ran);
  return found;
}

}  // namespace mrdt::detail
