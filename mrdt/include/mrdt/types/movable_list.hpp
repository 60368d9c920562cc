#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "mrdt/signatures/list.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/types/list.hpp"

namespace mrdt {

/// A list whose elements can be changed and moved. Each insert and each move makes a *slot* in a `List`, and a slot
/// never moves. An element is shown at its latest slot, so concurrent moves cannot double it. Every operation is O(n
/// log n).
template <class V>
struct MovableList {
  using Signature = list::MovableSignature<V>;

  struct Element {
    Time slot;
    Stamped<V> value;
    bool is_erased = false;

    bool operator==(const Element&) const = default;
  };

  /// Each slot names its element. Slots and elements go by the times at which they were made.
  List<Time> slots;
  std::map<Time, Element> elements;

  void apply(const list::Insert<V>& insert, Context at) {
    add_slot(shown(), insert.position, at.time, at);
    elements.emplace(at.time, Element{at.time, {insert.value, at.time}});
  }

  void apply(list::Erase erase, Context) {
    if (const auto list = shown(); erase.position < list.size()) {
      elements.at(list[erase.position].element).is_erased = true;
    }
  }

  void apply(const list::Set<V>& set, Context at) {
    if (const auto list = shown(); set.position < list.size()) {
      elements.at(list[set.position].element).value = {set.value, at.time};
    }
  }

  void apply(list::Move move, Context at) {
    std::vector<Shown> list = shown();
    if (move.from >= list.size()) return;
    const Time element = list[move.from].element;
    list.erase(list.begin() + static_cast<std::ptrdiff_t>(move.from));
    add_slot(list, move.to, element, at);
    elements.at(element).slot = at.time;
  }

  [[nodiscard]] std::vector<V> query(list::Read) const {
    std::vector<V> values;
    for (const Shown& one : shown()) values.push_back(elements.at(one.element).value.value);
    return values;
  }

  static MovableList merge(const MovableList& ours, const MovableList& theirs) {
    MovableList merged{List<Time>::merge({}, ours.slots, theirs.slots), ours.elements};
    for (const auto& [time, their] : theirs.elements) {
      Element& our = merged.elements.try_emplace(time, their).first->second;
      our = {std::max(our.slot, their.slot), std::max(our.value, their.value, ByTime{}),
             our.is_erased || their.is_erased};
    }
    return merged;
  }

  [[nodiscard]] auto show() const { return query(list::Read{}); }
  bool operator==(const MovableList&) const = default;

 private:
  struct Shown {
    Time element;
    std::size_t slot_index;
  };

  [[nodiscard]] std::vector<Shown> shown() const {
    std::vector<Shown> list;
    const auto all = slots.entries();
    for (std::size_t index = 0; index < all.size(); ++index) {
      const Element& element = elements.at(*all[index].value);
      if (element.slot == all[index].time && !element.is_erased) list.push_back({*all[index].value, index});
    }
    return list;
  }

  void add_slot(const std::vector<Shown>& list, std::size_t position, Time element, Context at) {
    position = std::min(position, list.size());
    slots.apply({position == 0 ? 0 : list[position - 1].slot_index + 1, element}, at);
  }
};

}  // namespace mrdt
