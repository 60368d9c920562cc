#pragma once

// What the command and a test share when they save a report to a file.

#include <filesystem>
#include <string>
#include <system_error>

#include "mrdt/detail/report/story.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostScenesOnAPage = 1'000;

/// Runs the failure's history again, for a page or a graph.
Story story_of_failure(const Target& target, const Failure& failure);

/// If it fails, an earlier file of that name stays as it was.
std::error_code write_whole(std::filesystem::path path, const std::string& text);

}  // namespace mrdt::detail
