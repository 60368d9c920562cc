#include "model_search.hpp"
#include "never_ran.hpp"

namespace mrdt::detail {
namespace {

/// One of the two searches, at work.
struct Climb {
  ClosureSpace space;
  std::size_t bound;
  std::optional<std::size_t>& reached;
  ClosureLimits limits;

  [[nodiscard]] std::size_t next() const { return reached ? *reached + 1 : 0; }
  /// Withdraws the claim on this many updates or more.
  void stay_below(std::size_t updates) const {
    reached = updates == 0 ? std::nullopt : std::min(reached, std::optional(updates - 1));
  }
};

/// The deep search and the wide one. A bound that the settings ask for, in updates or in time, has no other limits.
std::pair<Climb, Climb> climbs_of(const ModelSearch& search, Evidence& evidence) {
  const ClosurePlan& plan = search.plan.closure;
  const ClosureScope& scope = *search.plan.scope.closure;
  const ClosureLimits limits = scope.deep.updates ? plan.limits : ClosureLimits{};
  return {{plan.deep, scope.deep.updates.value_or(kMaxClosureUpdates), evidence.closure_updates,
           search.settings.updates ? ClosureLimits{} : limits},
          {plan.wide, scope.wide ? scope.wide->updates.value_or(kMaxClosureUpdates) : 0, evidence.wide_closure_updates,
           limits}};
}

/// The wide search stays behind the deep one, and takes a step when that costs far less than the deep one's next.
bool is_turn_of_wide(const Target& target, const Climb& wide, const Climb& deep) {
  if (wide.next() > wide.bound || wide.next() >= deep.next()) return false;
  return deep.next() > deep.bound ||
         2 * count_executions(target, wide.space, wide.next()) < count_executions(target, deep.space, deep.next());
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

ClosureResult run_closure_stage(const ModelSearch& search, Evidence& evidence) {
  const auto& [target, settings, plan, control, model, failed_at, failed_in] = search;
  const ClosureScope& scope = *plan.scope.closure;
  auto [deep, wide] = climbs_of(search, evidence);
  ClosureSearch deep_search(target, plan.options, control);
  ClosureSearch wide_search(target, plan.options, control);
  ClosureResult result;
  // With the same operations, the wide search builds on the calls of the deep one.
  const bool shares_calls = scope.wide && scope.wide->operations == scope.deep.operations;
  std::string doubt;
  OperationsSeen operations;
  ShapeSet ran_in_deep_search;

  while (result.obstacle.empty() && !result.failure && !result.cut_short) {
    const bool widens = scope.wide && is_turn_of_wide(target, wide, deep);
    if (!widens && deep.next() > deep.bound) break;
    Climb& climb = widens ? wide : deep;
    const std::size_t updates = climb.next();
    ClosureSearch& engine = widens && !shares_calls ? wide_search : deep_search;
    if (&engine == &deep_search) climb.space.width = deep.space.width;
    result = engine.run(climb.space, updates, climb.limits);
    evidence.closure.add(result.tally);
    if (doubt.empty()) doubt = result.doubt;
    if (result.failure) {
      deep.stay_below(updates);
      result.obstacle.clear();
    } else if (result.exceeded_limits) {
      climb.bound = std::max<std::size_t>(updates, 1) - 1;
    } else if (!result.cut_short) {
      climb.reached = updates;
      operations.add(result.operations);
      if (!widens) ran_in_deep_search.add(result.operations.ran);
    }
  }
  result.operations = std::move(operations);
  evidence.closure_obstacle = doubt.empty() ? result.obstacle : doubt;
  settle_claim(target, ran_in_deep_search, deep.space, evidence);
  return result;
}

}  // namespace mrdt::detail
