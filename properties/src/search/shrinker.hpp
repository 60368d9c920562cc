#pragma once

#include "run/runner.hpp"

namespace mrdt::detail {

/// A simpler history, within the model, on which the same property fails. The work is bounded by a count of steps and
/// not by the clock, so the result depends on the input alone, unless `must_stop` or a `TimeLimit` ends it early.
Counterexample shrink(const Target& target, const Checks& checks, Model model, Counterexample failure,
                      const std::function<bool()>& must_stop = nullptr);

/// As `shrink`, for a failure that nobody chose. The smaller histories may all fail another property first, which would
/// leave this one long; so it moves on to that property, if that gives a shorter failure or one that users would see.
/// Every history of fewer than `fewest_steps` is known to pass.
Counterexample shrink_to_plainest(const Target& target, const Checks& checks, Model model, Counterexample failure,
                                  std::size_t fewest_steps = 0);

}  // namespace mrdt::detail
