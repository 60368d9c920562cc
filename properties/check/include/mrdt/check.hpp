#pragma once

#include <string>
#include <string_view>

#include "mrdt/detail/binding/bind.hpp"
#include "mrdt/detail/check/seed.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/error.hpp"
#include "mrdt/ignores.hpp"
#include "mrdt/oracle.hpp"
#include "mrdt/report.hpp"
#include "mrdt/settings.hpp"
#include "mrdt/simulation.hpp"

// Programs may use the reference types without including them. One that uses none can save the time to parse them.
#ifndef MRDT_WITHOUT_REFERENCE_TYPES
#include "mrdt/detail/reference/published_designs.hpp"
#endif

namespace mrdt {

/// Searches for a history on which the type fails, and shrinks it. Without a specification, convergence is still
/// checked. Throws `Error` on bad settings.
template <class T, class Spec = void>
Report check(const Settings& settings = {}) {
  return detail::check_with_chosen_seed(detail::bind<T, Spec>().target(), settings);
}

/// Runs the text of a history file, whose headers choose the store and strictness. Throws `Error` on bad text.
template <class T, class Spec = void>
Report replay(std::string_view history) {
  return detail::replay_text(detail::bind<T, Spec>().target(), history);
}

/// As `replay`, but a failure is shrunk to a smaller history on which the same property fails.
template <class T, class Spec = void>
Report shrink(std::string_view history) {
  return detail::shrink_text(detail::bind<T, Spec>().target(), history);
}

}  // namespace mrdt
