#pragma once

// Reports as files for other programs to show.

#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/report/story.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// One page that needs no other file.
std::string html_page(const Report& report, const std::optional<Story>& story);
/// The version graph, for Graphviz. It is empty without a story.
std::string dot_graph(const std::optional<Story>& story);

/// A report, or why there is none.
struct TestCase {
  std::string name;
  std::optional<Report> report;
  std::string error = {};
};

std::string junit_xml(const std::string& suite, const std::vector<TestCase>& cases);

}  // namespace mrdt::detail
