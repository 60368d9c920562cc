#include "serial_runs.hpp"

#include <algorithm>

namespace mrdt::detail {

using oracle::detail::UpdateSet;

bool SerialRuns::make(Times times, const std::function<bool(const SerialRun&)>& is_enough) {
  times_ = times;
  is_enough_ = &is_enough;
  std::size_t orders = 0;
  count_orders(0, orders);
  // Most versions of a sound subject answer as the first run does, so that is worth making even if the rest are not.
  most_runs_ = orders > kMostRuns ? 1 : kMostRuns;
  lack_ = orders > kMostRuns ? std::optional(NoOpinion::too_large) : std::nullopt;
  was_enough_ = false;
  run_.clear();
  runs_.clear();
  extend(states_.initial(), 0);
  return was_enough_;
}

bool SerialRuns::is_ready(std::size_t event, UpdateSet done) const {
  return (done >> event & 1U) == 0 && (events_[event].sees & ~done) == 0;
}

void SerialRuns::count_orders(UpdateSet done, std::size_t& count) const {
  if (done + 1 == UpdateSet{1} << events_.size()) ++count;
  for (std::size_t event = 0; event < events_.size() && count <= kMostRuns; ++event) {
    if (is_ready(event, done)) count_orders(done | UpdateSet{1} << event, count);
  }
}

bool SerialRuns::extend(SerialStates::Node& node, UpdateSet done) {
  if (runs_.size() == most_runs_) {
    lack_ = NoOpinion::too_large;
    return false;
  }
  if (run_.size() == events_.size()) return !(was_enough_ = (*is_enough_)(runs_.emplace_back(run_)));

  for (std::size_t event = 0; event < events_.size(); ++event) {
    if (!is_ready(event, done)) continue;
    const auto on_own_branch = [&](const CallPtr& query) { return own_.query(events_[event].made->before, *query); };
    const auto in_run = [&](const CallPtr& query) { return states_.answer(node, *states_.shared(query)); };
    std::optional<std::vector<CallPtr>> calls =
        same_calls(events_[event].call, target_.vocabulary(), std::cref(on_own_branch), std::cref(in_run));
    if (!calls) {
      lack_ = NoOpinion::indistinct;
      return false;
    }
    if (calls->empty()) calls->emplace_back();
    for (const CallPtr& call : *calls) {
      if (!extend_by(event, call == nullptr || call == events_[event].call ? call : states_.shared(call), node, done)) {
        return false;
      }
    }
  }
  return true;
}

bool SerialRuns::extend_by(std::size_t event, const CallPtr& call, SerialStates::Node& node, UpdateSet done) {
  using Outcome = oracle::detail::RunStep::Outcome;
  // A state that forks belongs to one replica. Any other may keep a count for each, so an update keeps its replica.
  const Context& own = events_[event].made->at;
  Context at = times_ == Times::own ? own : Context{events_[run_.size()].made->at.time, own.replica};
  if (target_.replicas().forks) at.replica = 0;
  SerialStates::Node* made = call == nullptr ? nullptr : states_.after(node, *call, at);
  const Outcome outcome = made != nullptr   ? Outcome::made
                          : call != nullptr ? Outcome::refused
                                            : Outcome::target_is_gone;
  run_.push_back({event, call, &node, made != nullptr ? made : &node, outcome});
  const bool goes_on = extend(*run_.back().after, done | UpdateSet{1} << event);
  run_.pop_back();
  return goes_on;
}

bool SerialRuns::answers_show_times(std::span<const CallPtr> queries) {
  constexpr Time kLater = 100;
  if (runs_.empty()) return false;
  SerialStates::Node* node = &states_.initial();
  for (const SerialStep& step : runs_.front()) {
    if (step.after == step.before) continue;
    node = states_.after(*node, *step.call, {step.after->at.time + kLater, step.after->at.replica});
    const auto differs = [&](const CallPtr& query) {
      return states_.answer(*node, *query) != states_.answer(*step.after, *query);
    };
    if (node == nullptr || std::any_of(queries.begin(), queries.end(), differs)) return true;
  }
  return false;
}

}  // namespace mrdt::detail
