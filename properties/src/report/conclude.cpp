#include "report/conclude.hpp"

#include "mrdt/detail/text.hpp"
#include "report/trace.hpp"

namespace mrdt::detail {
namespace {

std::string what_failed(const Target& target, const Symptom& symptom) {
  if (symptom.rests_on_stated_answer) return "does not give the stated answer";
  if (symptom.property == Property::spec) return "fails the " + printable(target.spec_name()) + " specification";
  if (symptom.property == Property::simulation) return "fails its simulation relation";
  return symptom.property == Property::crash ? "crashes" : "fails " + std::string(name(symptom.property));
}

bool holds_with_fast_forward(const Target& target, Checks checks, const Counterexample& failure) {
  if (checks.fast_forward) return false;
  checks = narrowed_to(failure.symptom.property, checks);
  checks.fast_forward = true;
  checks.swapped_merges = false;
  return !Runner(target, checks).run(failure.history);
}

}  // namespace

Report report_on(const Target& target) {
  Report report;
  report.subject = target.subject->name;
  report.spec = target.spec_name();
  return report;
}

void require_checkable(const Target& target, const Checks& checks) {
  const std::string subject = in_quotes(target.subject->name);
  if (checks.strict && !target.subject->has_equality) {
    throw Error("strict convergence compares states, and " + subject + " has no operator==");
  }
  const auto& forms = target.subject->forms;
  const bool answers = std::count(forms.begin(), forms.end(), AnswerForm::none) != std::ssize(forms);
  if (!answers && !checks.strict && !target.subject->has_simulation) {
    throw Error("no operation of " + subject + " returns a value, so no check could fail; give it a query");
  }
}

void conclude_unstable(Report& report, const Counterexample& failure) {
  report.verdict = Verdict::inconclusive;
  report.holds_in.reset();
  report.text =
      printable(report.subject) + " is nondeterministic, so the verdict is inconclusive.\n\nAfter " +
      counted(failure.length, "step", "steps") + ", " + failure.symptom.message +
      ", but the same history then behaved differently.\nLook for state outside the value (a global, a clock, "
      "a random number, an address) and for copies that share their contents.\n";
}

void conclude_failed(Report& report, const Target& target, const Checks& checks, const Counterexample& failure,
                     const HistoryFile& origin) {
  const Symptom& symptom = failure.symptom;
  const HistoryFile file{.headers = {.spec = {report.spec},
                                     .subject = {report.subject},
                                     .fast_forward = checks.fast_forward,
                                     .strict = symptom.property == Property::strict_convergence},
                         .history = failure.history,
                         .branch_names = origin.branch_names};
  report.verdict = Verdict::fails;
  report.failure = Failure{.property = symptom.property,
                           .model = failure.model,
                           .length = failure.length,
                           .history = history_text(file),
                           .expected = symptom.expected,
                           .actual = symptom.actual,
                           .message = symptom.message,
                           .needs_ancestor_merge = holds_with_fast_forward(target, checks, failure)};

  std::string headline = printable(report.subject) + ' ' + what_failed(target, symptom) + " (";
  if (report.holds_in) headline.append("holds in ").append(name(*report.holds_in)).append(", ");
  headline.append("fails in ").append(name(failure.model)).append(")");
  report.text = origin.name.empty() ? headline : error_at(origin.name, failure.line, headline).what();
  report.text += "\n\n" + trace(target, file, failure.observed_from) + "\nAfter " +
                 counted(failure.length, "step", "steps") + ", " + symptom.message + ".\n";
  if (report.failure->needs_ancestor_merge) {
    report.text +=
        "This history needs a merge that Git would fast-forward. It holds on a store that skips those, though\n"
        "another history may not: search again with fast-forward on.\n";
  }
}

void conclude_shrunk(Report& report, const Target& target, const Checks& checks, const Counterexample& failure) {
  Checks replaying = narrowed_to(failure.symptom.property, checks);
  replaying.probes = kReplayProbes;
  const std::optional<Counterexample> replayed = Runner(target, replaying).run(failure.history);
  if (replayed && reproduces(target, replaying, failure.history, *replayed)) {
    conclude_failed(report, target, checks, failure);
  } else {
    conclude_unstable(report, failure);
  }
}

std::string properties_checked(const Target& target, const Checks& checks) {
  std::vector<std::string> names;
  const auto add = [&](Property property, bool checked) {
    if (checked) names.emplace_back(name(property));
  };
  add(Property::spec, target.spec != nullptr);
  add(Property::convergence, true);
  add(Property::simulation, target.subject->has_simulation);
  add(Property::strict_convergence, checks.strict);
  return joined(names, ", ") + " and crash";
}

}  // namespace mrdt::detail
