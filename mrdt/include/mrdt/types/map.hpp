#pragma once

#include <concepts>
#include <limits>
#include <map>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/merge_by_key.hpp"
#include "mrdt/signatures/map.hpp"
#include "mrdt/types/g_set.hpp"

namespace mrdt {

/// A map whose values are any MRDT. Keys are never removed, and a key that was never set has the initial value.
///
/// An operation costs O(log n) more than the value's own. Merge merges key by key, in O(n) more.
template <class K, class V>
struct Map {
  static_assert(detail::require_mergeable<V>());
  using Signature = map::Signature<K, typename V::Signature>;

  std::map<K, V> values;

  template <class Update>
  auto apply(const map::Set<K, Update>& set, Context at) {
    return values[set.key].apply(set.operation, at);
  }

  template <class Operation>
  [[nodiscard]] auto query(const map::Get<K, Operation>& get) const {
    if constexpr (detail::kListed<Operation, typename V::Signature::Queries>) {
      return value_of(get.key).query(get.operation);
    } else if constexpr (!std::is_void_v<decltype(std::declval<V&>().apply(get.operation, Context{}))>) {
      // A query has no time of its own. This time comes after every event, and leaves room to add to it.
      V copy = value_of(get.key);
      return copy.apply(get.operation, Context{.time = std::numeric_limits<Time>::max() / 2});
    }
  }

  template <class Update>
  requires detail::MayRefuse<V, Update>
  [[nodiscard]] bool accepts(const map::Set<K, Update>& set, Context at) const {
    return detail::accepts(value_of(set.key), set.operation, at);
  }

  [[nodiscard]] std::optional<std::string> broken_invariant() const requires detail::HasInvariant<V> {
    for (const auto& [key, value] : values) {
      if (std::optional<std::string> why = value.broken_invariant()) return why;
    }
    return std::nullopt;
  }

  static Map merge(const Map& base, const Map& ours, const Map& theirs) {
    return {detail::merge_by_key(base.values, ours.values, theirs.values, detail::merge_states<V>)};
  }

  [[nodiscard]] const V& value_of(const K& key) const {
    static const V initial{};
    const auto found = values.find(key);
    return found == values.end() ? initial : found->second;
  }

  bool operator==(const Map& other) const requires std::equality_comparable<V> { return values == other.values; }
};

/// The paper's grow-only map: a grow-only set for each key.
template <class K, class E>
using GMap = Map<K, GSet<E>>;

}  // namespace mrdt
