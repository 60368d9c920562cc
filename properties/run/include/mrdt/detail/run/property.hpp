#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <tuple>

#include "mrdt/model.hpp"

namespace mrdt {

enum class Property { spec, convergence, simulation, strict_convergence, crash, linearizable, invariant };

inline std::string_view name(Property property) {
  constexpr std::array kNames{"spec",  "convergence",  "simulation", "strict-convergence",
                              "crash", "linearizable", "invariant"};
  return kNames.at(static_cast<std::size_t>(property));
}

namespace detail {

/// Whether the subject's users would see the failure. For the others, a relation or an `==` may be to blame.
inline bool is_observable(Property property) {
  return property != Property::simulation && property != Property::strict_convergence;
}

/// Of two failures, the one with the lower rank is reported: observable ones first, then shorter ones, then those of a
/// narrower model.
inline std::tuple<bool, std::size_t, Model> rank_of(Property property, std::size_t length, Model model) {
  return {!is_observable(property), length, model};
}

}  // namespace detail
}  // namespace mrdt
