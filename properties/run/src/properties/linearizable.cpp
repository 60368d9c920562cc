// `linearizable`: each version answers as some order of its events does.

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"
#include "mrdt/detail/run/linearizer.hpp"

namespace mrdt::detail {
namespace {

class LinearizableCheck final : public PropertyCheck {
 public:
  explicit LinearizableCheck(const Target& target)
      : PropertyCheck({.property = Property::linearizable, .follows_histories = true, .reruns_subject = true}),
        linearizer_(target) {}

  void restart() override { linearizer_.restart(); }
  void follow(const Step& step, const oracle::detail::Cut& seen) override { linearizer_.follow(step, seen); }
  [[nodiscard]] bool gave_up() const override { return linearizer_.gave_up(); }

  bool holds(Judge& judge, const Inspection& what) override {
    const State& state = what.state;
    if (state.site.swapped) return true;  // it is no version of the history that was followed
    judge.focus = {state.site};
    const auto mismatch = linearizer_.find_order(state.site.branch, judge.executor, state.slot, what.probes);
    if (!mismatch) return true;
    judge.focus = {state.site, &mismatch->call, mismatch->repeats};
    return judge.fail_answer(Property::linearizable, mismatch->actual,
                             "and no order of its events answers as this version does; that of their times gives " +
                                 readable(mismatch->in_time_order));
  }

 private:
  Linearizer linearizer_;
};

}  // namespace

std::unique_ptr<PropertyCheck> linearizable_check(const Target& target, const RunOptions& options) {
  if (!options.requested.has(Property::linearizable)) return nullptr;
  const std::string subject = in_quotes(target.subject->name);
  if (target.replicas().forks || target.replicas().receives) {
    throw Error("linearizable applies the updates of all replicas to one state, and " + subject +
                " declares forks or receives; the specification keeps-edits can judge it");
  }
  if (target.replicas().has_server || target.replicas().has_clock) {
    throw Error("linearizable knows no server and no clock, and " + subject +
                " declares one; the specification keeps-edits can judge it");
  }
  if (target.vocabulary().asks_state) {
    throw Error("linearizable applies the updates in other orders, but " + subject +
                " takes arguments from its state; the specification keeps-edits can judge it");
  }
  if (!target.subject->gives_answers()) {
    throw Error("linearizable compares answers, and no operation of " + subject + " returns a value");
  }
  return std::make_unique<LinearizableCheck>(target);
}

}  // namespace mrdt::detail
