#pragma once

// The specifications and simulation relations of the text, the movable list, the tree and the document.

#include <algorithm>

#include "mrdt/detail/reference/relation_helpers.hpp"
#include "mrdt/oracle.hpp"
#include "mrdt/types.hpp"

namespace mrdt::detail {

template <>
struct Reference<RgaText> : Meets<oracle::Text> {
  static bool holds(const RgaText& state, const oracle::Events& events) {
    const auto entries = state.letters.entries();
    auto entry = entries.begin();
    bool fits = true;
    oracle::Text::for_each_letter(events, [&](const oracle::Text::Letter& letter) {
      fits = fits && entry != entries.end() && entry->time == letter.inserted_at &&
             entry->value.has_value() == letter.is_shown;
      if (fits) ++entry;
    });
    return fits && entry == entries.end();
  }
};

template <class V>
struct Reference<MovableList<V>> : Meets<oracle::MovableList<V>> {
  static bool holds(const MovableList<V>& state, const oracle::Events& events) {
    const auto list = oracle::MovableList<V>::in_order(events);
    auto right = list.begin();
    for (const auto& slot : state.slots.entries()) {
      const auto& element = state.elements.at(slot.value.value());
      if (element.is_erased || element.slot != slot.time) continue;
      if (right == list.end() || right->placed_by.time() != slot.time ||
          right->written_by.time() != element.value.time) {
        return false;
      }
      ++right;
    }
    return right == list.end() && std::ssize(state.elements) == events.count<list::Insert<V>>();
  }
};

template <>
struct Reference<MovableTree> : Meets<oracle::Tree> {
  static bool holds(const MovableTree& state, const oracle::Events& events) {
    const auto changes = oracle::Tree::changes_in(events);
    return std::equal(state.log.begin(), state.log.end(), changes.begin(), changes.end(),
                      [](const auto& placing, const auto& change) {
                        return placing.time == change.event.time() &&
                               placing.value == MovableTree::Placing{change.node, change.parent};
                      });
  }
};

template <class V>
struct Reference<JsonDocument<V>> : Meets<oracle::Document<V>> {
  static bool holds(const JsonDocument<V>& state, const oracle::Events& events) {
    const auto live = oracle::Document<V>::live_puts(events);
    return std::equal(state.puts.begin(), state.puts.end(), live.begin(), live.end(), [](const auto& kept, auto put) {
      return kept.time == put.time() && kept.value.first == put->path && kept.value.second == put->value;
    });
  }
};

}  // namespace mrdt::detail
