#pragma once

#include <memory>
#include <vector>
#include "mrdt/detail/history/step.hpp"
#include "mrdt/oracle/detail/monitor.hpp"

namespace mrdt::detail {

/// Tells a monitor of each step. A monitor knows only forks, updates and merges. So if the subject receives single
/// updates, each one gets a branch of its own there, and a receive is a merge from that branch.
class MonitorFeed {
 public:
  MonitorFeed(std::unique_ptr<oracle::detail::Monitor> monitor, bool receives)
      : monitor_(std::move(monitor)), receives_(receives) {}

  void follow(const Step& step) {
    switch (step.kind) {
      case Step::Kind::fork:
        return branches_.push_back(fork(step.source));
      case Step::Kind::update:
        monitor_->update(branches_[step.branch], step.call->shape->type, step.call->typed.get());
        if (receives_) updates_.push_back(fork(step.branch));
        return;
      case Step::Kind::merge:
        return monitor_->merge(branches_[step.branch], branches_[step.source]);
      case Step::Kind::receive:
        return monitor_->merge(branches_[step.branch], updates_[step.time - 1]);
      case Step::Kind::upkeep:
      case Step::Kind::query:
        return;
    }
  }

  std::optional<std::string> objection(Replica branch, const Value& answer) {
    return monitor_->objection(branches_[branch], answer);
  }

  [[nodiscard]] bool gave_up() const { return monitor_->gave_up(); }

 private:
  Replica fork(Replica source) {
    monitor_->fork(branches_[source]);
    return static_cast<Replica>(branches_.size() + updates_.size());
  }

  std::unique_ptr<oracle::detail::Monitor> monitor_;
  bool receives_;
  /// The monitor's numbers, by branch and by time.
  std::vector<Replica> branches_{0};
  std::vector<Replica> updates_;
};

}  // namespace mrdt::detail
