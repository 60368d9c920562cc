#pragma once

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

/// Convergence compares versions with the same events, and a history seldom reaches those twice by chance. A detour is
/// a new branch that leaves an earlier version, and then catches up with some merge by another route. No other branch
/// merges from it.
History with_detours(History history, const Bounds& bounds, Random& random);

}  // namespace mrdt::detail
