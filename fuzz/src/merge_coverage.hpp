#pragma once

#include <cstdint>
#include <span>

#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// Sets one counter for each kind of merge in the history. A merge function's few branches are all covered long before
/// its faults are reached, so this is what tells the engine that a history is new.
void mark_merges(const History& history, bool fast_forward, std::span<std::uint8_t> counters);

}  // namespace mrdt::detail
