#pragma once

#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Adds to a history of forks, updates and merges the steps that the subject's replicas declare: ways to sync, upkeep,
/// and single updates that arrive in place of a merge, early or again.
History with_replica_steps(const History& plain, const Replicas& replicas, const Bounds& bounds, Random& random);

}  // namespace mrdt::detail
