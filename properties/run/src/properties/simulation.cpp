// `simulation`: each state is in the author's relation with its events.

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {
namespace {

struct SimulationCheck final : PropertyCheck {
  SimulationCheck() : PropertyCheck({.property = Property::simulation}) {}

  bool holds(Judge& judge, const Inspection& what) override {
    judge.focus = {what.state.site};
    try {
      return judge.executor.simulates(what.state.slot, what.events) ||
             judge.fail({.property = Property::simulation,
                         .message = "the last state is not in the simulation relation with its events"});
    } catch (const Crash& crash) {
      return judge.fail({.property = Property::simulation,
                         .message = "on the last state, the simulation relation " + printable(crash.what),
                         .crash = crash});
    }
  }
};

}  // namespace

std::unique_ptr<PropertyCheck> simulation_check(const Target& target, const RunOptions& options) {
  return options.simulation && target.subject->has_simulation ? std::make_unique<SimulationCheck>() : nullptr;
}

}  // namespace mrdt::detail
