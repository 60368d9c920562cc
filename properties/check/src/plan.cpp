// The budget of a check, and the stages that it buys. docs/performance.md has the measurements behind these numbers.

#include "mrdt/detail/check/plan.hpp"

#include <cmath>

#include "mrdt/detail/exhaustive/forecast.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "validate.hpp"

namespace mrdt::detail {
namespace {

/// The budget, in calls of cost 1. Those are a few seconds of work, whatever a call of the subject costs.
constexpr double kBudget = 5'000'000;

/// What an engine gets of the budget, and what it buys with that.
struct Allowance {
  double share;
  /// For one history, or for one execution of the closure engine.
  double calls_each;
  /// An author who chooses the engine is willing to wait longer for it.
  double times_if_chosen;
};
constexpr Allowance kExhaustive{0.24, 3, 12.5};
constexpr Allowance kClosure{0.26, 1'300'000.0 / 60'000, 30};
constexpr double kShareOfRandom = 0.5;

/// A slow subject still gets this many random calls, if that takes no more than `kMostOverrun` budgets. With one right
/// answer for each query, faults show sooner, so it gets only a part of them.
constexpr double kFewestRandomCalls = 300'000;
constexpr double kMostOverrun = 5;
constexpr double kPartWithRightAnswers = 0.4;
/// One long history could take a subject with a higher cost as long as all the others. So could a live one, which makes
/// each earlier state again by replaying the steps before it.
constexpr double kHighestCostForLongHistories = 20;
constexpr double kReplaysOfLiveSubject = 10;
constexpr std::size_t kStepsIfSlow = 48;

/// For the exhaustive and closure engines.
constexpr std::size_t kFewBranches = 3;
/// An exhaustive history that is run from its start shares no calls with its neighbours.
constexpr double kTimesMoreCallsFromStart = 4;
/// An engine may exceed its allowance by these factors, to reach a bound at which concurrent updates merge.
constexpr double kTimesMoreToMerge = 3;
constexpr std::size_t kFewestClosureUpdates = 3;
constexpr double kTimesMoreForFewestUpdates = 8;
constexpr double kPartOfWideClosure = 14.0 / 60;
/// The closure engine gives up a number of updates that takes far more merges or calls than it has executions.
constexpr double kMergesPerExecution = 1'000;
constexpr double kFewestClosureCalls = 50'000;

std::uint64_t whole(double number) { return static_cast<std::uint64_t>(std::round(number)); }

class Planner {
 public:
  Planner(const Target& target, const Settings& settings, const Shard& shard)
      : target_(target), settings_(settings), shard_(shard), cost_(target.subject->cost) {}

  Plan plan() && {
    validate(settings_, shard_);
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
                   .upkeep = names_of(target_.replicas().upkeep),
                   .has_queries_with_arguments = std::any_of(shapes.begin(), shapes.end(), takes_arguments)};
    plan_.stages = {exhaustive_stage(), closure_stage()};
    add_random_stages();
    return std::move(plan_);
  }

 private:
  [[nodiscard]] Stage new_stage(std::string_view stage, Engine engine) const {
    const bool is_chosen = settings_.engine.value_or(engine) == engine;
    return {.name = std::string(stage), .engine = engine, .left_out = is_chosen ? "" : "another engine was chosen"};
  }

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
    const double calls = kBudget / cost_ * kExhaustive.share * (settings_.engine ? kExhaustive.times_if_chosen : 1);
    stage.calls = whole(calls);
    stage.bounds = {.steps = settings_.steps, .branches = branches};
    if (settings_.engine && settings_.steps) {
      require_reachable_steps(space, letters, settings_, shard_);
    } else if (!settings_.engine || !settings_.seconds) {
      // Updates with more arguments leave more to probe.
      const double histories = calls / kExhaustive.calls_each /
                               static_cast<double>(target_.vocabulary().most_parameters()) /
                               (needs_whole_histories(target_, plan_.options) ? kTimesMoreCallsFromStart : 1);
      const Forecast forecast(space, letters);
      const std::size_t to_merge = std::min(kStepsToMergeRivals, forecast.steps_within(histories * kTimesMoreToMerge));
      stage.bounds.steps =
          std::min(std::max(forecast.steps_within(histories), to_merge), settings_.steps.value_or(kMaxSteps));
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

    const double calls_if_quick = kBudget * kClosure.share * (is_required ? kClosure.times_if_chosen : 1);
    stage.calls = whole(calls_if_quick / cost_);
    limits = {.merges = static_cast<std::uint64_t>(calls_if_quick / kClosure.calls_each * kMergesPerExecution),
              .calls = static_cast<std::uint64_t>(calls_if_quick /
                                                  std::min(cost_, kBudget * kClosure.share / kFewestClosureCalls))};
    // Executions share most of their calls, so a slow subject loses fewer than its cost. But an adapter's own
    // specification is asked about each of them.
    const bool asks_each = target_.spec != nullptr && target_.spec->judges_merges;
    const double executions = calls_if_quick / kClosure.calls_each / (asks_each ? cost_ : std::sqrt(cost_));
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

  /// A stage for a family other than the last, with its share of the calls.
  [[nodiscard]] Stage family_stage(const Family& family, double calls, bool has_closure) const {
    Stage stage = new_stage(family.name, Engine::random);
    const double share = family.share(target_.vocabulary(), target_.subject->identifies_states);
    if (settings_.engine == Engine::random) stage.left_out = "the random engine alone runs only plain histories";
    if (stage.left_out.empty() && share == 0) stage.left_out = "other stages cover its histories for such a subject";
    if (stage.left_out.empty() && plan_.options.branches < family.fewest_branches) {
      stage.left_out = "it needs " + std::to_string(family.fewest_branches) + " branches";
    }
    stage.bounds.histories = std::min(whole(share * calls / family.calls_per_history), family.most_histories);
    stage.is_fallback = stage.left_out.empty() && family.has_few_updates && has_closure;
    return stage;
  }

  void add_random_stages() {
    const double fewest = std::min(kFewestRandomCalls, kMostOverrun * kBudget / cost_) *
                          (target_.determines_answers() ? kPartWithRightAnswers : 1);
    const double calls = std::max(kShareOfRandom * kBudget / cost_, fewest);
    const Stage& closure = plan_.stages.back();
    const bool has_closure = closure.always_runs() && closure.bounds.updates >= kFewUpdates;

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

    const bool is_slow = cost_ * (target_.replicas().forks ? kReplaysOfLiveSubject : 1) > kHighestCostForLongHistories;
    const RandomScope scope{settings_.seed, settings_.histories || settings_.seconds ? settings_.histories : histories,
                            settings_.steps.value_or(is_slow ? kStepsIfSlow : kDefaultSteps), plan_.options.branches};
    if (stages.back().left_out.empty()) plan_.scope.random = scope;

    // If the author asks for fewer histories, each family keeps its part of them. Any more go to the last family.
    const std::uint64_t total = scope.histories.value_or(histories);
    std::uint64_t left = total;
    for (std::size_t index = 0; index < stages.size(); ++index) {
      Stage& stage = stages[index];
      const Family& family = *families()[index];
      const std::uint64_t count = family.share == nullptr ? left
                                                          : *stage.bounds.histories * std::min(total, histories) /
                                                                std::max<std::uint64_t>(histories, 1);
      if (stage.always_runs()) left -= count;
      if (count == 0 && stage.left_out.empty()) stage.left_out = "its part of the histories is less than one";
      stage.family = family.name;
      stage.bounds = stage.left_out.empty() ? Extent{count, scope.steps, scope.branches} : Extent{};
      stage.calls =
          stage.left_out.empty() ? whole(std::min(static_cast<double>(count) * family.calls_per_history, 1e18)) : 0;
      plan_.stages.push_back(stage);
    }
    if (!scope.histories) plan_.stages.back().bounds.histories.reset();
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
