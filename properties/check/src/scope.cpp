#include "scope.hpp"

#include <cmath>

#include "closure_plan.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/exhaustive/forecast.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/executor.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

constexpr double kRandomHistories = 10'000;
// Versions that disagree are rarer than wrong answers, so even a slow subject needs this many without a specification.
constexpr double kFewestHistoriesToCompare = 1'000;
constexpr double kHistoriesToCompareIfVerySlow = 100'000;  // times its share
// The closure engine cannot cover a subject with `forks`, so even with a specification it needs this share of those.
constexpr double kShareWithoutClosure = 0.4;
// Many of the histories of an adapter without keys are pools, which take fewer calls each.
constexpr double kTimesMoreWithPools = 1.75;
constexpr double kSlowestForMorePools = 0.015;
constexpr std::size_t kExhaustiveBranches = 3;
// The default exhaustive bound is the greatest with at most this many histories.
constexpr double kExhaustiveBeforeRandom = 400'000;
constexpr double kExhaustiveAlone = 5'000'000;
// A bound at which two concurrent updates merge is worth more histories than usual.
constexpr double kTimesMoreToMerge = 3;
// Histories that are run from their start take longer.
constexpr double kShareOfWholeHistories = 0.25;
// Days of work for one core, on the quickest subject.
constexpr double kMostHistoriesPerShard = 1e12;

constexpr double kMostSeconds = 1e9;
constexpr std::size_t kMostJobs = 1024;
constexpr std::size_t kMostValues = 64;
constexpr std::uint64_t kMostShards = 1'000'000;

void require(bool condition, const std::string& complaint) {
  if (!condition) throw Error(complaint);
}

std::string roughly(double count) {
  if (count > 1e18) return "more than 10^18";
  const double unit = std::pow(10.0, std::max(std::floor(std::log10(std::max(count, 1.0))) - 1, 0.0));
  return "about " + grouped(static_cast<std::uint64_t>(std::round(count / unit) * unit));
}

void require_feasible(const Space& space, std::size_t letters, std::size_t steps, bool has_time_limit,
                      const Shard& shard) {
  const double most = kMostHistoriesPerShard * static_cast<double>(shard.count);
  if (steps <= kMaxOutlineSteps && Forecast(space, letters).histories_up_to(steps) < most / 1'000) return;
  const Forecast forecast(space, letters, Forecast::Effort::close);
  const bool too_many = forecast.histories_up_to(steps) > most;
  require(too_many || steps <= kMaxOutlineSteps,
          "an exhaustive search goes to at most " + counted(kMaxOutlineSteps, "step", "steps"));
  if (!too_many || has_time_limit) return;
  std::vector<std::vector<std::string>> rows;
  for (const auto& [histories, effort] : {std::pair(1e7, "seconds"), {1e9, "minutes"}, {most, "hours or days"}}) {
    const std::size_t within = forecast.steps_within(histories);
    rows.push_back(
        {counted(within, "step", "steps"), roughly(forecast.histories_up_to(within)) + " histories", effort});
  }
  throw Error("an exhaustive search to " + counted(steps, "step", "steps") + " would run " +
              roughly(forecast.histories_up_to(steps)) + " histories. For a quick subject, these are feasible:\n" +
              table(rows, "  ") + "Or give --time, and it reports how far it came.");
}

/// Updates with more arguments leave more to probe, so they get fewer histories.
std::size_t default_steps(const Target& target, const Space& space, std::size_t letters, double histories) {
  const Forecast forecast(space, letters);
  const double allowed = histories / static_cast<double>(target.vocabulary().most_parameters());
  return std::max(forecast.steps_within(allowed),
                  std::min(kStepsToMergeRivals, forecast.steps_within(allowed * kTimesMoreToMerge)));
}

std::optional<ExhaustiveScope> exhaustive_scope(const Target& target, const RunOptions& options,
                                                const Settings& settings, const Shard& shard) {
  if (settings.engine.value_or(Engine::exhaustive) != Engine::exhaustive) return std::nullopt;
  if (const std::optional<std::string> obstacle = Alphabet::obstacle(target, {settings.values})) {
    require(!settings.engine && !settings.values, *obstacle);
    return std::nullopt;
  }
  const std::size_t letters = Alphabet::size_for(target, {settings.values});
  const std::size_t branches = settings.branches.value_or(kExhaustiveBranches);
  const Space space = space_of(target, options, {settings.model, branches, settings.values, settings.reduce});
  std::optional<std::size_t> steps = settings.steps;
  const double share =
      target.subject->budget.share * (needs_whole_histories(target, options) ? kShareOfWholeHistories : 1);
  if (!settings.engine) {
    steps = std::min(default_steps(target, space, letters, share * kExhaustiveBeforeRandom), steps.value_or(kMaxSteps));
  } else if (steps) {
    require_feasible(space, letters, *steps, settings.seconds.has_value(), shard);
  } else if (!settings.seconds) {
    steps = default_steps(target, space, letters, share * kExhaustiveAlone);
  }
  return ExhaustiveScope{.steps = steps,
                         .branches = branches,
                         .updates = Alphabet::describe(target, {settings.values}),
                         .reduced = space.reduce,
                         .ignores_replicas = space.ignores.replicas,
                         .ignores_time_gaps = space.ignores.time_gaps,
                         .samples_probes = Alphabet(target, {settings.values}).samples_probes()};
}

std::optional<RandomScope> random_scope(const Target& target, const Settings& settings) {
  if (settings.engine.value_or(Engine::random) != Engine::random) return std::nullopt;
  const Subject::Budget& budget = target.subject->budget;

  const double to_compare = std::min(kFewestHistoriesToCompare, budget.share * kHistoriesToCompareIfVerySlow);
  const double fewest = !target.determines_answers() ? to_compare
                        : target.replicas().forks    ? to_compare * kShareWithoutClosure
                                                     : 0;
  const bool has_pools = !settings.engine && target.subject->answers_in_json && !target.subject->identifies_states;
  const double times = has_pools && budget.share >= kSlowestForMorePools ? kTimesMoreWithPools : 1;
  const double without_rounds = times * std::max(budget.share * kRandomHistories, fewest);
  const bool has_rounds = !settings.engine && target.replicas().forks;
  const double rounds = kShareOfRounds * std::min(without_rounds / (1 - kShareOfRounds), double{kMostHistoriesToShare});
  const auto histories = static_cast<std::uint64_t>(std::round(without_rounds + (has_rounds ? rounds : 0)));
  return RandomScope{settings.seed, settings.histories || settings.seconds ? settings.histories : histories,
                     settings.steps.value_or(budget.steps.value_or(kDefaultSteps)),
                     settings.branches.value_or(kDefaultBranches)};
}

/// Whether some update returns null on the initial state. If none does, the search need not meet such an answer.
bool can_answer_null(const Target& target) {
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update || shape.is_fitted || target.form(shape) == AnswerForm::none) continue;
    const CallPtr call = simplest_call(shape);
    Executor executor(target);
    Branches branches(executor, false);
    const auto answers_null = [&] {
      branches.start();
      return branches.take(Step::calling(0, call)).is_null() && branches.outcome() == Branches::Outcome::taken;
    };
    try {
      executor.preview(answers_null);
      if (answers_null()) return true;
    } catch (const Crash&) {
      return false;  // the search reports it
    } catch (const OutOfTime&) {
      return false;
    }
  }
  return false;
}

bool has_queries_with_arguments(const Target& target) {
  const std::vector<Shape>& shapes = target.vocabulary().shapes;
  return std::any_of(shapes.begin(), shapes.end(),
                     [](const Shape& shape) { return !shape.is_update && !shape.parameters.empty(); });
}

std::vector<Situation> situations_of(const Target& target) {
  std::vector<Situation> possible(kSituations.begin(), kSituations.end());
  if (target.vocabulary().updates() == 0) std::erase(possible, Situation::concurrent_updates);
  const Replicas& replicas = target.replicas();
  for (const auto& [situation, is_possible] : {std::pair(Situation::empty_answer, can_answer_null(target)),
                                               {Situation::virtual_base, replicas.has_base},
                                               {Situation::mixed_syncs, replicas.syncs.size() > 1},
                                               {Situation::upkeep, !replicas.upkeep.empty()},
                                               {Situation::filled_gap, replicas.receives},
                                               {Situation::repeated_update, replicas.receives},
                                               {Situation::settling, replicas.settles}}) {
    if (!is_possible) std::erase(possible, situation);
  }
  return possible;
}

}  // namespace

void require_checkable(const Target& target, const RunOptions& options) {
  const std::string subject = in_quotes(target.subject->name);
  if (options.strict && !target.subject->has_equality) {
    throw Error("strict convergence compares states, and " + subject +
                " has no operator==. Only a C++ type can have one");
  }
  if (options.fast_forward && !target.replicas().can_fast_forward()) {
    throw Error("a fast-forward gives a branch the state of another, and " + subject +
                " declares forks, receives or settles");
  }
  if (options.strict && target.replicas().settles) {
    throw Error("strict convergence compares states before they settle, and " + subject + " declares settles");
  }
  if (options.linearizable && (target.replicas().forks || target.replicas().receives)) {
    throw Error("linearizable applies the updates of all replicas to one state, and " + subject +
                " declares forks or receives");
  }
  if (options.linearizable && target.vocabulary().asks_state) {
    throw Error("linearizable applies the updates in other orders, but " + subject + " takes arguments from its state");
  }
  const auto& forms = target.subject->forms;
  const bool answers = std::count(forms.begin(), forms.end(), AnswerForm::none) != std::ssize(forms);
  if (!answers && options.linearizable) {
    throw Error("linearizable compares answers, and no operation of " + subject + " returns a value");
  }
  if (!answers && !options.strict && !target.subject->has_simulation &&
      !(target.subject->has_invariant && !target.subject->answers_in_json)) {
    throw Error("no operation of " + subject + " returns a value, so no check could fail; give it a query" +
                (target.notes().empty() ? "" : ". " + joined(target.notes(), " ")));
  }
}

std::vector<Property> properties_checked(const Target& target, const RunOptions& options) {
  std::vector<Property> properties;
  if (target.spec != nullptr) properties.push_back(Property::spec);
  properties.push_back(Property::convergence);
  if (target.subject->has_simulation) properties.push_back(Property::simulation);
  if (options.strict) properties.push_back(Property::strict_convergence);
  if (options.linearizable) properties.push_back(Property::linearizable);
  if (target.subject->has_invariant && !target.subject->invariant_is_undeclared) {
    properties.push_back(Property::invariant);
  }
  properties.push_back(Property::crash);
  return properties;
}

void validate(const Settings& settings, const Shard& shard) {
  Bounds{.steps = settings.steps.value_or(1), .branches = settings.branches.value_or(1)}.validate();
  require(settings.histories != std::uint64_t{0}, "histories must be at least 1");
  require(!settings.seconds || (*settings.seconds > 0 && *settings.seconds <= kMostSeconds),
          "the time must be a number of seconds above 0, and at most a billion");
  require(settings.call_timeout > 0 && settings.call_timeout <= kMostSeconds,
          "the call timeout must be a number of seconds above 0, and at most a billion");
  require(settings.jobs >= 1 && settings.jobs <= kMostJobs, "jobs must be from 1 to " + grouped(kMostJobs));
  require(!settings.values || (*settings.values >= 1 && *settings.values <= kMostValues),
          "values must be from 1 to " + grouped(kMostValues));
  require(shard.index >= 1 && shard.index <= shard.count && shard.count <= kMostShards,
          "a shard is I/N, with I from 1 to N and N at most " + grouped(kMostShards));
  require(settings.engine != Engine::exhaustive || !settings.histories,
          "the exhaustive engine runs every history up to its bound, so it takes steps and not a number of histories");
  require(settings.engine != Engine::random || (!settings.values && settings.reduce),
          "values and the reduction belong to the exhaustive engine, not to the random one");
  const bool asks_for_closure = settings.engine == Engine::closure || settings.updates;
  require(!settings.updates || (*settings.updates >= 1 && *settings.updates <= kMaxClosureUpdates),
          "updates must be from 1 to " + grouped(kMaxClosureUpdates));
  require(!settings.updates || settings.engine.value_or(Engine::closure) == Engine::closure,
          "a number of updates belongs to the closure engine");
  require(settings.engine != Engine::closure || (!settings.steps && !settings.histories && settings.reduce),
          "the closure engine takes a number of updates, and no steps, histories or reduction");
  require(!asks_for_closure || (settings.model == Model::criss_cross && !settings.fast_forward),
          "the closure engine covers every merge at once, so it takes no narrower model and no fast-forward");
}

Scope scope_of(const Target& target, const RunOptions& options, const Settings& settings, const Shard& shard) {
  validate(settings, shard);
  require_checkable(target, options);
  return {.model = settings.model,
          .fast_forward = settings.fast_forward,
          .properties = properties_checked(target, options),
          .situations = situations_of(target),
          .exhaustive = exhaustive_scope(target, options, settings, shard),
          .random = random_scope(target, settings),
          .closure = closure_scope(target, settings, shard),
          .has_base = target.replicas().has_base,
          .syncs = names_of(target.replicas().syncs),
          .upkeep = names_of(target.replicas().upkeep),
          .has_queries_with_arguments = has_queries_with_arguments(target)};
}

}  // namespace mrdt::detail
