#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "mrdt/types/queue.hpp"

namespace mrdt::peepul {

/// The paper's queue. Its merge takes each side to be a suffix of the base followed by new entries. Outside the nested
/// model a new entry can be older than one in the base, and then elements are lost and doubled.
template <class V>
struct Queue : mrdt::Queue<V> {
  static Queue merge(const Queue& base_queue, const Queue& our_queue, const Queue& their_queue) {
    const Entries base = base_queue.entries();
    const Entries ours = our_queue.entries();
    const Entries theirs = their_queue.entries();

    Entries merged = common_prefix(base, ours, theirs);
    std::size_t our = first_new(ours, base);
    std::size_t their = first_new(theirs, base);
    while (our < ours.size() || their < theirs.size()) {
      const bool take_ours = their == theirs.size() || (our < ours.size() && ours[our].time < theirs[their].time);
      merged.push_back(take_ours ? ours[our++] : theirs[their++]);
    }
    return {mrdt::Queue<V>::of(std::move(merged))};
  }

 private:
  using Entries = std::vector<Stamped<V>>;

  // The paper's `intersection`.
  static Entries common_prefix(const Entries& base, const Entries& ours, const Entries& theirs) {
    Entries kept;
    for (const Stamped<V>& entry : base) {
      const std::size_t next = kept.size();
      if (next == ours.size() || next == theirs.size()) break;
      if (entry.time >= ours[next].time && entry.time >= theirs[next].time) kept.push_back(entry);
    }
    return kept;
  }

  // Where the paper's `diff_s` starts.
  static std::size_t first_new(const Entries& side, const Entries& base) {
    std::size_t position = 0;
    for (const Stamped<V>& entry : base) {
      if (position < side.size() && entry.time >= side[position].time) ++position;
    }
    return position;
  }
};

}  // namespace mrdt::peepul
