#pragma once

#include <optional>
#include <string_view>

#include "mrdt/value.hpp"

namespace mrdt::detail {

/// Nothing if the text is not JSON. It recurses, so the caller limits the nesting.
std::optional<Value> parse_json(std::string_view text);

}  // namespace mrdt::detail
