#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

#include "mrdt/oracle/detail/fold.hpp"
#include "mrdt/signatures/list.hpp"

namespace mrdt::oracle {

/// Each insert and each move makes a *slot*, directly after the slot that it saw on its left. An element is at its
/// latest slot, has its latest value, and is gone if any erase hit it.
template <class V>
struct MovableList : detail::BuiltIn<MovableList<V>> {
  using Signature = list::MovableSignature<V>;
  static constexpr auto name = "movable-list";
  static constexpr bool orders_by_time = true;

  /// An element of a version's list, with the events that gave it its slot and its value.
  struct Shown {
    V value;
    Event placed_by;
    Event written_by;
  };

  static std::vector<V> answer(list::Read, const Events& events) {
    std::vector<V> values;
    for (const Shown& element : in_order(events)) values.push_back(element.value);
    return values;
  }

  static std::vector<Shown> in_order(const Events& events) {
    const Edits& edits = detail::Fold<Edits, list::Insert<V>, list::Erase, list::Set<V>, list::Move>::over(events);
    std::vector<Shown> list;
    for (const Slot& slot : edits.shown(events)) {
      const Element& element = edits.elements[slot.element];
      const std::size_t write = latest(element.writes, events);
      list.push_back({element.values[write], slot.made_by, element.writes[write]});
    }
    return list;
  }

 private:
  /// The events that hit one element, by time.
  struct Element {
    std::vector<Event> placings;
    std::vector<Event> writes;
    std::vector<V> values;  // of the writes
    std::vector<Event> erases = {};
  };

  struct Slot {
    Event made_by;
    std::size_t element;

    bool operator==(const Slot&) const = default;
  };

  /// The place of the latest candidate that is among the events. The first one must be.
  static std::size_t latest(const std::vector<Event>& candidates, const Events& events) {
    std::size_t place = candidates.size() - 1;
    while (!events.has(candidates[place])) --place;
    return place;
  }

  struct Edits {
    std::vector<Element> elements;
    std::vector<Slot> slots;

    [[nodiscard]] std::vector<Slot> shown(const Events& events) const {
      std::vector<Slot> list;
      std::copy_if(slots.begin(), slots.end(), std::back_inserter(list), [&](const Slot& slot) {
        const Element& element = elements[slot.element];
        return events.has(slot.made_by) && slot.made_by == element.placings[latest(element.placings, events)] &&
               std::none_of(element.erases.begin(), element.erases.end(),
                            [&](Event erase) { return events.has(erase); });
      });
      return list;
    }

    void take(EventOf<list::Insert<V>> insert) {
      add_slot({insert, elements.size()}, shown(insert.past()), insert->position);
      elements.push_back({{insert}, {insert}, {insert->value}});
    }

    void take(EventOf<list::Erase> erase) {
      const std::vector<Slot> seen = shown(erase.past());
      if (erase->position < seen.size()) elements[seen[erase->position].element].erases.push_back(erase);
    }

    void take(EventOf<list::Set<V>> set) {
      const std::vector<Slot> seen = shown(set.past());
      if (set->position >= seen.size()) return;
      elements[seen[set->position].element].writes.push_back(set);
      elements[seen[set->position].element].values.push_back(set->value);
    }

    void take(EventOf<list::Move> move) {
      std::vector<Slot> seen = shown(move.past());
      if (move->from >= seen.size()) return;
      const Slot old = seen[move->from];
      std::erase(seen, old);
      add_slot({move, old.element}, seen, move->to);
      elements[old.element].placings.push_back(move);
    }

    void add_slot(const Slot& slot, const std::vector<Slot>& seen, std::size_t position) {
      position = std::min(position, seen.size());
      slots.insert(position == 0 ? slots.begin() : std::find(slots.begin(), slots.end(), seen[position - 1]) + 1, slot);
    }
  };
};

}  // namespace mrdt::oracle
