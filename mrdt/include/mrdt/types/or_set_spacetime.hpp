#pragma once

#include <vector>

#include "mrdt/detail/entry_list.hpp"
#include "mrdt/detail/search_tree.hpp"
#include "mrdt/signatures/set.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// The entries of `OrSetSpace` in a search tree, which a merge rebuilds at the least possible height.
///
/// Updates and contains are O(log n), merge is O(n) and read O(n log n). The tree's shape depends on how it was
/// reached, so this type converges modulo observation, but not strictly.
template <class E>
struct OrSetSpacetime {
  using Signature = set::Signature<E>;

  detail::SearchTree<E> tree;

  void apply(const set::Add<E>& add, Context at) {
    tree.erase(add.element);
    tree.insert({add.element, at.time});
  }
  void apply(const set::Remove<E>& remove, Context) { tree.erase(remove.element); }
  [[nodiscard]] std::vector<E> query(set::Read) const { return detail::distinct_values(entries()); }
  [[nodiscard]] bool query(const set::Contains<E>& asked) const { return tree.contains(asked.element); }

  static OrSetSpacetime merge(const OrSetSpacetime& base, const OrSetSpacetime& ours, const OrSetSpacetime& theirs) {
    return {
        detail::SearchTree<E>(three_way_merge(base.entries(), ours.entries(), theirs.entries(), ByValueThenTime{}))};
  }

  [[nodiscard]] std::vector<Stamped<E>> entries() const { return tree.entries(); }
  [[nodiscard]] auto show() const { return entries(); }
  bool operator==(const OrSetSpacetime&) const = default;
};

}  // namespace mrdt
