#pragma once

// What the command and a test share when they save a report to a file.

#include <cstddef>

#include "mrdt/detail/report/story.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostScenesOnAPage = 1'000;

/// Runs the failure's history again, for a page or a graph.
Story story_of_failure(const Target& target, const Failure& failure);

/// For a report with a failure: the subject's words and a hash. So two failures get two names, and the same failure
/// keeps its name.
std::string file_name_of(const Report& report);

}  // namespace mrdt::detail
