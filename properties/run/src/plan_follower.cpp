#include "mrdt/detail/run/plan_follower.hpp"
#include <algorithm>

namespace mrdt::detail {

/// A written history numbers its clients as it names them, and has neither queries nor refused updates. So those steps
/// must not use up a number here.
bool PlanFollower::renumber_client(Step& step, const VersionGraph& graph) {
  if (std::exchange(update_named_last_client_, false)) {
    const auto last = static_cast<Replica>(clients_.size() - 1);
    if (last >= graph.branches() || graph.head(last) == 0) clients_.pop_back();
  }
  const auto number = static_cast<Replica>(std::find(clients_.begin(), clients_.end(), step.branch) - clients_.begin());
  if (number == clients_.size()) {
    if (!step.counts()) return false;
    clients_.push_back(step.branch);
    update_named_last_client_ = step.makes_event();
  }
  step.branch = number;
  return true;
}

std::optional<Step> PlanFollower::next(Step step, const Branches& branches, const Fit& fit) {
  const VersionGraph& graph = branches.graph();
  if (replicas_.has_server && !renumber_client(step, graph)) return std::nullopt;
  const std::size_t now = graph.updates().size();
  if (step.makes_event()) time_before_.push_back(now);
  if (step.delivers()) {
    if (step.time > time_before_.size()) return std::nullopt;
    const std::size_t time_after = step.time < time_before_.size() ? time_before_[step.time] : now;
    if (time_after == time_before_[step.time - 1]) return std::nullopt;
    step.time = static_cast<std::uint32_t>(time_after);
  }
  if (replicas_.receives && branches.gaps().obstacle(graph, step)) {
    has_ended_ = step.makes_branch();
    return std::nullopt;
  }
  if (step.merges()) {
    // No state has just the events that a branch with a gap shares with another, so such a merge has no right base.
    if (replicas_.has_base && branches.gaps().has_gap(step.branch)) return std::nullopt;
    if (model_ != Model::criss_cross && graph.model(graph.head(step.branch), graph.head(step.source)) > model_) {
      return std::nullopt;
    }
  }
  Offers offers{nullptr, used_values_};
  if (step.has_call() && step.call->shape->is_fitted && (step.call = fit(step, offers)) == nullptr) return std::nullopt;
  return step;
}

History as_taken(const Target& target, const History& planned, bool fast_forward) {
  if (!target.vocabulary().has_fitted_shapes && !target.replicas().receives && !target.replicas().has_server) {
    return planned;
  }
  Executor executor(target);
  Branches branches(executor, fast_forward);
  PlanFollower follower(target.replicas(), Model::criss_cross);
  const PlanFollower::Fit fit = [&](const Step& step, Offers& offers) {
    const auto ask = [&](const CallPtr& query) { return executor.query(branches.head_slot(step.branch), *query); };
    return fitted(step.call, target.vocabulary(), ask, offers);
  };
  History taken;
  const auto run = [&] {
    taken.clear();
    follower.restart();
    branches.start();
    for (auto step = planned.begin(); step != planned.end() && !follower.has_ended(); ++step) {
      if (std::optional<Step> next = follower.next(*step, branches, fit)) {
        branches.take(taken.emplace_back(std::move(*next)));
      }
    }
  };
  try {
    Scouting::run(run);
  } catch (const Crash&) {
    return taken;
  }
  return taken;
}

}  // namespace mrdt::detail
