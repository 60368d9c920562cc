#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "mrdt/stamped.hpp"

namespace mrdt::detail {

/// An AVL tree of entries, ordered by value and then time. Unlike std::set it lives in one vector, so copying a version
/// is one allocation, and it is built from sorted entries at the least possible height. `==` compares shapes too.
template <class E>
class SearchTree {
 public:
  using Entry = Stamped<E>;

  SearchTree() = default;
  explicit SearchTree(std::vector<Entry> sorted) {
    nodes_.reserve(sorted.size());
    for (Entry& entry : sorted) nodes_.push_back({std::move(entry)});
    root_ = link(0, static_cast<Index>(nodes_.size()));
  }

  [[nodiscard]] int height() const { return height(root_); }
  [[nodiscard]] bool contains(const E& value) const {
    Index at = root_;
    while (at != kNone && !(nodes_[at].entry.value == value)) at = nodes_[at].child[nodes_[at].entry.value < value];
    return at != kNone;
  }

  [[nodiscard]] std::vector<Entry> entries() const {
    std::vector<Entry> sorted;
    sorted.reserve(nodes_.size() - unused_.size());
    collect(root_, sorted);
    return sorted;
  }

  void insert(Entry entry) {
    if (unused_.empty()) {
      nodes_.push_back({std::move(entry)});
      root_ = attach(root_, static_cast<Index>(nodes_.size() - 1));
    } else {
      nodes_[unused_.back()] = {std::move(entry)};
      root_ = attach(root_, unused_.back());
      unused_.pop_back();
    }
  }

  /// Erases every entry of the value.
  void erase(const E& value) {
    while (contains(value)) root_ = erase_one(root_, value);
  }

  bool operator==(const SearchTree& other) const { return same(root_, other, other.root_); }

 private:
  using Index = std::uint32_t;
  static constexpr Index kNone = std::numeric_limits<Index>::max();
  static constexpr bool kLeft = false;
  static constexpr bool kRight = true;

  struct Node {
    Entry entry;
    std::array<Index, 2> child{kNone, kNone};
    int height = 1;
  };

  [[nodiscard]] int height(Index at) const { return at == kNone ? 0 : nodes_[at].height; }
  [[nodiscard]] int height(Index at, bool side) const { return height(nodes_[at].child[side]); }

  Index measure(Index at) {
    nodes_[at].height = 1 + std::max(height(at, kLeft), height(at, kRight));
    return at;
  }

  Index link(Index first, Index last) {
    if (first == last) return kNone;
    const Index middle = first + (last - first) / 2;
    nodes_[middle].child = {link(first, middle), link(middle + 1, last)};
    return measure(middle);
  }

  Index lift_child(Index at, bool side) {
    const Index lifted = nodes_[at].child[side];
    nodes_[at].child[side] = nodes_[lifted].child[!side];
    nodes_[lifted].child[!side] = measure(at);
    return measure(lifted);
  }

  Index rebalance(Index at) {
    const bool taller = height(at, kRight) > height(at, kLeft);
    if (height(at, taller) - height(at, !taller) < 2) return measure(at);
    Index& child = nodes_[at].child[taller];
    if (height(child, !taller) > height(child, taller)) child = lift_child(child, !taller);
    return lift_child(at, taller);
  }

  Index attach(Index at, Index added) {
    if (at == kNone) return added;
    Index& child = nodes_[at].child[ByValueThenTime{}(nodes_[at].entry, nodes_[added].entry)];
    child = attach(child, added);
    return rebalance(at);
  }

  Index detach_first(Index at, Index& first) {
    Index& left = nodes_[at].child[kLeft];
    if (left == kNone) {
      first = at;
      return nodes_[at].child[kRight];
    }
    left = detach_first(left, first);
    return rebalance(at);
  }

  Index erase_one(Index at, const E& value) {
    Node& node = nodes_[at];
    if (!(node.entry.value == value)) {
      Index& child = node.child[node.entry.value < value];
      child = erase_one(child, value);
      return rebalance(at);
    }
    unused_.push_back(at);
    if (node.child[kRight] == kNone) return node.child[kLeft];
    Index successor = kNone;
    const Index right = detach_first(node.child[kRight], successor);
    nodes_[successor].child = {node.child[kLeft], right};
    return rebalance(successor);
  }

  void collect(Index at, std::vector<Entry>& sorted) const {
    if (at == kNone) return;
    collect(nodes_[at].child[kLeft], sorted);
    sorted.push_back(nodes_[at].entry);
    collect(nodes_[at].child[kRight], sorted);
  }

  [[nodiscard]] bool same(Index at, const SearchTree& other, Index other_at) const {
    if (at == kNone || other_at == kNone) return at == other_at;
    const Node& ours = nodes_[at];
    const Node& theirs = other.nodes_[other_at];
    return ours.entry == theirs.entry && same(ours.child[kLeft], other, theirs.child[kLeft]) &&
           same(ours.child[kRight], other, theirs.child[kRight]);
  }

  std::vector<Node> nodes_;
  std::vector<Index> unused_;
  Index root_ = kNone;
};

}  // namespace mrdt::detail
