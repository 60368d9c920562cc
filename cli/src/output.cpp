#include "output.hpp"

#include <algorithm>
#include <system_error>

#include "for_tests.hpp"
#include "mrdt/detail/check/surviving.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/files.hpp"
#include "mrdt/detail/report/outputs.hpp"
#include "mrdt/detail/reproduction.hpp"

namespace mrdt::detail {
namespace {

std::optional<Story> whole_story_in(const Result& result) {
  if (!result.target) return std::nullopt;
  if (result.report.failure) return story_of_failure(*result.target, *result.report.failure);
  return result.file ? std::optional(story_of(*result.target, *result.file, kMaxSteps, kMostScenesOnAPage))
                     : std::nullopt;
}

std::optional<Story> story_in(const Invocation& call, const Result& result) {
  const TimeLimit limit(call.budget().end_of_report());
  return if_in_time([&] { return whole_story_in(result); }, std::optional<Story>());
}

}  // namespace

JsonObject json_of(const Invocation& call, const Result& result) {
  // A reproduction runs the history many more times, which is wasted unless the JSON is printed.
  if (!call.json || !call.adapter || !result.target) return json_of(result.report);
  const Target& target = *result.target;
  Report report = result.report;
  if (!report.failure) return json_of(report).add("for_tests", for_tests(report, target));
  const std::optional<Value> reproduction = reproduction_of(target, *report.failure);
  // Live objects are rebuilt by replay. If their failure needs that, and plain steps do not show it, it is not theirs.
  report.unrepeatable = reproduction && reproduction->is_null() && target.replicas().forks;
  return json_of(report)
      .add("reproduction", reproduction.value_or(Value{}))
      .add("for_tests", for_tests(report, target));
}

int exit_status(Verdict verdict) {
  if (verdict == Verdict::holds) return kExitHolds;
  return verdict == Verdict::fails ? kExitFails : kExitInconclusive;
}

bool save_as(const Invocation& call, const std::string& path, const std::string& text) {
  call.out.flush();
  const std::error_code error = write_whole(path, text);
  if (error) call.err << printable(path) << ": cannot save it: " << error.message() << '\n';
  return !error;
}

bool save(const Invocation& call, const std::string& text) { return !call.save || save_as(call, *call.save, text); }

bool save_pages(const Invocation& call, const Result* result, const std::vector<TestCase>& cases) {
  bool saved = !call.junit || save_as(call, *call.junit, junit_xml("mrdt", cases));
  if (result == nullptr) return saved;
  const auto drawn = [&](const std::function<std::string()>& draw) {
    call.out.flush();
    return call.isolates() ? surviving_text(call.settings.call_timeout, draw) : draw();
  };
  if (call.html) {
    saved &= save_as(call, *call.html, drawn([&] { return html_page(result->report, story_in(call, *result)); }));
  }
  if (call.dot) saved &= save_as(call, *call.dot, drawn([&] { return dot_graph(story_in(call, *result)); }));
  return saved;
}

int finish(const Invocation& call, const Result& result) {
  const Report& report = result.report;
  bool saved = !report.failure || save(call, report.failure->history);
  // GitLab keeps only one of the cases with equal names, also if they come from different files.
  std::string title = report.subject + (report.spec.empty() ? "" : " against " + report.spec);
  if (call.shard.count > 1) {
    title += ", shard " + std::to_string(call.shard.index) + '/' + std::to_string(call.shard.count);
  } else if (report.certificate == nullptr && call.files.size() == 1) {
    title += ", shrinking " + call.files.front();
  }
  saved &= save_pages(call, &result, {{title, report}});
  return saved ? exit_status(report.verdict) : kExitBadInput;
}

}  // namespace mrdt::detail
