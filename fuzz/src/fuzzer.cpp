#include "fuzzer.hpp"

#include <chrono>

#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/report/files.hpp"
#include "mrdt/detail/run/time_limit.hpp"

namespace mrdt::detail {
namespace {

// OSS-Fuzz calls an input a hang after 25 seconds.
constexpr std::chrono::seconds kShrinkingTime(10);

RunOptions options_of(const FuzzSettings& settings) {
  return {.fast_forward = settings.fast_forward, .requested = requested_by(settings), .model = settings.model};
}

/// ClusterFuzz tells crashes apart by this line.
void announce(const Fuzzer& fuzzer, const std::string& what, std::ostream& finding) {
  finding << "\nASSERTION FAILED: " << printable(fuzzer.target.subject->name) << ' ' << what << "\n\n" << std::flush;
}

void describe(const Fuzzer& fuzzer, HistoryFile file, const Counterexample& failure, std::ostream& finding) {
  const Model model = fuzzer.settings.model;
  // A file must have the steps that the subject took, and not those that the input planned.
  if (fuzzer.target.may_change_steps()) file.history = failure.history;
  Report report = replay(fuzzer.target, file, model);
  if (report.holds()) {
    // A replay may sample other probes. The written-out history has the one that mattered as a step.
    file.history = failure.history;
    report = replay(fuzzer.target, file, model);
  }
  if (!report.failure) {
    announce(fuzzer, "is nondeterministic", finding);
    finding << (report.holds() ? unrepeatable(failure).text : report.text) << '\n' << history_text(file);
    return;
  }
  announce(fuzzer, "fails " + std::string(name(report.failure->property)), finding);
  const auto deadline = Clock::now() + kShrinkingTime;
  const Report shrunk = replay_and_shrink(fuzzer.target, file, model, [&] { return Clock::now() > deadline; });
  if (shrunk.failure) report = shrunk;
  finding << report.text << "\nAs a history file:\n\n"
          << report.failure->history << save_failure(report, fuzzer.failures);
}

}  // namespace

void Fuzzer::require_usable() const { properties_checked(target, options_of(settings)); }

HistoryFile Fuzzer::decode(std::string_view input) const {
  return {.headers = {.spec = {target.spec_name()},
                      .subject = {target.subject->name},
                      .fast_forward = settings.fast_forward,
                      .requested = requested_by(settings)},
          .history = history_to_run(input, target, settings.model, settings.fast_forward)};
}

bool Fuzzer::holds(const HistoryFile& file, std::ostream& finding) const {
  try {
    // A fresh runner keeps one input's coverage, and its verdict, apart from those before it.
    const std::optional<Counterexample> failure = Runner(target, options_of(settings)).run(file.history);
    if (!failure) return true;
    describe(*this, file, *failure, finding);
  } catch (const Error& error) {
    announce(*this, "cannot be checked", finding);
    finding << error.what() << "\n\n" << history_text(file);
  }
  finding << '\n' << advice << std::flush;
  return false;
}

}  // namespace mrdt::detail
