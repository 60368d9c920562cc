#pragma once

#include "model_search.hpp"

namespace mrdt::detail {

/// A shrunk failure that is mostly forks and merges may be far from the shortest, which takes other updates. No small
/// edit leads there. So this finds a few other failures of the property at random, shrinks those too, and gives the
/// shortest. Every history of fewer than `fewest_steps` is known to pass.
Counterexample shortest_of_several(const ModelSearch& search, Counterexample shrunk, std::size_t fewest_steps);

}  // namespace mrdt::detail
