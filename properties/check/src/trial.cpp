#include "trial.hpp"

#include <algorithm>

#include "mrdt/detail/exhaustive/pair_search.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"

namespace mrdt::detail {
namespace {

/// Most lost edits take two updates. The histories that the pairs leave are random rounds, which have a few more.
SearchResult first_failure(const ModelSearch& search, const Target& target, const RunOptions& options,
                           const Stage& stage, Extent& reached) {
  const std::uint64_t histories = *stage.bounds.histories;
  SearchControl control = search.control;
  control.sampler = nullptr;
  control.progress = nullptr;
  if (stage.seconds) control.last_start = Clock::now() + std::chrono::seconds(*stage.seconds);

  const PairSpace pairs{2,
                        search.model,
                        search.settings.values,
                        *stage.bounds.steps,
                        histories - histories / 4,
                        target.replicas().full_sync().size()};
  SearchResult result;
  if (!Alphabet::obstacle(target, pairs.width())) result = pair_search(target, options, pairs, control);
  for (const Extent& part : result.reached) reached.add(part);
  if (result.failure || result.cut_short) return result;

  Bounds rounds = bounds_of(search, stage);
  rounds.family = family_named("rounds");
  rounds.detours = false;
  result = random_search(target, options, rounds, search.settings.seed, 0, histories - reached.histories.value_or(0),
                         control);
  for (const Extent& part : result.reached) reached.add(part);
  return result;
}

std::string note_on(const Counterexample& failure) {
  const std::vector<std::string> names = all_branch_names({.history = failure.history});
  std::vector<std::string> steps;
  steps.reserve(failure.history.size());
  for (const Step& step : failure.history) steps.push_back(step_text(step, names));
  return "A brief try of the specification keeps-edits fails, which leaves the verdict alone. After the steps (" +
         joined(steps, "; ") + "), " + failure.symptom.message +
         ". Some designs do this on purpose. Name the specification keeps-edits to enforce that rule, or none to "
         "silence this note.";
}

std::string note_on_death(const std::string& cause) {
  return "In a brief try of the specification keeps-edits, which leaves the verdict alone, the subject " + cause +
         ". Name that specification to see where, or none to silence this note.";
}

Notes notes_of_trial(const ModelSearch& search, const Stage& stage, Extent& reached) {
  const Target target{search.target.subject, nullptr, OwnRule::keeps_edits};
  // An author who has not asked for this may rely on rising times, as every history lets them.
  const RunOptions options = search.plan.options.only_for(Property::spec).with(&RunOptions::times_may_fall, false);
  try {
    SearchResult result = first_failure(search, target, options.without_swaps(), stage, reached);
    if (!result.failure || result.stable != true) return {};
    return {
        note_on(shrink_to_best_ranked(target, options, search.model, std::move(*result.failure), kStepsToMergeRivals))};
  } catch (const ProcessLost& lost) {
    return {note_on_death(lost.cause)};
  } catch (const OutOfTime&) {
    return {};
  }
}

}  // namespace

Notes run_trial_stage(const ModelSearch& search, const Stage& stage, Extent& reached) {
  if (Trail::death_in_trial) return {note_on_death(*Trail::death_in_trial)};
  const InTrial trial;
  return notes_of_trial(search, stage, reached);
}

}  // namespace mrdt::detail
