#include "relayed_runs.hpp"

#include <map>

namespace mrdt::detail {

History RelayedRuns::handover(Replica from, Replica to, bool is_new) const {
  if (from == to) return {};
  if (!executor_.replicas().has_server) return {is_new ? Step::fork(to, from) : Step::merge(to, from)};
  History steps = full_sync_of(from, executor_.replicas());
  for (const Step& step : full_sync_of(to, executor_.replicas())) steps.push_back(step);
  return steps;
}

std::optional<std::vector<Value>> RelayedRuns::answers_after(const SerialRun& run, std::span<const VersionEvent> events,
                                                             std::span<const CallPtr> queries) {
  std::map<Replica, Replica> stand_ins;
  Replica holder = 0;
  branches_.start();
  for (const SerialStep& update : run) {
    if (update.call == nullptr) continue;
    const auto [known, is_new] =
        stand_ins.try_emplace(events[update.event].made->at.replica, static_cast<Replica>(stand_ins.size()));
    for (const Step& step : handover(holder, known->second, is_new)) {
      branches_.take(step);
      if (branches_.outcome() != Branches::Outcome::taken) return std::nullopt;
    }
    holder = known->second;
    branches_.take(Step::calling(holder, update.call));
  }
  if (stand_ins.size() < 2) return std::nullopt;
  std::vector<Value> answers;
  answers.reserve(queries.size());
  for (const CallPtr& query : queries) answers.push_back(executor_.query(branches_.head_slot(holder), *query));
  return answers;
}

}  // namespace mrdt::detail
