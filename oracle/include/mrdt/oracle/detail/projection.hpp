#pragma once

#include <memory>
#include <vector>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signature.hpp"

namespace mrdt::oracle::detail {

/// The paper's projection: the events of one key, each with its inner operation, and with the same times, answers and
/// visibility. A lens has a `Key` type, a list of `Updates`, and `key(update)` and `inner(update)` for each of those.
template <class Lens>
struct Projection {
  using Key = typename Lens::Key;

  static Events of(const Events& events, const Key& key) {
    return {tables(events).find_or_empty(key, events.table_->records()), events.cut_};
  }

  /// The keys that have an event, in order.
  static std::vector<Key> keys(const Events& events) { return tables(events).keys_in(events.cut_); }

 private:
  using Tables = Groups<Key, Table>;

  static Tables& tables(const Events& events) {
    const Table& outer = *events.table_;
    auto& found = outer.index<Tables>(tag_of<Lens>());
    found.catch_up(outer, events.cut_.latest(),
                   [&](const Entry& entry) { file(found, outer, entry, typename Lens::Updates{}); });
    return found;
  }

  template <class... Update>
  static void file(Tables& tables, const Table& outer, const Entry& entry, Updates<Update...> /*updates*/) {
    ((entry.type == tag_of<Update>() ? file_as<Update>(tables, outer, entry) : void()), ...);
  }

  template <class Update>
  static void file_as(Tables& tables, const Table& outer, const Entry& entry) {
    const auto& update = *static_cast<const Update*>(entry.operation.get());
    using Inner = decltype(Lens::inner(update));
    tables.add(Lens::key(update),
               {entry.time, entry.replica, tag_of<Inner>(), std::make_shared<Inner>(Lens::inner(update))},
               outer.records());
  }
};

}  // namespace mrdt::oracle::detail
