// `strict-convergence`: states with the same events are `==`.

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {
namespace {

struct StrictConvergenceCheck final : PropertyCheck {
  StrictConvergenceCheck() : PropertyCheck({.property = Property::strict_convergence, .needs_twins = true}) {}

  bool holds(Judge& judge, const Inspection& what) override {
    judge.focus = {what.state.site};
    if (!what.twin || judge.executor.equal(what.twin->slot, what.state.slot)) return true;
    const auto shown = [&](const State& state) { return printable(judge.executor.show(state.slot), 200); };
    return judge.fail(
        {.property = Property::strict_convergence,
         .message = "two versions with the same events are not ==: " + shown(*what.twin) + " and " + shown(what.state)},
        what.twin->site);
  }
};

}  // namespace

std::unique_ptr<PropertyCheck> strict_convergence_check(const Target& target, const RunOptions& options) {
  if (!options.requested.has(Property::strict_convergence)) return nullptr;
  const std::string subject = in_quotes(target.subject->name);
  if (!target.subject->has_equality) {
    throw Error("strict convergence compares states, and " + subject +
                " has no operator==. Only a C++ type can have one");
  }
  if (target.replicas().settles) {
    throw Error("strict convergence compares states before they settle, and " + subject + " declares settles");
  }
  return std::make_unique<StrictConvergenceCheck>();
}

}  // namespace mrdt::detail
