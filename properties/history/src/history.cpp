#include "mrdt/detail/history/history.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace mrdt::detail {

std::size_t length_of(const History& history) {
  return static_cast<std::size_t>(
      std::count_if(history.begin(), history.end(), [](const Step& step) { return step.counts(); }));
}

std::size_t branches_of(const History& history) {
  Replica highest = 0;
  for (const Step& step : history) highest = std::max(highest, step.branch);
  return std::size_t{highest} + 1;
}

History prefix_of(const History& history, std::size_t count) {
  return {history.begin(), history.begin() + static_cast<std::ptrdiff_t>(std::min(count, history.size()))};
}

void advance(VersionGraph& graph, const Move& move) {
  if (move.origin() >= graph.branches()) graph.start_branches(std::size_t{move.origin()} + 1);
  switch (move.kind) {
    case Move::Kind::fork:
      return (void)graph.fork(move.source);
    case Move::Kind::update:
      return (void)graph.update(move.branch);
    case Move::Kind::merge:
      return move.conflicts ? void() : (void)graph.merge(move.branch, move.source);
    case Move::Kind::upkeep:
      return (void)graph.upkeep(move.branch);
    case Move::Kind::exchange:  // the server is no branch, so the graph does not know which events a client has
      return move.conflicts ? void() : (void)graph.upkeep(move.branch);
    case Move::Kind::receive:
      // A file may be wrong about the time. The run reports that.
      return move.time > graph.updates().size() ? void()
                                                : (void)graph.receive(move.branch, graph.updates()[move.time - 1]);
    case Move::Kind::query:
      return;
  }
}

Model model_of(const History& history, bool fast_forward) {
  if (!first_merge_outside(history, Model::nested, fast_forward)) return Model::nested;
  return first_merge_outside(history, Model::single_base, fast_forward) ? Model::criss_cross : Model::single_base;
}

std::optional<std::size_t> first_merge_outside(const History& history, Model model, bool fast_forward) {
  if (model == Model::criss_cross) return std::nullopt;
  VersionGraph graph(fast_forward);
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Step& step = history[position];
    if (step.merges() && graph.model(graph.head(step.branch), graph.head(step.source)) > model) {
      return position;
    }
    advance(graph, step);
  }
  return std::nullopt;
}

bool uses_new_values(const Step& step, std::set<Value>& used) {
  bool all_new = true;
  for (std::size_t i = 0; step.makes_event() && i < step.call->arguments.size(); ++i) {
    if (step.call->domain(i).is(Domain::Role::fresh)) all_new &= used.insert(step.call->arguments[i]).second;
  }
  return all_new;
}

std::optional<std::size_t> first_repeated_value(const History& history) {
  std::set<Value> used;
  for (std::size_t position = 0; position < history.size(); ++position) {
    if (!uses_new_values(history[position], used)) return position;
  }
  return std::nullopt;
}

History full_sync_of(Replica client, const Replicas& replicas) {
  History steps;
  for (const Way* way : replicas.full_sync()) steps.push_back(Step::exchange(client, *way));
  return steps;
}

Step step_without_event(const Replicas& replicas) {
  return replicas.has_server ? Step::exchange(0, replicas.syncs.front()) : Step::fork(1, 0);
}

void number_clients(History& history) {
  std::map<Replica, Replica> numbers;
  for (Step& step : history) {
    step.branch = numbers.try_emplace(step.branch, static_cast<Replica>(numbers.size())).first->second;
  }
}

void label_updates(History& history) {
  std::uint32_t time = 0;
  for (Step& step : history) {
    if (step.makes_event()) step.time = ++time;
  }
}

/// Points each receive at the new time of its update, and drops it if that is gone or comes later.
static void repair_receives(History& history) {
  if (std::none_of(history.begin(), history.end(), [](const Step& step) { return step.delivers(); })) {
    return;
  }
  std::map<std::uint32_t, std::uint32_t> times;  // by label
  std::uint32_t now = 0;
  for (Step& step : history) {
    if (step.makes_event()) times[step.time] = ++now;
    if (step.delivers()) step.time = times[step.time];
  }
  std::erase_if(history, [](const Step& step) { return step.delivers() && step.time == 0; });
  label_updates(history);
}

bool repair(History& history) {
  constexpr Replica kNotForked = std::numeric_limits<Replica>::max();
  Replica highest = 0;
  for (const Step& step : history) highest = std::max({highest, step.branch, step.has_source() ? step.source : 0});
  std::vector<Replica> numbers(std::size_t{highest} + 1, kNotForked);
  numbers[0] = 0;
  Replica branches = 1;
  std::size_t kept = 0;
  for (Step& step : history) {
    if (step.has_source() && step.branch == step.source) continue;
    if (step.makes_branch() && numbers[step.branch] != kNotForked) continue;
    step.source = step.has_source() ? numbers[step.source] : 0;
    if (step.makes_branch()) numbers[step.branch] = branches++;
    step.branch = numbers[step.branch];
    if (step.branch == kNotForked || step.source == kNotForked) return false;
    std::swap(history[kept++], step);
  }
  history.resize(kept);
  repair_receives(history);
  return !history.empty();
}

}  // namespace mrdt::detail
