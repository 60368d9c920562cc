#pragma once

#include <cstddef>
#include <functional>

namespace mrdt::bench {

/// The most bytes that the action held through `new` at one time. Unlike the size of the process, this has no fixed
/// part to flatter a ratio.
std::size_t peak_heap_of(const std::function<void()>& action);

/// Gives free pages back to the system, so that the next run starts as a new process would. Otherwise a small run
/// reuses what a large one left, and only the large one pays for page faults.
void release_free_memory();

}  // namespace mrdt::bench
