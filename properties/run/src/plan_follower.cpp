#include "mrdt/detail/run/plan_follower.hpp"

namespace mrdt::detail {

std::optional<Step> PlanFollower::next(Step step, const Branches& branches, const Fit& fit) {
  const VersionGraph& graph = branches.graph();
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
  if (!target.vocabulary().has_fitted_shapes && !target.replicas().receives) return planned;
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
