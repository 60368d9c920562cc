#pragma once

#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Many faults need only a few concurrent updates that touch the same part of a small state. A *round* has just those:
/// a short shared start, a few updates on two or three replicas, and then syncs until all replicas have all of them.
History round_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed);

}  // namespace mrdt::detail
