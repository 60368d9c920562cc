#pragma once

#include "mrdt/detail/run/runner.hpp"
#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {

/// Is given the length of the shortest failure so far.
using MustStop = std::function<bool(std::size_t length)>;

/// Whether the failure is a little too long for the exhaustive engine, which found none below `fewest_steps`. Such a
/// one is mostly forks and merges, and shrinking those has many local minima.
bool is_tangled(const Counterexample& failure, std::size_t fewest_steps);

/// A simpler history, within the model, on which the same property fails. The work is bounded by a count of steps and
/// not by the clock, so the result depends on the input alone, unless `must_stop` or a `TimeLimit` ends it early.
Counterexample shrink(const Target& target, const RunOptions& options, Model model, Counterexample failure,
                      const MustStop& must_stop = nullptr);

/// As `shrink`, for a failure that a search found. Smaller histories may fail another property first, which would leave
/// this failure long. So it changes to the other property if that gives a failure of a better `rank_of`.
/// Every history of fewer than `fewest_steps` is known to pass.
Counterexample shrink_to_best_ranked(const Target& target, const RunOptions& options, Model model,
                                     Counterexample failure, std::size_t fewest_steps = 0,
                                     std::span<const Pass> passes = all_passes());

}  // namespace mrdt::detail
