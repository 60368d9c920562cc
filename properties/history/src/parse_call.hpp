#pragma once

#include <span>
#include <string_view>

#include "mrdt/detail/history/line.hpp"
#include "mrdt/detail/history/vocabulary.hpp"

namespace mrdt::detail {

/// Reads an operation from the words after the branch, of which there is at least one.
CallPtr parse_call(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary);

}  // namespace mrdt::detail
