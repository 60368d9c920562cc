#include "for_tests.hpp"

#include <sstream>

#include "mrdt/detail/report/files.hpp"
#include "mrdt/detail/report/report_json.hpp"

namespace mrdt::detail {
namespace {

std::string advice_on_replay(const Replicas& replicas) {
  return std::string(
             "\nmrdt rebuilds older states by replay, so the same calls must always give the same answers.\n"
             "Look for a random id or a clock: take each id from `replica`, and each timestamp from "
             "`clock`, which you must declare.\n"
             "Look also for a sync that changes its source, and for a cache that a read fills and a later step does "
             "not clear.\n") +
         (replicas.has_server ? "A client and the server must share no object, and keep no reference to each other.\n"
                              : "") +
         (replicas.receives ? "A recorded change is received many times, so it must be no iterator, and `receive` must "
                              "leave it as it is.\n"
                            : "");
}

/// In place of the explanation of a failure that does not come again, which would contradict itself.
std::string not_confirmed(const Failure& failure) {
  std::string text = "The verdict is inconclusive: on new objects, the steps below do not fail every time.\n\n";
  std::istringstream lines(failure.history);
  for (std::string line; std::getline(lines, line);) text.append("  ").append(line) += '\n';
  return text;
}

}  // namespace

Value for_tests(const Report& report, const Target& target) {
  const bool is_brief = report.certificate != nullptr && (report.failure || report.unrepeatable);
  std::string text = is_brief ? text_without_certificate(report) : report.text;
  const bool blames_replay = report.unrepeatable && target.replicas().forks;
  if (blames_replay) {
    text = (report.failure ? not_confirmed(*report.failure) : text) + advice_on_replay(target.replicas());
  }
  return JsonObject()
      .add("verdict", name(blames_replay ? Verdict::inconclusive : report.verdict))
      .add("text", text)
      .add("file_name", report.failure ? Value::of(file_name_of(report)) : Value{})
      .value();
}

}  // namespace mrdt::detail
