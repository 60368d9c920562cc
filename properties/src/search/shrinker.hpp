#pragma once

#include "run/runner.hpp"

namespace mrdt::detail {

/// A simpler history, within the model, on which the same property fails. The work is bounded by a count of steps and
/// not by the clock, so the result depends on the input alone.
Counterexample shrink(const Target& target, const Checks& checks, Model model, Counterexample failure);

}  // namespace mrdt::detail
