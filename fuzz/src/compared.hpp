#pragma once

// Values with which the code under test has compared something. One of them may be the value that a fault waits for.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

/// The engine's own mutation of bytes in place. It gives their new size.
using MutateBytes = std::size_t (*)(std::uint8_t* data, std::size_t size, std::size_t most);

/// One of the integer constants in the code that has run with coverage, if there are any.
std::optional<std::int64_t> compared_constant(Random& random);
/// A string from a recent comparison or from the engine's dictionary, or else the empty one.
std::string compared_text(MutateBytes mutate_bytes);

}  // namespace mrdt::detail
