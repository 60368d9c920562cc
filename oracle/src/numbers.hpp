#pragma once

#include <string>
#include <string_view>

#include "mrdt/value.hpp"

namespace mrdt::detail {

/// The number that this JSON literal spells, with all its digits. `nearest` is the double closest to it. A literal with
/// a fraction or an exponent stands for that double if it is the double's shortest spelling.
Value number_from_literal(std::string_view literal, double nearest);

/// The shortest literal that reads back as this finite number.
std::string literal_of(double number);

}  // namespace mrdt::detail
