#pragma once

#include <string>
#include <string_view>

#include "mrdt/detail/binding/catalogue.hpp"

namespace mrdt::detail {

/// Whether a file is a fuzzer's input. Any bytes are one, so a mistyped history that passed for one would hold instead
/// of being refused. In doubt, the file is therefore text.
bool is_fuzzer_input(const std::string& path, std::string_view bytes, const Catalogue& catalogue);

}  // namespace mrdt::detail
