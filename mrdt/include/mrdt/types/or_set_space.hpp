#pragma once

#include <vector>

#include "mrdt/detail/entry_list.hpp"
#include "mrdt/signatures/set.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// An observed-remove set whose size does not grow with repeated adds.
///
/// It keeps the adds that no later add or remove of their element has seen, oldest first. Concurrent adds of one
/// element must all stay: a remove that has seen only one of them may still arrive.
/// Updates, contains and merge are O(n); read is O(n log n).
template <class E>
struct OrSetSpace {
  using Signature = set::Signature<E>;

  std::vector<Stamped<E>> entries;

  void apply(const set::Add<E>& add, Context at) {
    detail::erase_value(entries, add.element);
    entries.push_back({add.element, at.time});
  }
  void apply(const set::Remove<E>& remove, Context) { detail::erase_value(entries, remove.element); }
  [[nodiscard]] std::vector<E> query(set::Read) const { return detail::distinct_values(entries); }
  [[nodiscard]] bool query(const set::Contains<E>& asked) const { return detail::has_value(entries, asked.element); }

  static OrSetSpace merge(const OrSetSpace& base, const OrSetSpace& ours, const OrSetSpace& theirs) {
    return {three_way_merge(base.entries, ours.entries, theirs.entries, ByTime{})};
  }

  bool operator==(const OrSetSpace&) const = default;
};

}  // namespace mrdt
