#pragma once

#include <functional>
#include <vector>

#include "possible_updates.hpp"

namespace mrdt::detail {

/// The updates that make a small state on the first branch.
using Start = std::vector<PossibleUpdate>;

History history_of(const Start& start);

/// Hands out different starts of at most so many updates, until `take` gives false. The first is the initial state.
void for_each_start(const Vocabulary& vocabulary, PossibleUpdates& possible, std::size_t most_updates,
                    const std::function<bool(const Start&)>& take);

}  // namespace mrdt::detail
