#pragma once

#include <string>
#include <string_view>

namespace mrdt::detail {

/// Text for HTML or XML, between tags or in a quoted attribute. Lines stay lines; what XML forbids is spelled out.
std::string escaped(std::string_view text);
std::string first_line(const std::string& text);

}  // namespace mrdt::detail
