#include "model_search.hpp"

#include <limits>

#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/exhaustive/pair_search.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "never_ran.hpp"

namespace mrdt::detail {
namespace {

// How much further to look after a failure: in a narrower model, or for a failure that users could observe.
constexpr std::uint64_t kHistoriesAfterFailure = 1'000;
constexpr std::size_t kStepsAfterFailure = 3;
constexpr int kTimesLongerInOneLane = 4;

/// Whether the search was not stopped, and has no observable failure yet.
bool should_continue(const ModelResult& found) {
  return !found.evidence.stop && (found.failures.empty() || !is_observable(found.failures.back().symptom.property));
}

/// A search that was cut short is inconclusive only if it `had_bound` that it did not reach.
void record(SearchResult result, bool had_bound, const ModelSearch& search, ModelResult& found) {
  found.operations.add(result.operations);
  if (result.cut_short && had_bound) found.evidence.stop = Stop::out_of_time;
  if (result.cut_short && search.control.is_interrupted()) found.evidence.stop = Stop::interrupted;
  if (!result.stable.has_value()) return found.leave_unconfirmed(*result.failure);
  if (result.stable == false) return found.distrust(*result.failure);
  if (result.failure) found.failures.push_back(std::move(*result.failure));
}

void run_exhaustive_stage(const ModelSearch& search, const Stage& stage, ModelResult& found) {
  const auto& [target, settings, plan, control, model, failed_at, failed_in] = search;
  const Breadth breadth{model, *stage.bounds.branches, settings.values, settings.reduce};
  std::size_t last = std::min(stage.bounds.steps.value_or(kMaxOutlineSteps), kMaxOutlineSteps);
  if (failed_at && !(settings.engine && settings.steps)) last = std::min(last, *failed_at);
  const bool had_bound = settings.engine && (settings.steps || failed_at);

  Evidence& evidence = found.evidence;
  const auto run = [&](const RunOptions& options, std::size_t first, std::size_t end) {
    SearchResult result = exhaustive_search(search.target, options, breadth, first, end, search.control);
    const auto next = static_cast<std::size_t>(result.next);
    // A second run checks fewer properties. Its bound counts only if its own failure is the one to be reported.
    if (next > 0 && (found.failures.empty() || result.failure)) evidence.exhaustive_steps = next - 1;
    evidence.exhaustive.add(result.tally);
    evidence.reached[stage.name] = {evidence.exhaustive.histories, evidence.exhaustive_steps, breadth.branches};
    record(std::move(result), had_bound, search, found);
    return next;
  };
  const std::size_t reached = run(plan.options, 0, last);
  if (evidence.exhaustive_steps) evidence.never_ran.in_exhaustive = never_ran(target, found.operations.ran);
  if (found.failures.empty()) return;
  // A swapped merge takes up to two more steps to write out, so a slightly longer history may give a shorter failure.
  if (Counterexample& failure = found.failures.back(); failure.length > reached && reached < last) {
    SearchResult plain = exhaustive_search(target, plan.options.only_for(failure.symptom.property).without_swaps(),
                                           breadth, reached, std::min(last, failure.length - 1), control);
    if (plain.failure && plain.stable == true && plain.failure->length < failure.length) {
      failure = std::move(*plain.failure);
    }
  }
  if (should_continue(found)) {
    run(plan.options.only_for(Property::spec), reached, std::min(last, reached + kStepsAfterFailure));
  }
}

void run_pair_stage(const ModelSearch& search, const Stage& stage, ModelResult& found) {
  const PairSpace space{stage.family == kPairs ? 2U : 3U, search.model,
                        search.settings.values,           *stage.bounds.steps,
                        *stage.bounds.histories,          search.target.replicas().full_sync().size()};
  PairResult result = pair_search(search.target, search.plan.options, space, search.control);
  Evidence& evidence = found.evidence;
  if (stage.family == kPairs) {
    evidence.pairs.starts = std::move(result.completed);
  } else {
    // A low bound on steps leaves triples fewer updates for their starts, and so perhaps other starts.
    const auto& starts = evidence.pairs.starts;
    const auto other = std::mismatch(starts.begin(), starts.end(), result.completed.begin(), result.completed.end());
    evidence.pairs.starts_of_triples = static_cast<std::size_t>(other.first - starts.begin());
  }
  evidence.exhaustive.add(result.tally);
  evidence.reached[stage.name] = result.reached.empty() ? Extent{0} : result.reached.front();
  record(std::move(result), false, search, found);
}

/// After a failure, of this model or a wider one, only the stages that can show any failure go on: the first and the
/// last. So do the pairs and triples that the wider model did not pass, since their failure may need no wide model.
bool is_due(const ModelSearch& search, const Stage& stage, const ModelResult& found) {
  if (!stage.left_out.empty() || stage.name == kTrial || !should_continue(found)) return false;
  if (&stage == &search.plan.stages.front() || &stage == &last_for_verdict(search.plan.stages)) return true;
  if (stage.engine == Engine::exhaustive) {
    return found.failures.empty() && (search.failed_in == nullptr || &stage >= search.failed_in);
  }
  const Evidence& evidence = found.evidence;
  const bool is_covered = evidence.closure_updates >= kFewUpdates && evidence.never_ran.in_closure.empty();
  return !search.failed_at && found.failures.empty() && !(stage.is_fallback && is_covered);
}

/// A portion for each random stage that is due. One without a bound on histories has those that its calls would buy.
std::vector<Portion> random_mix(const ModelSearch& search, const ModelResult& found) {
  std::vector<Portion> mix;
  std::uint64_t of_fallbacks = 0;
  for (const Stage& stage : search.plan.stages) {
    if (stage.engine != Engine::random || !is_due(search, stage, found)) continue;
    const Bounds bounds = bounds_of(search, stage);
    const double bought = static_cast<double>(stage.calls) / bounds.family->calls_per_history;
    mix.push_back({bounds, stage.bounds.histories.value_or(static_cast<std::uint64_t>(bought))});
    if (stage.is_fallback) of_fallbacks += mix.back().histories;
  }
  // Fallbacks may have far more histories than the last family, since theirs are short. It keeps at least half.
  mix.back().histories -= std::min(of_fallbacks, mix.back().histories / 2);
  return mix;
}

void run_random_stages(const ModelSearch& search, ModelResult& found) {
  const Plan& plan = search.plan;
  const std::vector<Portion> mix = random_mix(search, found);
  std::uint64_t end = plan.scope.random->histories.value_or(std::numeric_limits<std::uint64_t>::max());
  if (search.failed_at) end = search.settings.histories.value_or(std::min(end, kHistoriesAfterFailure));

  const auto run = [&](const RunOptions& options, std::uint64_t first, std::uint64_t most) {
    SearchResult result = random_search(search.target, options, mix, search.settings.seed, first,
                                        first + std::min(most, end - first), search.control);
    const std::uint64_t next = result.next;
    found.evidence.random.add(result.tally);
    result.reached.resize(mix.size());
    for (std::size_t index = 0; index < mix.size(); ++index) {
      found.evidence.reached[std::string(mix[index].bounds.family->name)].add(result.reached[index]);
    }
    // Without a number of histories, the search was to go on until the time was up.
    const bool had_bound = !search.control.last_start && (search.failed_at || plan.scope.random->histories);
    record(std::move(result), had_bound || found.evidence.random.histories == 0, search, found);
    return next;
  };
  const bool had_no_failure = found.failures.empty();
  const std::uint64_t reached = had_no_failure ? run(plan.options, 0, end) : 0;
  if (found.failures.empty() || !should_continue(found)) return;
  run(plan.options.only_for(Property::spec), reached, kHistoriesAfterFailure);
  // The first random failure will not be shown now, so shrinking it is not worth the wait.
  if (had_no_failure && found.failures.size() == 2) found.failures.erase(found.failures.begin());
}

void run_stage(const ModelSearch& search, const Stage& stage, ModelResult& found) {
  switch (stage.engine) {
    case Engine::exhaustive:
      return stage.family.empty() ? run_exhaustive_stage(search, stage, found) : run_pair_stage(search, stage, found);
    case Engine::random:
      return run_random_stages(search, found);
    case Engine::closure:
      break;
  }
  ClosureResult result = run_closure_stage(search, found.evidence);
  const std::optional<std::size_t>& updates = found.evidence.closure_updates;
  found.evidence.reached[stage.name] = {.branches = stage.bounds.branches, .updates = updates};
  const bool had_bound = search.plan.scope.closure->is_required && updates < stage.bounds.updates.value_or(0);
  record(std::move(result), had_bound, search, found);
}

/// Runs the stage again in one lane if the subject's process ends, so that the call to blame is known.
void run_stage_surviving(ModelSearch search, const Stage& stage, ModelResult& found) {
  const ModelResult before = found;
  std::string death;
  if (stage.seconds) search.control.last_start = Clock::now() + std::chrono::seconds(*stage.seconds);
  try {
    return run_stage(search, stage, found);
  } catch (const ProcessLost& lost) {
    death = "Its process " + lost.cause + " during the search";
  }
  search.control.lanes = 1;
  // The same histories must come up again, and they take longer in one lane.
  if (stage.seconds) {
    search.control.last_start = Clock::now() + kTimesLongerInOneLane * std::chrono::seconds(*stage.seconds);
  }
  run_stage(search, stage, found = before);
  if (found.failures.size() > before.failures.size() || found.evidence.stop) return;
  if (search.control.must_stop()) {
    found.evidence.stop = Stop::out_of_time;
    found.evidence.unrepeatable = death + ", and there was no time to find the history. Allow more time.\n";
  } else {
    found.distrust(Misbehaviour{true, death + ", but not when the same histories ran again, one at a time.\n"});
  }
}

}  // namespace

Bounds bounds_of(const ModelSearch& search, const Stage& stage) {
  return {search.model,
          *stage.bounds.steps,
          *stage.bounds.branches,
          search.plan.options.fast_forward,
          search.target.distinct_values(),
          compares_versions(search.target, search.plan.options),
          family_named(stage.family)};
}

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

ModelResult run_stages(const ModelSearch& search) {
  const Plan& plan = search.plan;
  ModelResult found;
  for (const Stage& stage : plan.stages) {
    if (stage.engine == Engine::closure && plan.scope.closure && !search.failed_at && found.failures.empty()) {
      found.evidence.closure_obstacle = stage.left_out;
    }
    if (!is_due(search, stage, found)) continue;
    // Under a time limit, a stage leaves half of the time to those after it, unless the settings ask for its bound.
    ModelSearch own = search;
    const bool may_take_all = stage.engine == Engine::random || !plan.scope.random ||
                              (stage.engine == Engine::closure && plan.scope.closure->is_required);
    if (std::optional<Clock::time_point>& end = own.control.deadline; end && !may_take_all) {
      *end -= (*end - Clock::now()) / 2;
    }
    if (found.failures.empty()) found.last_stage = &stage;
    run_stage_surviving(own, stage, found);
    if (stage.engine == Engine::random) break;  // the other random stages have run with it
  }
  found.evidence.never_ran.in_any_engine = never_ran_in_any_form(search.target, found.operations.ran);
  found.evidence.never_ran.concurrently = never_concurrent(search.target, found.operations.concurrent);
  if (search.target.keeps_edits()) found.evidence.opinions = found.operations.opinions;
  return found;
}

}  // namespace mrdt::detail
