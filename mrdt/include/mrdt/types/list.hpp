#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "mrdt/detail/block_list.hpp"
#include "mrdt/signatures/list.hpp"
#include "mrdt/stamped.hpp"

namespace mrdt {

/// RGA, the replicated growable array: of concurrent inserts at one place, the later comes first.
///
/// It keeps the elements in order with their times, and an erased one as its time alone. An edit steps over blocks of
/// 128 entries; read and merge are O(n). Nothing recurses.
template <class V>
struct List {
  using Signature = list::Signature<V>;
  using Entry = Stamped<std::optional<V>>;

  detail::BlockList<Entry> blocks;

  void apply(const list::Insert<V>& insert, Context at) {
    const std::size_t position = std::min(insert.position, blocks.present());
    blocks.insert(position == 0 ? Place{} : blocks.after(blocks.find(position - 1)), {insert.value, at.time});
  }

  void apply(list::Erase erase, Context) { blocks.erase(erase.position); }
  [[nodiscard]] std::vector<V> query(list::Read) const { return blocks.values(); }

  /// Whatever hangs on an element is later than it. So where the sides differ, the later entry is the next, and no
  /// entry needs to name its neighbour.
  static List merge(const List& /*base*/, const List& ours, const List& theirs) {
    List merged;
    const auto alike = [](const Entry& one, const Entry& other) {
      return one.time == other.time && !one.value == !other.value;
    };
    for (Place our, their;;) {
      merged.blocks.push_back_while(alike, ours.blocks, our, theirs.blocks, their);
      const Entry* own = ours.blocks.at(our);
      const Entry* other = theirs.blocks.at(their);
      if (own == nullptr && other == nullptr) return merged;
      const bool takes_ours = own != nullptr && (other == nullptr || own->time >= other->time);
      const bool takes_theirs = other != nullptr && (own == nullptr || other->time >= own->time);
      // Of an entry that both have, the erased one counts.
      merged.blocks.push_back(takes_ours && (!takes_theirs || !own->value) ? *own : *other);
      if (takes_ours) our = ours.blocks.after(our);
      if (takes_theirs) their = theirs.blocks.after(their);
    }
  }

  [[nodiscard]] std::vector<Entry> entries() const { return blocks.entries(); }
  [[nodiscard]] auto show() const { return entries(); }
  bool operator==(const List&) const = default;

 private:
  using Place = typename detail::BlockList<Entry>::Place;
};

}  // namespace mrdt
