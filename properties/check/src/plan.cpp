// The budget of a check, and the stages that it buys. docs/performance.md has the measurements behind these numbers.

#include "mrdt/detail/check/plan.hpp"

#include <cmath>

#include "mrdt/detail/exhaustive/forecast.hpp"
#include "mrdt/detail/exhaustive/pair_search.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "validate.hpp"

namespace mrdt::detail {
namespace {

/// The budget, in calls of cost 1. They take a C++ type about 2 s. An adapter's cost is set so that they take it 10 s.
constexpr double kBudget = 5'000'000;
constexpr double kSecondsOfBudget = 10;

/// What a stage gets of the budget.
struct Allowance {
  double share;
  /// A slow subject still gets this many calls, as long as they take no more than so many seconds.
  double fewest_calls = 0;
  std::size_t most_seconds = 0;
};
constexpr Allowance kExhaustive{0.24};
constexpr Allowance kForPairs{0.02, 80'000, 15};
constexpr Allowance kForTriples{0.01, 10'000, 2};
constexpr Allowance kClosure{0.26, 50'000, 10};
/// For all families together.
constexpr Allowance kRandom{0.5, 150'000, 25};
/// For a subject whose replicas have steps of their own, or whose states cannot be compared. No closure engine covers
/// its longer chains of merges, so only random histories find the faults there.
constexpr Allowance kRandomAlone{1.5, 1'500'000, 25};
/// For trying `keeps-edits` on a subject that has no specification.
constexpr Allowance kForTrial{0.1, 60'000, 2};

constexpr double kCallsPerExhaustiveHistory = 3;
constexpr double kCallsPerPair = 10;
constexpr double kCallsPerTriple = 20;
constexpr double kCallsPerExecution = 1'300'000.0 / 60'000;  /// With its serial orders.
constexpr double kCallsPerHistoryOfTrial = 100;
/// The exhaustive and closure engines share nearly all calls of a history with its neighbours, but not its serial
/// orders.
constexpr double kTimesMoreCallsToKeepEdits = 8;

/// An author who chooses an engine is willing to wait longer for it.
constexpr double kTimesMoreIfExhaustiveIsChosen = 12.5;
constexpr double kTimesMoreIfClosureIsChosen = 30;

/// A subject with a higher cost is slow: one long plain history could take it as long as all the others. So is a live
/// one, which makes each earlier state again by replaying the steps before it.
constexpr double kHighestQuickCost = 20;
constexpr std::size_t kStepsIfSlow = 48;

/// For the exhaustive and closure engines.
constexpr std::size_t kFewBranches = 3;
/// An exhaustive history that is run from its start shares no calls with its neighbours.
constexpr double kTimesMoreCallsFromStart = 4;
/// If no exhaustive history would be long enough to merge concurrent updates, the stage is worth only this part of its
/// allowance. The pairs do its work.
constexpr double kPartIfTooShort = 0.1;
/// The closure engine may exceed its allowance, to reach a bound at which concurrent updates merge.
constexpr std::size_t kFewestClosureUpdates = 3;
constexpr double kTimesMoreForFewestUpdates = 8;
constexpr double kPartOfWideClosure = 14.0 / 60;
/// The closure engine gives up a number of updates that takes far more merges or calls than it has executions.
constexpr double kMergesPerExecution = 1'000;

std::uint64_t whole(double number) { return static_cast<std::uint64_t>(std::round(number)); }

/// It is never more than the total, which a double may be unable to hold.
std::uint64_t part_of(std::uint64_t total, double part) {
  return part >= 1 ? total : static_cast<std::uint64_t>(part * static_cast<double>(total));
}

class Planner {
 public:
  Planner(const Target& target, const Settings& settings, const Shard& shard)
      : target_(target), settings_(settings), shard_(shard), cost_(target.subject->cost) {}

  Plan plan() && {
    validate(settings_, shard_);
    if (target_.replicas().has_server && settings_.model != Model::criss_cross) {
      throw Error("a model limits the merges between branches, and " + in_quotes(target_.subject->name) +
                  " declares a server; leave the model out");
    }
    plan_.options = {.fast_forward = settings_.fast_forward,
                     .requested = requested_by(settings_),
                     .branches = settings_.branches.value_or(kDefaultBranches)};
    const std::vector<Shape>& shapes = target_.vocabulary().shapes;
    const auto takes_arguments = [](const Shape& shape) { return !shape.is_update && !shape.parameters.empty(); };
    plan_.scope = {.model = settings_.model,
                   .fast_forward = settings_.fast_forward,
                   .properties = properties_checked(target_, plan_.options),
                   .has_base = target_.replicas().has_base,
                   .syncs = names_of(target_.replicas().syncs),
                   .upkeep = names_of(target_.replicas().upkeep_without_restarts()),
                   .has_queries_with_arguments = std::any_of(shapes.begin(), shapes.end(), takes_arguments),
                   .has_server = target_.replicas().has_server,
                   .has_clock = target_.replicas().has_clock,
                   .restarts = names_of(target_.replicas().restarts())};
    const Stage exhaustive = exhaustive_stage();
    const Stage closure = closure_stage();
    plan_.stages = {exhaustive, pair_stage(kPairs, 2, kForPairs, kCallsPerPair), closure,
                    pair_stage(kTriples, 3, kForTriples, kCallsPerTriple)};
    add_random_stages(closure.always_runs() && closure.bounds.updates >= kFewUpdates);
    if (target_.spec == nullptr && target_.own_rule == OwnRule::unnamed) plan_.stages.push_back(trial_stage());
    return std::move(plan_);
  }

 private:
  [[nodiscard]] Stage new_stage(std::string_view stage, Engine engine) const {
    const bool is_chosen = settings_.engine.value_or(engine) == engine;
    return {.name = std::string(stage), .engine = engine, .left_out = is_chosen ? "" : "another engine was chosen"};
  }

  /// Going by the subject's cost.
  [[nodiscard]] double calls_for(const Allowance& allowance) const {
    const double budget = kBudget / cost_;
    const double in_time = budget * static_cast<double>(allowance.most_seconds) / kSecondsOfBudget;
    return std::max(allowance.share * budget, std::min(allowance.fewest_calls, in_time));
  }

  /// For a stage that can end after any history. An adapter's cost is measured briefly, before its runtime has warmed
  /// up and on a machine that may be busy, and that of a live C++ class is not measured at all. So such a stage gets
  /// all its calls and watches the clock, unless the run must be the same on any machine.
  [[nodiscard]] std::pair<double, std::optional<std::size_t>> calls_and_seconds(const Allowance& allowance) const {
    const Subject& subject = *target_.subject;
    const bool is_live_class = target_.replicas().forks && !subject.answers_in_json && shard_.count == 1;
    if (settings_.seconds || settings_.histories || !(subject.cost_is_measured || is_live_class)) {
      return {calls_for(allowance), {}};
    }
    return {std::max(calls_for(allowance), allowance.fewest_calls), allowance.most_seconds};
  }

  [[nodiscard]] double times_dearer() const { return target_.keeps_edits() ? kTimesMoreCallsToKeepEdits : 1; }

  Stage exhaustive_stage() {
    Stage stage = new_stage("exhaustive", Engine::exhaustive);
    const Alphabet::Width width{settings_.values};
    if (!stage.left_out.empty()) return stage;
    stage.left_out = Alphabet::obstacle(target_, width).value_or("");
    if (!stage.left_out.empty()) return settings_.engine || settings_.values ? throw Error(stage.left_out) : stage;

    const std::size_t branches = settings_.branches.value_or(kFewBranches);
    const Space space =
        space_of(target_, plan_.options, {settings_.model, branches, settings_.values, settings_.reduce});
    const std::size_t letters = Alphabet::size_for(target_, width);
    const double calls = calls_for(kExhaustive) * (settings_.engine ? kTimesMoreIfExhaustiveIsChosen : 1);
    stage.calls = whole(calls);
    stage.bounds = {.steps = settings_.steps, .branches = branches};
    if (settings_.engine && settings_.steps) {
      require_reachable_steps(space, letters, settings_, shard_);
    } else if (!settings_.engine || !settings_.seconds) {
      // Updates with more arguments leave more to probe.
      const double histories =
          calls / kCallsPerExhaustiveHistory / static_cast<double>(target_.vocabulary().most_parameters()) /
          (needs_whole_histories(target_, plan_.options) ? kTimesMoreCallsFromStart : 1) / times_dearer();
      const Forecast forecast(space, letters);
      const double part =
          settings_.engine || forecast.steps_within(histories) >= kStepsToMergeRivals ? 1 : kPartIfTooShort;
      stage.calls = whole(part * calls);
      stage.bounds.steps = std::min(forecast.steps_within(part * histories), settings_.steps.value_or(kMaxSteps));
    }
    plan_.scope.exhaustive = {.steps = stage.bounds.steps,
                              .branches = branches,
                              .updates = Alphabet::describe(target_, width),
                              .reduced = space.reduce,
                              .ignores_replicas = space.ignores.replicas,
                              .ignores_time_gaps = space.ignores.time_gaps,
                              .samples_probes = Alphabet(target_, width).samples_probes()};
    return stage;
  }

  Stage pair_stage(const std::string& family, std::size_t updates, const Allowance& allowance, double calls_each) {
    Stage stage{.name = family, .engine = Engine::exhaustive, .family = family};
    const PairSpace space{
        .updates = updates, .values = settings_.values, .steps_of_full_sync = target_.replicas().full_sync().size()};
    const std::size_t steps = std::min(kLongestStart + space.steps_after_start(), settings_.steps.value_or(kMaxSteps));
    if (settings_.engine) {
      stage.left_out = "it runs only if no engine is chosen";
    } else if (updates > 2 && target_.replicas().has_server) {
      stage.left_out = "its merges are between peers";
    } else if (plan_.options.branches < space.branches() || steps < space.steps_after_start()) {
      stage.left_out = "it needs " + std::to_string(space.branches()) + " branches and " +
                       std::to_string(space.steps_after_start()) + " steps";
    } else {
      stage.left_out = Alphabet::obstacle(target_, space.width()).value_or("");
    }
    if (!stage.left_out.empty()) return stage;
    auto [calls, seconds] = calls_and_seconds(allowance);
    if (settings_.histories) {
      // An author who asks for few histories wants a short check, so only its share may be larger than those.
      const double asked = static_cast<double>(*settings_.histories) * families().back()->calls_per_history;
      calls = std::min(calls, std::max(asked, calls_for({allowance.share})));
    }
    stage.calls = whole(calls);
    stage.seconds = seconds;
    stage.bounds = {whole(calls / calls_each), steps, space.branches()};
    plan_.scope.pairs = {Alphabet::describe(target_, space.width())};
    return stage;
  }

  /// A merge or upkeep that can see its replica must be tried as each one, so the closure engine then covers only so
  /// many branches. For a merge, those are the replicas that make updates, and one more as a source.
  [[nodiscard]] std::optional<std::size_t> branches_of_closure() const {
    if (target_.subject->merge_reads_replica) return settings_.branches.value_or(kFewBranches + 1);
    const bool upkeep_reads = target_.subject->upkeep_reads_replica && !target_.replicas().upkeep.empty();
    return upkeep_reads ? std::optional(plan_.options.branches) : std::nullopt;
  }

  [[nodiscard]] ClosureSpace closure_space(bool is_wide) const {
    return {.width = {settings_.values, !is_wide && !settings_.values},
            .replicas = settings_.branches.value_or(kFewBranches),
            .has_every_numbering = is_wide && !target_.ignores().replicas,
            .branches = branches_of_closure().value_or(0)};
  }

  Stage closure_stage() {
    Stage stage = new_stage("closure", Engine::closure);
    const bool is_required = settings_.engine || settings_.updates;
    auto& [deep, wide, limits] = plan_.closure = {closure_space(false), closure_space(true), {}};
    if (!stage.left_out.empty()) return stage;
    if (settings_.model != Model::criss_cross || settings_.fast_forward ||
        (!is_required && (settings_.steps || settings_.branches))) {
      stage.left_out = "it covers every merge in histories of any size, and the settings rule some of those out";
      return stage;
    }
    stage.left_out = Alphabet::obstacle(target_, wide.width).value_or("");
    if (!stage.left_out.empty()) return is_required ? throw Error(stage.left_out) : stage;
    require_reachable_updates(target_, deep, settings_, shard_);

    const double times = is_required ? kTimesMoreIfClosureIsChosen : 1;
    const double calls_if_quick = kBudget * kClosure.share * times;
    stage.calls = whole(calls_if_quick / cost_);
    limits = {.merges = static_cast<std::uint64_t>(calls_if_quick / kCallsPerExecution * kMergesPerExecution),
              .calls = whole(calls_for(kClosure) * times)};
    // Executions share most of their calls, so a slow subject loses fewer than its cost. But an adapter's own
    // specification is asked about each of them.
    const bool asks_each = target_.spec != nullptr && target_.spec->judges_merges;
    const double executions =
        calls_if_quick / kCallsPerExecution / (asks_each ? cost_ : std::sqrt(cost_)) / times_dearer();
    const std::size_t fewest =
        std::min(kFewestClosureUpdates, updates_within(target_, deep, executions * kTimesMoreForFewestUpdates));
    const std::size_t updates = settings_.updates.value_or(std::max(updates_within(target_, deep, executions), fewest));
    const bool runs_until_time = settings_.engine && settings_.seconds && !settings_.updates;
    const auto search_of = [&](const ClosureSpace& space, std::size_t bound) {
      return ClosureScope::Search{runs_until_time ? std::nullopt : std::optional(bound),
                                  Alphabet::describe(target_, space.width),
                                  space.has_every_numbering || target_.ignores().replicas || space.replicas == 1};
    };
    ClosureScope& scope = *(
        plan_.scope.closure = {
            .replicas = deep.replicas,
            .deep = search_of(deep, updates),
            .wide = search_of(wide, std::min(updates, updates_within(target_, wide, executions * kPartOfWideClosure))),
            .is_required = is_required,
            .by_keys = target_.subject->answers_in_json,
            .uses_ignores = target_.ignores().replicas,
            .samples_probes = Alphabet(target_, wide.width).samples_probes(),
            .branches = branches_of_closure()});
    if (scope.wide->operations == scope.deep.operations && scope.deep.has_every_numbering) scope.wide.reset();
    stage.bounds = {.branches = scope.branches, .updates = scope.deep.updates};
    stage.left_out = closure_obstacle(target_, plan_.options).value_or("");
    return stage;
  }

  [[nodiscard]] bool is_slow() const { return cost_ > kHighestQuickCost || target_.replicas().forks; }

  /// A stage for a family other than the last, with its share of the calls.
  [[nodiscard]] Stage family_stage(const Family& family, double calls, bool has_closure) const {
    Stage stage = new_stage(family.name, Engine::random);
    const double share = share_of(family, {target_.vocabulary(), target_.subject->identifies_states, is_slow()});
    if (settings_.engine == Engine::random) stage.left_out = "the random engine alone runs only plain histories";
    if (stage.left_out.empty() && share == 0) stage.left_out = "it is for another kind of subject";
    if (stage.left_out.empty() && plan_.options.branches < family.fewest_branches) {
      stage.left_out = "it needs " + std::to_string(family.fewest_branches) + " branches";
    }
    stage.bounds.histories = whole(share * calls / family.calls_per_history);
    stage.is_fallback = stage.left_out.empty() && family.has_few_updates && has_closure;
    return stage;
  }

  void add_random_stages(bool has_closure) {
    const Replicas& replicas = target_.replicas();
    const bool is_alone = !replicas.merges_decide_states() || !target_.subject->identifies_states;
    const auto [calls, seconds] = calls_and_seconds(is_alone ? kRandomAlone : kRandom);

    std::vector<Stage> stages;
    double calls_left = calls;
    std::uint64_t histories = 0;
    for (const Family* family : families().first(families().size() - 1)) {
      const Stage& stage = stages.emplace_back(family_stage(*family, calls, has_closure));
      if (!stage.always_runs()) continue;
      calls_left -= static_cast<double>(*stage.bounds.histories) * family->calls_per_history;
      histories += *stage.bounds.histories;
    }
    histories += whole(std::max(calls_left, 0.0) / families().back()->calls_per_history);
    stages.push_back(new_stage(families().back()->name, Engine::random));

    RandomScope scope{settings_.seed, settings_.histories || settings_.seconds ? settings_.histories : histories, 0,
                      plan_.options.branches};
    const bool is_chosen = stages.back().left_out.empty();

    // If the author asks for another number of histories, each family keeps its part of them.
    const std::uint64_t total = scope.histories.value_or(histories);
    std::uint64_t left = total;
    for (std::size_t index = 0; index < stages.size(); ++index) {
      Stage& stage = stages[index];
      const Family& family = *families()[index];
      const double part = static_cast<double>(stage.bounds.histories.value_or(0)) /
                          static_cast<double>(std::max<std::uint64_t>(histories, 1));
      const std::uint64_t count = family.share == nullptr ? left : part_of(total, part);
      if (stage.always_runs()) left -= count;
      if (count == 0 && stage.left_out.empty()) stage.left_out = "its part of the histories is less than one";
      stage.family = family.name;
      stage.seconds = seconds;
      const bool is_dear_if_long = is_slow() && !family.only_goes_forward && !family.has_few_updates;
      const std::size_t steps = settings_.steps.value_or(is_dear_if_long ? kStepsIfSlow : kDefaultSteps);
      stage.bounds = stage.left_out.empty() ? Extent{count, steps, scope.branches} : Extent{};
      scope.steps = std::max(scope.steps, stage.bounds.steps.value_or(0));
      stage.calls =
          stage.left_out.empty() ? whole(std::min(static_cast<double>(count) * family.calls_per_history, 1e18)) : 0;
      if (!scope.histories) stage.bounds.histories.reset();
      plan_.stages.push_back(stage);
    }
    if (is_chosen) plan_.scope.random = scope;
  }

  /// It takes at most a fifth of all calls, however few the settings leave to the other stages.
  [[nodiscard]] Stage trial_stage() const {
    Stage stage{.name = kTrial, .engine = Engine::exhaustive, .family = kPairs};
    const PairSpace pair{.steps_of_full_sync = target_.replicas().full_sync().size()};
    const std::size_t steps = std::min(kStepsIfSlow, settings_.steps.value_or(kMaxSteps));
    if (settings_.engine || shard_.count > 1) {
      stage.left_out = "it runs only if no engine is chosen, and not in shards";
    } else if (!keeps_edits_can_judge(target_)) {
      stage.left_out = "the subject has no query that it can judge";
    } else if (plan_.options.branches < pair.branches() || steps < pair.steps_after_start()) {
      stage.left_out = "the bounds leave no room to merge concurrent updates";
    }
    if (!stage.left_out.empty()) return stage;

    double others = 0;
    for (const Stage& other : plan_.stages) others += other.always_runs() ? static_cast<double>(other.calls) : 0;
    const auto [calls, seconds] = calls_and_seconds(kForTrial);
    const double allowed = std::min(calls, others * kMostOfTrial / (1 - kMostOfTrial));
    stage.calls = static_cast<std::uint64_t>(allowed);
    stage.seconds = seconds;
    stage.bounds = {whole(allowed / kCallsPerHistoryOfTrial), steps, std::min(kFewBranches, plan_.options.branches)};
    return stage;
  }

  const Target& target_;
  const Settings& settings_;
  const Shard& shard_;
  double cost_;
  Plan plan_;
};

}  // namespace

Plan plan_of(const Target& target, const Settings& settings, const Shard& shard) {
  return Planner(target, settings, shard).plan();
}

}  // namespace mrdt::detail
