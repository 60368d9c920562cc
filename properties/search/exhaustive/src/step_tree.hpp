#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/exhaustive/walk.hpp"
#include "mrdt/detail/run/judge.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

/// The outlines that begin with one prefix, as a tree of calls on slots. It is made once, and run for every choice of
/// updates.
class StepTree {
 public:
  struct Merge {
    Slot to = 0;
    Slot base = 0;
    Slot ours = 0;
    Slot theirs = 0;
  };

  /// One move. Its children follow it directly, each with its own descendants.
  struct Node {
    OpenStep move;
    std::size_t position = 0;
    std::size_t time = 0;
    std::size_t end = 0;  // just past its descendants
    bool makes_version = false;
    Merge slots;  // an update uses `to` and `ours`
    std::size_t first_virtual = 0;
    std::size_t virtual_count = 0;
    oracle::detail::Cut ours;
    oracle::detail::Cut theirs;
    /// The events that an update sees, or that a merge brings together.
    oracle::Events events;
    Situations met;
    std::optional<State> twin;
    Replica branches = 1;
  };

  /// Events are views of this execution.
  explicit StepTree(const oracle::detail::Execution& execution) : execution_(execution) {}

  /// The walk must be at its start, and is left there. The plan is empty if no outline has this prefix.
  void lay_out(Walk& walk, std::span<const OpenStep> prefix);

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// These must be made before the node's own merge.
  [[nodiscard]] std::span<const Merge> virtual_merges(const Node& node) const {
    return std::span(virtual_merges_).subspan(node.first_virtual, node.virtual_count);
  }

 private:
  void add_subtree(Walk& walk, std::span<const OpenStep> rest_of_prefix);
  void add_children(Walk& walk, std::span<const OpenStep> rest_of_prefix);
  void add_node(const Walk& walk);

  const oracle::detail::Execution& execution_;
  std::vector<Node> nodes_;
  std::vector<Merge> virtual_merges_;
};

}  // namespace mrdt::detail
