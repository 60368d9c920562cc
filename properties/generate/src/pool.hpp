#pragma once

#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Many faults need few updates but many merges, often of versions that no branch is still at. So in this history every
/// version stays on a branch of its own, and each merge may take any two of them.
History pool_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed);

}  // namespace mrdt::detail
