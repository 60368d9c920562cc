#pragma once

// Why the specifications of text, movable lists, trees and documents answer as they do. Each sentence is about the
// first part that the given answer has wrong.

#include <algorithm>
#include <string>

#include "mrdt/detail/tree_text.hpp"
#include "mrdt/oracle/detail/specification.hpp"
#include "mrdt/oracle/document.hpp"
#include "mrdt/oracle/movable_list.hpp"
#include "mrdt/oracle/text.hpp"
#include "mrdt/oracle/tree.hpp"

namespace mrdt::oracle::detail {

Reason reason(Of<Text> /*spec*/, text::Read /*read*/, const Value& given, const Events& events);
Reason reason(Of<Tree> /*spec*/, tree::Read /*read*/, const Value& given, const Events& events);

template <class V>
Reason reason(Of<MovableList<V>>, list::Read, const Value& given, const Events& events) {
  const auto* read = given.get_if<Value::Array>();
  std::size_t position = 0;
  for (const auto& element : MovableList<V>::in_order(events)) {
    if (read == nullptr || position == read->size() || (*read)[position] != Value::of(element.value)) {
      return Reason() << "Position " << position << " must have " << element.value
                      << ". That element was last placed at " << element.placed_by << " and last written at "
                      << element.written_by << ", and no erase hit it.";
    }
    ++position;
  }
  return Reason() << "Each element is shown once, unless an erase hit it. So the list ends at position " << position
                  << ".";
}

/// Null if the document has nothing there.
const Value* part_at(const Value& whole, const document::Path& path);
/// The path of the first value or empty object in `given` that `right` does not have.
document::Path surplus_path(const Value& given, const Value& right);

template <class V>
Reason reason(Of<Document<V>>, document::Read read, const Value& given, const Events& events) {
  const Value right = Value::of(Document<V>::answer(read, events));
  const auto puts = Document<V>::live_puts(events);
  for (auto put = puts.rbegin(); put != puts.rend(); ++put) {
    const Value* shown = part_at(right, (*put)->path);
    const Value* found = part_at(given, (*put)->path);
    if (shown != nullptr && *shown == Value::of((*put)->value) && (found == nullptr || *found != *shown)) {
      return Reason() << "The put at " << *put << " must show at " << (*put)->path
                      << ": no event that sees it replaced or removed it, and no later put is in its way.";
    }
  }
  return Reason() << "Nothing may show at " << surplus_path(given, right)
                  << ": each put there was replaced or removed by an event that sees it, or a later put is in its way.";
}

}  // namespace mrdt::oracle::detail
