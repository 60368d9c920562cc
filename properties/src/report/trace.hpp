#pragma once

#include <string>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/target.hpp"

namespace mrdt::detail {

/// The history as a table: each step with the state that it gives and, for a merge, its base. It runs the subject
/// again.
std::string trace(const Target& target, const HistoryFile& file, std::size_t observed_from);

}  // namespace mrdt::detail
