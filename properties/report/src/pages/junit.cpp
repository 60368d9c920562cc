#include <set>

#include "mrdt/detail/report/pages.hpp"
#include "pages/markup.hpp"

namespace mrdt::detail {
namespace {

/// Numbers a name that is taken, since GitLab keeps only one of the cases with equal names.
std::string unique_name(const std::string& name, std::set<std::string>& taken) {
  std::string unique = name;
  for (std::size_t number = 2; !taken.insert(unique).second; ++number) {
    unique = name + " (" + std::to_string(number) + ')';
  }
  return unique;
}

}  // namespace

std::string junit_xml(const std::string& suite, const std::vector<TestCase>& cases) {
  std::string body;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::set<std::string> names;
  for (const auto& [name, report, error] : cases) {
    const std::string& text = report ? report->text : error;
    body.append("    <testcase classname=\"")
        .append(escaped(suite))
        .append("\" name=\"")
        .append(unique_name(escaped(name), names))
        .append("\">\n      ");
    if (report && report->holds()) {
      body.append("<system-out>").append(escaped(text)).append("</system-out>");
    } else {
      // An inconclusive run must not pass for a success, as a skipped test would.
      const bool fails = report && report->failure;
      ++(fails ? failures : errors);
      const std::string tag = fails ? "failure" : "error";
      body.append("<")
          .append(tag)
          .append(" type=\"")
          .append(fails    ? mrdt::name(report->failure->property)
                  : report ? "inconclusive"
                           : "bad-input");
      body.append("\" message=\"").append(escaped(first_line(text))).append("\">").append(escaped(text));
      if (fails) body.append("\n").append(escaped(report->failure->history));
      body.append("</").append(tag).append(">");
    }
    body += "\n    </testcase>\n";
  }
  const std::string counts = " tests=\"" + std::to_string(cases.size()) + "\" failures=\"" + std::to_string(failures) +
                             "\" errors=\"" + std::to_string(errors) + "\">\n";
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites" + counts + "  <testsuite name=\"" + escaped(suite) +
         '"' + counts + body + "  </testsuite>\n</testsuites>\n";
}

}  // namespace mrdt::detail
