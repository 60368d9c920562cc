#include "detours.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace mrdt::detail {
namespace {

constexpr std::size_t kStepsOfDetour = 3;
constexpr std::size_t kMostDetours = 8;
constexpr std::size_t kAttemptsPerDetour = 3;

/// Where a detour may leave: the step at `position` made a version that only one side of the merge descends from.
struct Departure {
  std::size_t position = 0;
  Replica near_side = 0;
  Replica far_side = 0;
};

std::vector<Departure> departures_for(const History& history, std::size_t merge, bool fast_forward) {
  VersionGraph graph(fast_forward);
  std::vector<VersionId> made;
  for (std::size_t position = 0; position < merge; ++position) {
    const std::size_t before = graph.versions();
    advance(graph, history[position]);
    made.push_back(graph.versions() > before ? graph.head(history[position].branch) : 0);
  }
  const auto leads_to = [&](VersionId version, Replica side) {
    return version <= graph.head(side) && graph.in_line(version, graph.head(side));
  };
  const Replica ours = history[merge].branch;
  const Replica theirs = history[merge].source;
  std::vector<Departure> departures;
  for (std::size_t position = 0; position < merge; ++position) {
    const bool is_ours = leads_to(made[position], ours);
    if (is_ours == leads_to(made[position], theirs)) continue;
    const Departure departure{position, is_ours ? ours : theirs, is_ours ? theirs : ours};
    // A detour from a side's head would only be the swapped merge, which is tried anyway.
    if (made[position] != graph.head(departure.near_side)) departures.push_back(departure);
  }
  return departures;
}

std::optional<History> with_detour(History history, std::size_t merge, const Bounds& bounds, Random& random) {
  const std::vector<Departure> departures = departures_for(history, merge, bounds.fast_forward);
  if (departures.empty()) return std::nullopt;
  const Departure departure = random.pick(departures);
  const auto branch = static_cast<Replica>(branches_of(history));
  const auto at = [&](std::size_t position) { return history.begin() + static_cast<std::ptrdiff_t>(position); };
  if (random.percent(50)) {
    // The detour takes the merge's result in one step.
    history.insert(at(merge + 1), Step::merge(branch, history[merge].branch));
  } else {
    // The detour takes the other side first, and then the rest of its own side.
    history.insert(at(merge), {Step::merge(branch, departure.far_side), Step::merge(branch, departure.near_side)});
  }
  history.insert(at(departure.position + 1), Step::fork(branch, history[departure.position].branch));
  if (!repair(history) || !bounds.admits(history)) return std::nullopt;
  return history;
}

std::vector<std::size_t> merges_of(const History& history) {
  std::vector<std::size_t> merges;
  for (std::size_t position = 0; position < history.size(); ++position) {
    if (history[position].merges()) merges.push_back(position);
  }
  return merges;
}

}  // namespace

History with_detours(History history, const Bounds& bounds, Random& random) {
  std::size_t left = std::min({merges_of(history).size(), kMostDetours, bounds.branches - branches_of(history),
                               (bounds.steps - length_of(history)) / kStepsOfDetour});
  for (std::size_t attempts = left * kAttemptsPerDetour; left > 0 && attempts > 0; --attempts) {
    if (std::optional<History> longer = with_detour(history, random.pick(merges_of(history)), bounds, random)) {
      history = std::move(*longer);
      --left;
    }
  }
  return history;
}

}  // namespace mrdt::detail
