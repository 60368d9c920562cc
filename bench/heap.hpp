#pragma once

#include <cstddef>
#include <functional>

namespace mrdt::bench {

/// The most bytes that the action held through `new` at one time. Unlike the size of the process, this has no fixed
/// part to flatter a ratio.
std::size_t peak_heap_of(const std::function<void()>& action);

}  // namespace mrdt::bench
