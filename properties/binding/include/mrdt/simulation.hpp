#pragma once

#include "mrdt/oracle/events.hpp"

namespace mrdt {

/// Specialise this, before the type is checked, to give it a simulation relation (the paper's R_sim):
///
///   template <>
///   struct mrdt::Simulation<MyCounter> {
///     static bool holds(const MyCounter& state, const mrdt::oracle::Events& events);
///   };
template <class T>
struct Simulation {
  using Unspecialised = void;
};

namespace detail {

// Any specialisation counts, so that a mistyped `holds` is a compile error and not a check that is skipped.
template <class T>
concept HasSimulation = !requires {
  typename Simulation<T>::Unspecialised;
};

}  // namespace detail
}  // namespace mrdt
