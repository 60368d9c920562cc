#pragma once

#include <optional>
#include <string>

#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

/// One of the program's string literals that it has compared something with since the first call of this function.
/// Before that, the comparisons are those of the fuzzing engine reading its options.
std::optional<std::string> compared_literal(Random& random);

}  // namespace mrdt::detail
