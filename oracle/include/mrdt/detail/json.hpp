#pragma once

#include <optional>
#include <string_view>

#include "mrdt/value.hpp"

namespace mrdt::detail {

/// Nothing if the text is not JSON, or is nested too deep for the stack.
std::optional<Value> parse_json(std::string_view text);

}  // namespace mrdt::detail
