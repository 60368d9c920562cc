#pragma once

#include <optional>
#include <string>
#include <vector>
#include "mrdt/detail/history/step.hpp"
#include "mrdt/detail/version_graph.hpp"

namespace mrdt::detail {

/// Follows which branches have a *gap*: they have received an update without all that it sees. The version graph counts
/// a receive as a merge of the update's version, so here is what each branch lacks of the events that the graph gives
/// it.
class Gaps {
 public:
  void clear() { missing_.clear(); }

  [[nodiscard]] bool has_gap(Replica branch) const { return !missing(branch).empty(); }
  /// The times of the updates that would fill the gap.
  [[nodiscard]] std::span<const std::uint32_t> missing(Replica branch) const {
    return branch < missing_.size() ? std::span(missing_[branch]) : std::span<const std::uint32_t>();
  }
  [[nodiscard]] bool holds(const VersionGraph& graph, Replica branch, std::uint32_t time) const;

  /// Why the step cannot be taken now, if it cannot.
  [[nodiscard]] std::optional<std::string> obstacle(const VersionGraph& graph, const Move& move) const;

  /// Must be told of each step that is taken, before the graph is.
  void follow(const VersionGraph& graph, const Move& move);

 private:
  std::vector<std::vector<std::uint32_t>> missing_;  // by branch
};

}  // namespace mrdt::detail
