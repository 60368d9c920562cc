#pragma once

// The specifications and simulation relations of the published designs. The relation is the paper's, where it gives
// one.

#include <vector>

#include "mrdt/detail/reference/reference_types.hpp"

namespace mrdt::detail {

/// For each element, the latest of its adds that no remove has seen.
template <class E>
std::vector<Stamped<E>> latest_unremoved_adds(const oracle::Events& events) {
  std::vector<Stamped<E>> latest;
  for (const Stamped<E>& add : unremoved_adds<E>(events)) {
    if (!latest.empty() && latest.back().value == add.value) latest.pop_back();
    latest.push_back(add);
  }
  return latest;
}

template <>
struct Reference<peepul::EnableWinsFlag> : Meets<oracle::EnableWinsFlag> {
  static bool holds(const peepul::EnableWinsFlag& state, const Events& events) {
    return state.enables == events.count<flag::Enable>() &&
           state.enabled == oracle::EnableWinsFlag::answer(flag::Read{}, events);
  }
};

template <class E>
struct Reference<peepul::OrSetSpace<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const peepul::OrSetSpace<E>& state, const Events& events) {
    return sorted_by(ByValueThenTime{}, state.entries) == latest_unremoved_adds<E>(events);
  }
};

template <class E>
struct Reference<peepul::OrSetSpacetime<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const peepul::OrSetSpacetime<E>& state, const Events& events) {
    return state.entries() == latest_unremoved_adds<E>(events);
  }
};

template <class M>
struct Reference<peepul::Log<M>> : Reference<Log<M>> {};

template <class V>
struct Reference<peepul::Queue<V>> : Reference<Queue<V>> {};

}  // namespace mrdt::detail
