#pragma once

#include <cstddef>
#include <tuple>

#include "mrdt/report.hpp"

namespace mrdt::detail {

/// Whether the failure shows in what the subject's users see. Those are reported in preference to the others, for which
/// a relation or an `==` may be to blame.
inline bool is_observable(Property property) {
  return property != Property::simulation && property != Property::strict_convergence;
}

/// Of two failures, the one with the lower of these is the one to report.
using Plainness = std::tuple<bool, std::size_t, Model>;
inline Plainness plainness(Property property, std::size_t length, Model model) {
  return {!is_observable(property), length, model};
}

}  // namespace mrdt::detail
