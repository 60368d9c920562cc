#pragma once

// The simulation relations of the published designs: the paper's, where it gives one.

#include <vector>

#include "mrdt/detail/reference_relations.hpp"

namespace mrdt {
namespace detail {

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

}  // namespace detail

template <>
struct Simulation<peepul::EnableWinsFlag> {
  static bool holds(const peepul::EnableWinsFlag& state, const oracle::Events& events) {
    return state.enables == events.count<flag::Enable>() &&
           state.enabled == oracle::EnableWinsFlag::answer(flag::Read{}, events);
  }
};

template <class E>
struct Simulation<peepul::OrSetSpace<E>> {
  static bool holds(const peepul::OrSetSpace<E>& state, const oracle::Events& events) {
    return detail::sorted_by(ByValueThenTime{}, state.entries) == detail::latest_unremoved_adds<E>(events);
  }
};

template <class E>
struct Simulation<peepul::OrSetSpacetime<E>> {
  static bool holds(const peepul::OrSetSpacetime<E>& state, const oracle::Events& events) {
    return state.entries() == detail::latest_unremoved_adds<E>(events);
  }
};

template <class M>
struct Simulation<peepul::Log<M>> : Simulation<Log<M>> {};

template <class V>
struct Simulation<peepul::Queue<V>> : Simulation<Queue<V>> {};

}  // namespace mrdt
