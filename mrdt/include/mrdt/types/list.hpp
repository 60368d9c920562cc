#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "mrdt/detail/block_list.hpp"
#include "mrdt/signatures/list.hpp"
#include "mrdt/stamped.hpp"

namespace mrdt {

/// RGA, the replicated growable array: of concurrent inserts at one place, the later comes first.
///
/// It keeps the elements in order with their times, and an erased one as its time alone. An edit is O(log n); read
/// and merge are O(n).
template <class V>
struct List {
  using Signature = list::Signature<V>;
  using Entry = Stamped<std::optional<V>>;

  detail::BlockList<Entry> blocks;

  void apply(const list::Insert<V>& insert, Context at) {
    blocks.insert(blocks.gap_at(insert.position), Entry{insert.value, at.time});
  }

  void apply(list::Erase erase, Context) { blocks.erase(erase.position); }
  [[nodiscard]] std::vector<V> query(list::Read) const { return blocks.values(); }

  /// Whatever hangs on an element is later than it. So where the sides differ, the later entry is the next, and no
  /// entry needs to name its neighbour.
  static List merge(const List& /*base*/, const List& ours, const List& theirs) {
    const auto alike = [](const Entry& one, const Entry& other) {
      return one.time == other.time && !one.value == !other.value;
    };
    List merged;
    Cursor our(ours.blocks);
    Cursor their(theirs.blocks);
    // The result is made of runs from either side. Each run is as long as it can be, so that it shares the most blocks.
    const Cursor* run = nullptr;
    for (std::size_t run_start = 0;;) {
      our.skip_while(alike, their);
      const Entry* own = our.entry();
      const Entry* other = their.entry();
      if (own == nullptr && other == nullptr) {
        if (run == nullptr) return ours;
        merged.blocks.append(run->list(), run_start, run->index());
        return merged;
      }
      const bool takes_ours = own != nullptr && (other == nullptr || own->time >= other->time);
      const bool takes_theirs = other != nullptr && (own == nullptr || other->time >= own->time);
      // Of an entry that both have, the erased one counts.
      const Cursor* side = takes_ours && (!takes_theirs || !own->value) ? &our : &their;
      if (run != nullptr && side != run) {
        merged.blocks.append(run->list(), run_start, run->index());
        run_start = side->index();
      }
      run = side;
      if (takes_ours) our.advance();
      if (takes_theirs) their.advance();
    }
  }

  [[nodiscard]] std::vector<Entry> entries() const { return blocks.entries(); }
  [[nodiscard]] auto show() const { return entries(); }
  bool operator==(const List&) const = default;

 private:
  using Cursor = typename detail::BlockList<Entry>::Cursor;
};

}  // namespace mrdt
