#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace mrdt {

/// The three-way set merge of sequences sorted by `less`: what both sides hold, and what one side added to the base.
/// One linear pass, which does not assume that new entries sort after those of the base.
template <class Entry, class Less = std::less<>>
std::vector<Entry> three_way_merge(const std::vector<Entry>& base, const std::vector<Entry>& ours,
                                   const std::vector<Entry>& theirs, Less less = {}) {
  std::vector<Entry> merged;
  merged.reserve(std::max(ours.size(), theirs.size()));
  auto old = base.begin();
  const auto keep_if_new = [&](const Entry& entry) {
    while (old != base.end() && less(*old, entry)) ++old;
    if (old == base.end() || less(entry, *old)) merged.push_back(entry);
  };
  auto our = ours.begin();
  auto their = theirs.begin();
  while (our != ours.end() && their != theirs.end()) {
    if (less(*our, *their)) {
      keep_if_new(*our++);
    } else if (less(*their, *our)) {
      keep_if_new(*their++);
    } else {
      merged.push_back(*our++);
      ++their;
    }
  }
  std::for_each(our, ours.end(), keep_if_new);
  std::for_each(their, theirs.end(), keep_if_new);
  return merged;
}

}  // namespace mrdt
