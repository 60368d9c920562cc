#include "report/conclude.hpp"

#include "mrdt/detail/story.hpp"
#include "mrdt/detail/text.hpp"
#include "report/fast_forward.hpp"
#include "report/path.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostRows = 100;

std::string what_failed(const Report& report) {
  const Property property = report.failure->property;
  if (property == Property::spec) return "fails the " + printable(report.spec) + " specification";
  if (property == Property::linearizable) return "is not linearizable";
  if (property == Property::simulation) return "fails its simulation relation";
  return property == Property::crash ? "crashes" : "fails " + std::string(name(property));
}

std::string log_text(const Symptom& symptom) {
  return symptom.crash && !symptom.crash->log.empty()
             ? "Its standard error stream ends with:\n" + quoted_lines(symptom.crash->log)
             : "";
}

/// Whether a `?` stands for some part of the state, outside its strings.
bool has_unprinted_part(std::string_view state) {
  bool is_in_string = false;
  for (std::size_t at = 0; at < state.size(); at += state[at] == '\\' ? 2U : 1U) {
    is_in_string ^= state[at] == '"';
    if (state[at] == '?' && !is_in_string) return true;
  }
  return false;
}

std::string printing_advice(const Target& target, const Story& story) {
  const auto is_unprinted = [](const Story::Scene& scene) { return has_unprinted_part(scene.state); };
  if (std::none_of(story.scenes.begin(), story.scenes.end(), is_unprinted)) return "";
  return target.subject->is_remote()
             ? "To see the states in place of '?', add \"show\": \"TEXT\" to the replies to init, apply and merge.\n"
             : "To see the states in place of '?', give the type a `show() const` that returns text, or an "
               "operator<<.\n";
}

std::string indented(const History& history) {
  const std::vector<std::string> names = all_branch_names({.history = history});
  std::string text;
  for (const Step& step : history) text.append("  ").append(printable(step_text(step, names))) += '\n';
  return text;
}

std::string explanation_of(const Counterexample& failure, Story story, const std::string& path) {
  const Symptom& symptom = failure.symptom;
  // No probe of one version shows these failures, and the history ends at the version that has them.
  if (!story.first_wrong() && !symptom.rests_on_stated_answer) {
    const auto last = std::find_if(story.scenes.rbegin(), story.scenes.rend(),
                                   [](const Story::Scene& scene) { return scene.number > 0; });
    if (last != story.scenes.rend()) last->is_wrong = true;
  }
  std::string text =
      story_table(story) + "\nAfter " + counted(failure.length, "step", "steps") + ", " + symptom.message + ".\n";
  if (!story.reason.empty()) text += story.reason + '\n';
  if (!path.empty()) text += "This concerns the field " + printable(path, 200) + ".\n";
  text += log_text(symptom);
  const bool compares = symptom.property == Property::convergence || symptom.property == Property::strict_convergence;
  const std::string around = first_wrong_text(story, compares);
  return around.empty() ? text : text + '\n' + around + '\n';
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
  if (!answers && checks.linearizable) {
    throw Error("linearizable compares answers, and no operation of " + subject + " returns a value");
  }
  if (!answers && !checks.strict && !target.subject->has_simulation) {
    throw Error("no operation of " + subject + " returns a value, so no check could fail; give it a query" +
                (target.notes().empty() ? "" : ". " + joined(target.notes(), " ")));
  }
}

std::vector<Property> properties_checked(const Target& target, const Checks& checks) {
  std::vector<Property> properties;
  if (target.spec != nullptr) properties.push_back(Property::spec);
  properties.push_back(Property::convergence);
  if (target.subject->has_simulation) properties.push_back(Property::simulation);
  if (checks.strict) properties.push_back(Property::strict_convergence);
  if (checks.linearizable) properties.push_back(Property::linearizable);
  properties.push_back(Property::crash);
  return properties;
}

bool fails_on_replay(const Target& target, const Checks& checks, const Counterexample& failure) {
  Checks replaying = narrowed_to(failure.symptom.property, checks);
  replaying.probes = kReplayProbes;
  Checks afresh = replaying;
  afresh.afresh = true;
  const std::optional<Counterexample> replayed = Runner(target, afresh).run(failure.history);
  return replayed && reproduces(target, replaying, failure.history, *replayed);
}

Failure failure_from(const Target& target, const Checks& checks, const Counterexample& failure,
                     const HistoryFile& origin) {
  const Symptom& symptom = failure.symptom;
  const HistoryFile file{.headers = {.spec = {target.spec_name()},
                                     .subject = {target.subject->name},
                                     .fast_forward = checks.fast_forward,
                                     .strict = symptom.property == Property::strict_convergence,
                                     .linearizable = symptom.property == Property::linearizable},
                         .history = failure.history,
                         .branch_names = origin.branch_names};
  Failure result{.property = symptom.property,
                 .model = failure.model,
                 .length = failure.length,
                 .history = history_text(file),
                 .expected = symptom.expected,
                 .actual = symptom.actual,
                 .message = symptom.message,
                 .explanation = {},
                 .path = faulty_path(failure)};
  result.explanation = indented(failure.history) + "\nAfter " + counted(failure.length, "step", "steps") + ", " +
                       symptom.message + ".\n" + log_text(symptom) + "There was no time left to show the states.\n";
  try {
    const Story story = story_of(target, file, failure.length, kMostRows);
    result.explanation = explanation_of(failure, story, result.path) + printing_advice(target, story);
    result.needs_ancestor_merge = holds_with_fast_forward(target, checks, failure);
    if (result.needs_ancestor_merge && depends_on_bases(target)) {
      result.explanation +=
          "This history needs a merge that Git would fast-forward. It holds on a store that skips those, though\n"
          "another history may not: search again with fast-forward on.\n";
    }
  } catch (const OutOfTime&) {
    return result;
  }
  return result;
}

void add_notes(Report& report, const Notes& notes) {
  for (const std::string& note : notes) {
    if (std::count(report.notes.begin(), report.notes.end(), note) == 0) report.notes.push_back(note);
  }
}

std::string notes_text(const Report& report) {
  std::string text;
  for (const std::string& note : report.notes) text.append("Note: ").append(printable(note)) += '\n';
  return text;
}

std::string unconfirmed(const std::string& message, const History& history) {
  return "In the history below, " + message +
         ".\nThere was no time to run it again, so replay it or allow more time.\n\n" + indented(history);
}

std::string giving_up() {
  return "linearizable gave up on a version with more than " + counted(kMostEventsAlwaysDecided, "event", "events");
}

std::string unrepeatable(const Counterexample& failure) {
  return "After " + counted(failure.length, "step", "steps") + ", " + failure.symptom.message +
         ", but the same history then behaved differently.\nLook for state outside the value (a global, a clock, "
         "a random number, an address) and for copies that share their contents.\n" +
         log_text(failure.symptom);
}

std::string headline(const Report& report, Model narrowest, bool rests_on_stated_answer) {
  std::string text = printable(report.subject) + ' ' +
                     (rests_on_stated_answer ? "does not give the stated answer" : what_failed(report)) + " (";
  if (report.holds_in) text.append("holds in ").append(name(*report.holds_in)).append(", ");
  return text.append("fails in ").append(name(narrowest)).append(")");
}

}  // namespace mrdt::detail
