#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt::detail {

/// The merge of the paper's space-efficient sets, on entries sorted by value: the three-way set merge, but of two new
/// entries for one element only the later stays. No state has two entries for an element, so no other pair can meet.
template <class E>
std::vector<Stamped<E>> merge_keeping_latest(const std::vector<Stamped<E>>& base, const std::vector<Stamped<E>>& ours,
                                             const std::vector<Stamped<E>>& theirs) {
  std::vector<Stamped<E>> merged = three_way_merge(base, ours, theirs, ByValueThenTime{});
  const auto same_element = [](const Stamped<E>& left, const Stamped<E>& right) { return left.value == right.value; };
  merged.erase(merged.begin(), std::unique(merged.rbegin(), merged.rend(), same_element).base());
  return merged;
}

}  // namespace mrdt::detail
