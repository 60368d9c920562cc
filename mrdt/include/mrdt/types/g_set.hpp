#pragma once

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/signatures/set.hpp"

namespace mrdt {

/// A set that only grows. Add and contains are O(log n); merge is the union, in O(n).
template <class E>
struct GSet {
  using Signature = set::GrowOnlySignature<E>;

  std::set<E> elements;

  void apply(const set::Add<E>& add, Context) { elements.insert(add.element); }
  [[nodiscard]] std::vector<E> query(set::Read) const { return {elements.begin(), elements.end()}; }
  [[nodiscard]] bool query(const set::Contains<E>& contains) const { return elements.contains(contains.element); }

  static GSet merge(const GSet& /*base*/, const GSet& ours, const GSet& theirs) {
    GSet merged;
    std::set_union(ours.elements.begin(), ours.elements.end(), theirs.elements.begin(), theirs.elements.end(),
                   std::inserter(merged.elements, merged.elements.end()));
    return merged;
  }

  bool operator==(const GSet&) const = default;
};

}  // namespace mrdt
