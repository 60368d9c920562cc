#include "closure_plan.hpp"
#include <cmath>
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "never_ran.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kDefaultReplicas = 3;

/// The most executions of the last step of each search.
struct Allowance {
  double deep;
  double wide;
};

// bench/mutants.cpp shows what these buy. An adapter's time goes to its distinct calls, and a C++ type's to its
// executions.
constexpr Allowance kInProcess{60'000, 14'000};
constexpr Allowance kAdapter{8'000, 8'000};
constexpr Allowance kVerySlowAdapter{2'500, 300};
constexpr double kTimesMoreAlone = 30;
// Many operations must not leave a type with fewer updates than this, unless that is far beyond the allowance.
constexpr std::size_t kFewestUpdates = 3;
constexpr double kTimesMoreForFewest = 8;
// A step with many more merges or calls than its executions suggest is given up.
constexpr double kMergesPerExecution = 1'000;
constexpr double kCallsOfAdapter = 1'000'000;
constexpr double kMostExecutionsPerShard = 1e12;

/// A merge or upkeep that can see its replica must be tried as each one, so the engine then covers only so many
/// branches. A merge has a source too, and so gets just one branch more than make updates.
std::optional<std::size_t> branches_covered(const Target& target, const Settings& settings) {
  if (target.subject->merge_reads_replica) return settings.branches.value_or(kDefaultReplicas + 1);
  if (target.subject->upkeep_reads_replica && !target.replicas().upkeep.empty()) {
    return settings.branches.value_or(kDefaultBranches);
  }
  return std::nullopt;
}

ClosureSpace space_for(const Target& target, const Settings& settings, bool is_wide) {
  return {.width = {settings.values, !is_wide && !settings.values},
          .replicas = settings.branches.value_or(kDefaultReplicas),
          .has_every_numbering = is_wide && !target.ignores().replicas,
          .branches = branches_covered(target, settings).value_or(0)};
}

double executions_of(const Target& target, const ClosureSpace& space, std::size_t updates) {
  return count_executions(updates, space.replicas, space.has_every_numbering) *
         std::pow(Alphabet::size_for(target, space.width), updates);
}

std::size_t updates_within(const Target& target, const ClosureSpace& space, double executions) {
  std::size_t updates = 0;
  while (updates < kMaxClosureUpdates && executions_of(target, space, updates + 1) <= executions) ++updates;
  return updates;
}

Allowance allowance_of(const Target& target, const Settings& settings) {
  const Subject& subject = *target.subject;
  // An adapter's own specification takes a round trip for each new question.
  const bool waits = subject.budget.is_very_slow || (target.spec != nullptr && target.spec->judges_merges);
  const Allowance usual = !subject.answers_in_json ? kInProcess : waits ? kVerySlowAdapter : kAdapter;
  const double times = settings.engine || settings.updates ? kTimesMoreAlone : 1;
  return {usual.deep * times, usual.wide * times};
}

void require_reachable(const Target& target, const ClosureSpace& space, const Settings& settings, const Shard& shard) {
  const std::size_t most = updates_within(target, space, kMostExecutionsPerShard * static_cast<double>(shard.count));
  if (!settings.updates || settings.seconds || *settings.updates <= most) return;
  throw Error("the closure engine would take months for " + counted(*settings.updates, "update", "updates") +
              ". For a quick subject, " + std::to_string(updates_within(target, space, 1e7)) + " take seconds and " +
              std::to_string(most) + " take days. Or give --time, and it reports how far it came.");
}

/// The engine covers every merge, in histories of any length. So it could report a failure that these settings rule
/// out.
bool is_beyond_settings(const Settings& settings) {
  return settings.model != Model::criss_cross || settings.fast_forward ||
         (!settings.engine && !settings.updates && (settings.steps || settings.branches));
}

/// One of the two searches, at work.
struct Climb {
  ClosureSpace space;
  std::size_t bound;
  std::optional<std::size_t>& reached;
  bool has_limits;

  [[nodiscard]] std::size_t next() const { return reached ? *reached + 1 : 0; }
  /// Withdraws the claim on this many updates or more.
  void stay_below(std::size_t updates) const {
    reached = updates == 0 ? std::nullopt : std::min(reached, std::optional(updates - 1));
  }
};

/// The wide search stays behind the deep one, and takes a step when that costs far less than the deep one's next.
bool is_turn_of_wide(const SearchPlan& plan, const Climb& wide, const Climb& deep) {
  const Target& target = plan.target;
  if (!plan.scope.closure->wide || wide.next() > wide.bound || wide.next() >= deep.next()) return false;
  return deep.next() > deep.bound ||
         2 * executions_of(target, wide.space, wide.next()) < executions_of(target, deep.space, deep.next());
}

ClosureLimits limits_of(const SearchPlan& plan, const Climb& climb) {
  if (!climb.has_limits) return {};
  const double executions = allowance_of(plan.target, plan.settings).deep;
  ClosureLimits limits{.merges =
                           static_cast<std::uint64_t>(std::max(executions, kInProcess.deep) * kMergesPerExecution)};
  if (plan.target.subject->answers_in_json) {
    limits.calls = static_cast<std::uint64_t>(kCallsOfAdapter * std::max(plan.target.subject->budget.share, 0.05) *
                                              std::max(executions / kAdapter.deep, 1.0));
  }
  return limits;
}

/// After an obstacle, the engine claims nothing. Otherwise its claim names the updates that never ran.
void settle_claim(const Target& target, const ShapeSet& ran, const ClosureSpace& deep, Evidence& evidence) {
  if (!evidence.closure_obstacle.empty()) evidence.closure_updates.reset();
  if (evidence.closure_updates) {
    evidence.never_ran.in_closure = never_ran(target, ran, deep.width.has_one_element);
  } else {
    evidence.wide_closure_updates.reset();
    evidence.closure = {};
  }
}

}  // namespace

std::optional<ClosureScope> closure_scope(const Target& target, const Settings& settings, const Shard& shard) {
  if (settings.engine.value_or(Engine::closure) != Engine::closure || is_beyond_settings(settings)) return std::nullopt;
  const bool is_required = settings.engine || settings.updates;
  const ClosureSpace deep = space_for(target, settings, false);
  const ClosureSpace wide = space_for(target, settings, true);
  if (const std::optional<std::string> obstacle = Alphabet::obstacle(target, wide.width)) {
    if (is_required) throw Error(*obstacle);
    return std::nullopt;
  }
  require_reachable(target, deep, settings, shard);

  const Allowance allowance = allowance_of(target, settings);
  const bool runs_until_time = settings.engine && settings.seconds && !settings.updates;
  const std::size_t fewest =
      std::min(kFewestUpdates, updates_within(target, deep, allowance.deep * kTimesMoreForFewest));
  const std::size_t updates = settings.updates.value_or(std::max(updates_within(target, deep, allowance.deep), fewest));
  const auto search_of = [&](const ClosureSpace& space, std::size_t bound) {
    return ClosureScope::Search{runs_until_time ? std::nullopt : std::optional(bound),
                                Alphabet::describe(target, space.width),
                                space.has_every_numbering || target.ignores().replicas || space.replicas == 1};
  };
  ClosureScope scope{.replicas = deep.replicas,
                     .deep = search_of(deep, updates),
                     .wide = search_of(wide, std::min(updates, updates_within(target, wide, allowance.wide))),
                     .is_required = is_required,
                     .by_keys = target.subject->answers_in_json,
                     .uses_ignores = target.ignores().replicas,
                     .samples_probes = Alphabet(target, wide.width).samples_probes(),
                     .branches = branches_covered(target, settings)};
  if (scope.wide->operations == scope.deep.operations && scope.deep.has_every_numbering) scope.wide.reset();
  return scope;
}

ClosureResult search_closure(const SearchPlan& plan, const SearchControl& control, Evidence& evidence) {
  const ClosureScope& scope = *plan.scope.closure;
  ClosureResult result;
  result.obstacle = plan.closure_obstacle.value_or("");
  const bool is_timed = !scope.deep.updates;
  Climb deep{space_for(plan.target, plan.settings, false), scope.deep.updates.value_or(kMaxClosureUpdates),
             evidence.closure_updates, !plan.settings.updates && !is_timed};
  Climb wide{space_for(plan.target, plan.settings, true),
             scope.wide ? scope.wide->updates.value_or(kMaxClosureUpdates) : 0, evidence.wide_closure_updates,
             !is_timed};
  ClosureSearch deep_search(plan.target, plan.options, control);
  ClosureSearch wide_search(plan.target, plan.options, control);
  // With the same operations, the wide search builds on the calls of the deep one.
  const bool shares_calls = scope.wide && scope.wide->operations == scope.deep.operations;
  std::string doubt;
  ShapeSet ran;
  ShapeSet ran_in_deep_search;

  while (result.obstacle.empty() && !result.failure && !result.cut_short) {
    const bool widens = is_turn_of_wide(plan, wide, deep);
    if (!widens && deep.next() > deep.bound) break;
    Climb& climb = widens ? wide : deep;
    const std::size_t updates = climb.next();
    ClosureSearch& search = widens && !shares_calls ? wide_search : deep_search;
    if (&search == &deep_search) climb.space.width = deep.space.width;
    result = search.run(climb.space, updates, limits_of(plan, climb));
    evidence.closure.add(result.tally);
    if (doubt.empty()) doubt = result.doubt;
    if (result.failure) {
      deep.stay_below(updates);
      result.obstacle.clear();
    } else if (result.exceeded_limits) {
      climb.bound = std::max<std::size_t>(updates, 1) - 1;
    } else if (!result.cut_short) {
      climb.reached = updates;
      ran.add(result.ran);
      if (!widens) ran_in_deep_search.add(result.ran);
    }
  }
  result.ran = std::move(ran);
  evidence.closure_obstacle = doubt.empty() ? result.obstacle : doubt;
  settle_claim(plan.target, ran_in_deep_search, deep.space, evidence);
  return result;
}

}  // namespace mrdt::detail
