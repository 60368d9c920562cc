#pragma once

#include <algorithm>
#include <vector>

#include "mrdt/oracle/detail/list_memo.hpp"
#include "mrdt/oracle/detail/list_monitor.hpp"
#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/list.hpp"

namespace mrdt::oracle {

/// RGA's order: an insert hangs on its left neighbour, and later siblings come first.
template <class V>
struct List : detail::BuiltIn<List<V>> {
  using Signature = list::Signature<V>;
  static constexpr auto name = "list";
  static constexpr bool orders_by_time = true;

  // The inserts that no erase took, in order.
  static std::vector<V> answer(list::Read, const Events& events) {
    std::vector<V> values;
    for (const Insert insert : in_order(events)) {
      if (!is_erased(insert, events)) values.push_back(insert->value);
    }
    return values;
  }

  /// Every insert, each followed by those that hang on it.
  static std::vector<EventOf<list::Insert<V>>> in_order(const Events& events) {
    std::vector<Insert> ordered;
    std::vector<Insert> waiting;
    for (Time parent = kStart;; parent = ordered.back().time()) {
      for (const Insert child : events.where<&left_neighbour>(parent)) waiting.push_back(child);
      if (waiting.empty()) return ordered;
      ordered.push_back(waiting.back());
      waiting.pop_back();
    }
  }

  static bool is_erased(Event insert, const Events& events) { return !events.where<&taken>(insert.time()).empty(); }

 private:
  using Insert = EventOf<list::Insert<V>>;
  static constexpr Time kStart = 0;

  static Time left_neighbour(Insert insert) {
    std::vector<Time>& seen = seen_by(insert);
    const auto place = seen.insert(at(seen, insert->position), insert.time());
    return place == seen.begin() ? kStart : *(place - 1);
  }

  static Time taken(EventOf<list::Erase> erase) {
    std::vector<Time>& seen = seen_by(erase);
    const auto place = at(seen, erase->position);
    if (place == seen.end()) return kStart;
    const Time time = *place;
    seen.erase(place);
    return time;
  }

  static auto at(std::vector<Time>& seen, std::size_t position) {
    return seen.begin() + static_cast<std::ptrdiff_t>(std::min(position, seen.size()));
  }

  static std::vector<Time>& seen_by(Event edit) {
    // The memo is of use only if the earlier edits, of both kinds, came to it first.
    (void)edit.past().where<&left_neighbour>(kStart);
    (void)edit.past().where<&taken>(kStart);
    return detail::ListMemo::seen_by(edit, [](const Events& events) {
      std::vector<Time> present;
      for (const Insert insert : in_order(events)) {
        if (!is_erased(insert, events)) present.push_back(insert.time());
      }
      return present;
    });
  }
};

/// The strong list specification of Attiya et al. (PODC 2016): a read has the elements that were inserted and not
/// erased, each insert lands at its position, and one total order of all elements fits every read.
template <class V>
struct ListOrder : detail::BuiltIn<ListOrder<V>> {
  using Signature = list::Signature<V>;
  using Monitor = detail::ListMonitorOf<V, false>;
  static constexpr auto name = "list-order";
  static constexpr bool distinct_values = true;
};

/// `ListOrder`, and two runs that start concurrently between the same neighbours do not mix. A run is a branch's
/// consecutive inserts, each directly after the last, or each directly before it.
template <class V>
struct ListNoInterleaving : detail::BuiltIn<ListNoInterleaving<V>> {
  using Signature = list::Signature<V>;
  using Monitor = detail::ListMonitorOf<V, true>;
  static constexpr auto name = "list-no-interleaving";
  static constexpr bool distinct_values = true;
};

}  // namespace mrdt::oracle
