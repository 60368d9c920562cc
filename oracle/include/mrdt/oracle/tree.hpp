#pragma once

#include <map>
#include <optional>
#include <vector>

#include "mrdt/oracle/detail/fold.hpp"
#include "mrdt/signatures/tree.hpp"

namespace mrdt::oracle {

/// Take the events by time. Each sets its node's parent, unless at that point the parent is the node or lies under it.
/// An event counts only if it makes sense in the tree that it sees.
struct Tree : detail::BuiltIn<Tree> {
  using Signature = tree::Signature;
  using Node = tree::Node;
  static constexpr auto name = "tree";
  static constexpr bool orders_by_time = true;

  /// An event that counts. A remove gives its node no parent.
  struct Change {
    Event event;
    Node node;
    std::optional<Node> parent;
  };

  /// For each node, the change that gave it its parent.
  struct Shape {
    std::map<Node, const Change*> placed_by;

    [[nodiscard]] bool is_under(std::optional<Node> node, Node top) const {
      for (; node != top; node = placed_by.at(*node)->parent) {
        if (!node || !placed_by.contains(*node)) return false;
      }
      return true;
    }
    [[nodiscard]] bool shows(Node node) const { return is_under(node, tree::kRoot); }
  };

  static tree::Edges answer(tree::Read, const Events& events) {
    const Shape shape = shape_of(events);
    tree::Edges edges;
    for (const auto& [node, change] : shape.placed_by) {
      if (shape.shows(node)) edges.emplace(node, *change->parent);
    }
    return edges;
  }

  static Shape shape_of(const Events& events) { return all_changes(events).shape_of(events); }

  /// By time, with those that a ring ruled out.
  static std::vector<Change> changes_in(const Events& events) {
    std::vector<Change> changes = all_changes(events).by_time;
    std::erase_if(changes, [&](const Change& change) { return !events.has(change.event); });
    return changes;
  }

 private:
  struct Changes {
    std::vector<Change> by_time;

    [[nodiscard]] Shape shape_of(const Events& events) const {
      Shape shape;
      for (const Change& change : by_time) {
        if (!events.has(change.event)) continue;
        // Nothing lies under a new node, so its create cannot close a ring.
        const auto [placed, is_new] = shape.placed_by.try_emplace(change.node, &change);
        if (!is_new && !shape.is_under(change.parent, change.node)) placed->second = &change;
      }
      return shape;
    }

    void take(EventOf<tree::Create> create) {
      const Shape seen = shape_of(create.past());
      if (create->node != tree::kRoot && !seen.placed_by.contains(create->node) && seen.shows(create->parent)) {
        by_time.push_back({create, create->node, create->parent});
      }
    }

    void take(EventOf<tree::Move> move) {
      const Shape seen = shape_of(move.past());
      if (seen.shows(move->node) && seen.shows(move->parent) && !seen.is_under(move->parent, move->node)) {
        by_time.push_back({move, move->node, move->parent});
      }
    }

    void take(EventOf<tree::Remove> remove) {
      if (remove->node != tree::kRoot && shape_of(remove.past()).shows(remove->node)) {
        by_time.push_back({remove, remove->node, std::nullopt});
      }
    }
  };

  static const Changes& all_changes(const Events& events) {
    return detail::Fold<Changes, tree::Create, tree::Move, tree::Remove>::over(events);
  }
};

}  // namespace mrdt::oracle
