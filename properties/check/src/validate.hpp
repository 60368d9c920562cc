#pragma once

// Settings that a check refuses. Each function throws `Error`.

#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"

namespace mrdt::detail {

/// Refuses settings that are wrong for any subject, or that the chosen engine would ignore.
void validate(const Settings& settings, const Shard& shard);

/// Both refuse a bound that no search could reach, unless there is a time limit, and name some that it could.
void require_reachable_steps(const Space& space, std::size_t letters, const Settings& settings, const Shard& shard);
void require_reachable_updates(const Target& target, const ClosureSpace& space, const Settings& settings,
                               const Shard& shard);

}  // namespace mrdt::detail
