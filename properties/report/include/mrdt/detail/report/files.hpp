#pragma once

// What the command, a test and a fuzzer share when they save a report to a file.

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

inline constexpr auto kFolderOfFailures = "mrdt-failures";

/// Writes the failure's history into the folder, unless its name is empty. Gives a line that says where the history is,
/// or why it is not there.
std::string save_failure(const Report& report, const std::string& folder);

}  // namespace mrdt::detail
