#pragma once

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/tree_text.hpp"
#include "mrdt/signatures/tree.hpp"
#include "mrdt/stamped.hpp"

namespace mrdt {

/// A tree whose nodes can be moved. It keeps a log of moves, and a merge takes those of both sides again in the order
/// of their times, skipping each that would close a ring. That is the design of Kleppmann et al., *A highly-available
/// move operation for replicated trees* (2021).
///
/// At the depth d, an update is O(d log n), and read and merge are O(n d log n).
struct MovableTree {
  using Signature = tree::Signature;
  using Node = tree::Node;

  /// A create is a move too, and a remove is one to no parent.
  struct Placing {
    Node node;
    std::optional<Node> parent;

    bool operator==(const Placing&) const = default;
  };

  std::vector<Stamped<Placing>> log;
  std::map<Node, std::optional<Node>> parents;

  void apply(tree::Create create, Context at) {
    if (create.node != tree::kRoot && !parents.contains(create.node) && is_shown(create.parent)) {
      take({{create.node, create.parent}, at.time});
    }
  }

  void apply(tree::Move move, Context at) {
    if (is_shown(move.node) && is_shown(move.parent) && !is_within(move.parent, move.node)) {
      take({{move.node, move.parent}, at.time});
    }
  }

  void apply(tree::Remove remove, Context at) {
    if (remove.node != tree::kRoot && is_shown(remove.node)) take({{remove.node, std::nullopt}, at.time});
  }

  [[nodiscard]] tree::Edges query(tree::Read) const {
    tree::Edges edges;
    for (const auto& [node, parent] : parents) {
      if (is_shown(node)) edges.emplace_hint(edges.end(), node, *parent);
    }
    return edges;
  }

  static MovableTree merge(const MovableTree& ours, const MovableTree& theirs) {
    std::vector<Stamped<Placing>> both;
    std::set_union(ours.log.begin(), ours.log.end(), theirs.log.begin(), theirs.log.end(), std::back_inserter(both),
                   ByTime{});
    if (both.size() == ours.log.size()) return ours;
    MovableTree merged;
    for (const Stamped<Placing>& placing : both) merged.take(placing);
    return merged;
  }

  [[nodiscard]] std::string show() const { return detail::tree_text(query(tree::Read{})); }
  bool operator==(const MovableTree&) const = default;

 private:
  void take(const Stamped<Placing>& placing) {
    log.push_back(placing);
    const auto& [node, parent] = placing.value;
    if (!is_within(parent, node)) parents[node] = parent;
  }

  [[nodiscard]] bool is_shown(Node node) const { return is_within(node, tree::kRoot); }

  [[nodiscard]] bool is_within(std::optional<Node> node, Node ancestor) const {
    while (node && node != ancestor) {
      const auto found = parents.find(*node);
      node = found == parents.end() ? std::nullopt : found->second;
    }
    return node.has_value();
  }
};

}  // namespace mrdt
