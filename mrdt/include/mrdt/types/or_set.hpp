#pragma once

#include <vector>

#include "mrdt/detail/entry_list.hpp"
#include "mrdt/signatures/set.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// An observed-remove set: an add beats a concurrent remove.
///
/// It keeps every add that no remove has seen, oldest first, so adding an element twice keeps two entries.
/// Add is O(1); remove, contains and merge are O(n); read is O(n log n).
template <class E>
struct OrSet {
  using Signature = set::Signature<E>;

  std::vector<Stamped<E>> entries;

  void apply(const set::Add<E>& add, Context at) { entries.push_back({add.element, at.time}); }
  void apply(const set::Remove<E>& remove, Context) { detail::erase_value(entries, remove.element); }
  [[nodiscard]] std::vector<E> query(set::Read) const { return detail::distinct_values(entries); }
  [[nodiscard]] bool query(const set::Contains<E>& asked) const { return detail::has_value(entries, asked.element); }

  static OrSet merge(const OrSet& base, const OrSet& ours, const OrSet& theirs) {
    return {three_way_merge(base.entries, ours.entries, theirs.entries, ByTime{})};
  }

  bool operator==(const OrSet&) const = default;
};

}  // namespace mrdt
