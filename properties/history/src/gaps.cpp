#include "mrdt/detail/history/gaps.hpp"
#include <algorithm>
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

bool descends_from_update(const VersionGraph& graph, VersionId version, std::uint32_t time) {
  return graph.is_ancestor(graph.updates()[time - 1], version);
}

}  // namespace

bool Gaps::holds(const VersionGraph& graph, Replica branch, std::uint32_t time) const {
  const auto lacking = missing(branch);
  return time <= graph.updates().size() && descends_from_update(graph, graph.head(branch), time) &&
         std::find(lacking.begin(), lacking.end(), time) == lacking.end();
}

std::optional<std::string> Gaps::obstacle(const VersionGraph& graph, const Move& move) const {
  if (move.delivers() && (move.time == 0 || move.time > graph.updates().size())) {
    return "no update has the time " + std::to_string(move.time) + " by this step; a refused update takes no time";
  }
  const Replica needed = move.has_source() ? move.source : move.branch;
  if ((!move.has_source() && !move.has_call()) || !has_gap(needed)) return std::nullopt;
  return std::string(move.has_source() ? "the source" : "the branch") +
         " has a gap: it has received an update that sees update " + std::to_string(missing(needed).front()) +
         ", but not that one. Until then it only receives, merges in and does upkeep";
}

void Gaps::follow(const VersionGraph& graph, const Move& move) {
  if (move.merges() && !move.conflicts && has_gap(move.branch)) {
    std::erase_if(missing_[move.branch],
                  [&](std::uint32_t time) { return descends_from_update(graph, graph.head(move.source), time); });
  }
  if (!move.delivers()) return;
  missing_.resize(graph.branches());
  std::vector<std::uint32_t>& lacking = missing_[move.branch];
  for (std::uint32_t time = 1; time < move.time; ++time) {
    if (descends_from_update(graph, graph.updates()[move.time - 1], time) &&
        !descends_from_update(graph, graph.head(move.branch), time)) {
      lacking.push_back(time);
    }
  }
  std::erase(lacking, move.time);
}

}  // namespace mrdt::detail
