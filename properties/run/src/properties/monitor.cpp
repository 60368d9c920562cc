// `spec`, for a specification that judges the answers of a whole history together. Its *monitor* is told of each step.

#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {
namespace {

/// A monitor knows only forks, updates and merges. So if the subject receives single updates, each one gets a branch of
/// its own there, and a receive is a merge from that branch. A server has a branch too, and clients are forked from one
/// that never changes.
class MonitorCheck final : public PropertyCheck {
 public:
  explicit MonitorCheck(const Target& target)
      : PropertyCheck({.property = Property::spec, .is_listed = false, .follows_histories = true}),
        target_(target),
        read_(bare_queries(target.vocabulary()).front()) {}

  void restart() override {
    monitor_ = target_.spec->monitor();
    branches_ = {0};
    updates_.clear();
    forks_ = 0;
    if (!target_.replicas().has_server) return;
    unchanged_ = fork(0);
    server_ = fork(0);
  }

  void follow(const Step& step, const oracle::detail::Cut& /*seen*/) override {
    switch (step.kind) {
      case Step::Kind::fork:
        return branches_.push_back(fork(number_of(step.source)));
      case Step::Kind::update:
        monitor_->update(number_of(step.branch), step.call->shape->type, step.call->typed.get());
        if (target_.replicas().receives) updates_.push_back(fork(number_of(step.branch)));
        return;
      case Step::Kind::merge:
        return monitor_->merge(number_of(step.branch), number_of(step.source));
      case Step::Kind::receive:
        return monitor_->merge(number_of(step.branch), updates_[step.time - 1]);
      case Step::Kind::exchange:
        if (step.way->sends()) monitor_->merge(server_, number_of(step.branch));
        if (step.way->fetches()) monitor_->merge(number_of(step.branch), server_);
        return;
      case Step::Kind::upkeep:
      case Step::Kind::query:
        return;
    }
  }

  [[nodiscard]] bool gave_up() const override { return monitor_->gave_up(); }

  /// A swapped merge is no version of the history that was followed.
  bool holds(Judge& judge, const Inspection& what) override {
    return holds_without_probes(judge, what.state, !what.state.site.swapped);
  }

  bool holds_without_probes(Judge& judge, const State& state, bool may_ask) override {
    if (!may_ask) return true;
    judge.focus = {state.site, &read_};
    const Value answer = judge.executor.query(state.slot, *read_);
    const std::optional<std::string> objection = monitor_->objection(number_of(state.site.branch), answer);
    return !objection || judge.fail_answer(Property::spec, answer, "but " + *objection);
  }

 private:
  /// Both numbers are the monitor's.
  Replica fork(Replica source) {
    monitor_->fork(source);
    return ++forks_;
  }

  Replica number_of(Replica branch) {
    while (branches_.size() <= branch) branches_.push_back(fork(unchanged_));
    return branches_[branch];
  }

  Target target_;
  CallPtr read_;
  std::unique_ptr<oracle::detail::Monitor> monitor_;
  /// The monitor's numbers, by branch and by time.
  std::vector<Replica> branches_;
  std::vector<Replica> updates_;
  Replica server_ = 0;
  Replica unchanged_ = 0;
  Replica forks_ = 0;
};

}  // namespace

std::unique_ptr<PropertyCheck> monitor_check(const Target& target, const RunOptions& /*options*/) {
  return target.is_monitored() ? std::make_unique<MonitorCheck>(target) : nullptr;
}

}  // namespace mrdt::detail
