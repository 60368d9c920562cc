// `invariant`: every state passes the subject's own test of its structure.

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {
namespace {

struct InvariantCheck final : PropertyCheck {
  using PropertyCheck::PropertyCheck;

  bool holds(Judge& judge, const Inspection& what) override { return holds_without_probes(judge, what.state, true); }

  bool holds_without_probes(Judge& judge, const State& state, bool /*may_ask*/) override {
    judge.focus = {state.site};
    const std::optional<std::string> why = judge.executor.broken_invariant(state.slot);
    return !why || judge.fail({.property = Property::invariant,
                               .message = "the state breaks its invariant: " + printable(*why, 400)});
  }
};

}  // namespace

std::unique_ptr<PropertyCheck> invariant_check(const Target& target, const RunOptions& /*options*/) {
  if (!target.subject->has_invariant) return nullptr;
  return std::make_unique<InvariantCheck>(
      PropertyCheck::Traits{.property = Property::invariant, .is_listed = !target.subject->invariant_is_undeclared});
}

}  // namespace mrdt::detail
