#include "mrdt/detail/report/explain.hpp"

#include <algorithm>
#include <functional>
#include "keeps_edits_text.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/story.hpp"
#include "mrdt/detail/report/terminal.hpp"
#include "mrdt/detail/run/linearizer.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostRows = 100;

std::string what_failed(const Report& report) {
  const Property property = report.failure->property;
  if (!report.failure->headline.empty()) return printable(report.failure->headline);
  const bool names_spec = property == Property::spec && report.spec != kAdaptersOwnSpec;
  return names_spec ? "fails the " + printable(report.spec) + " specification"
                    : std::string(terms_of(property).headline);
}

/// For a failure that the name of its property would misdescribe.
std::string own_headline(const Symptom& symptom) {
  if (symptom.rests_on_upkeep) return "acts differently after upkeep";
  return symptom.property == Property::crash && symptom.crash && symptom.crash->hung ? "hangs" : "";
}

std::string log_text(const Symptom& symptom) {
  if (!symptom.crash) return "";
  const Crash& crash = *symptom.crash;
  return (crash.stack.empty() ? "" : "Its stack:\n" + quoted_lines(crash.stack)) +
         (crash.log.empty() ? "" : "Its standard error stream ends with:\n" + quoted_lines(crash.log));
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
  return "To see the states in place of '?', " + target.subject->printing_advice + ".\n";
}

std::vector<std::string> parts_of(const Call& call) {
  std::vector<std::string> parts;
  auto word = call.shape->words.begin();
  auto key = call.arguments.begin();
  for (const bool is_field : call.shape->leads_to_field) {
    if (is_field) {
      parts.push_back('.' + *word++);
    } else if (word + 1 != call.shape->words.end() && word[1].empty()) {
      parts.push_back('[' + key++->json() + ']');
      word += 2;
    } else {
      break;  // a key that is a struct
    }
  }
  return parts;
}

/// The field that the final call asks about, or else the one field that all calls concern. Empty if there is none.
std::string faulty_path(const Counterexample& failure) {
  std::optional<std::vector<std::string>> shared;
  for (std::size_t i = failure.observed_from < failure.history.size() ? failure.observed_from : 0;
       i < failure.history.size(); ++i) {
    if (!failure.history[i].has_call()) continue;
    const std::vector<std::string> parts = parts_of(*failure.history[i].call);
    if (!shared) shared = parts;
    shared->erase(std::mismatch(shared->begin(), shared->end(), parts.begin(), parts.end()).first, shared->end());
  }
  const auto is_field = [](const std::string& part) { return part.starts_with('.'); };
  if (!shared || std::none_of(shared->begin(), shared->end(), is_field)) return "";
  return joined(*shared, "").substr(is_field(shared->front()) ? 1 : 0);
}

/// A merge in the default way names none, so the history alone does not say whether that way is at fault.
std::string other_syncs_that_hold(const Target& target, const RunOptions& options, const History& history) {
  const auto syncs_by_default = [](const Step& step) { return step.merges() && step.way == nullptr; };
  const std::vector<Way>& syncs = target.replicas().syncs;
  std::vector<std::string> holding;
  for (std::size_t way = 1; way < syncs.size() && std::any_of(history.begin(), history.end(), syncs_by_default);
       ++way) {
    History changed = history;
    for (Step& step : changed) {
      if (syncs_by_default(step)) step.way = &syncs[way];
    }
    if (!Runner(target, options.with(&RunOptions::swapped_merges, true)).run(changed)) {
      holding.push_back(syncs[way].name);
    }
  }
  if (holding.empty()) return "";
  return "A merge that names no way syncs via " + syncs.front().name + ". With " + joined(holding, " or ") +
         " in its place, this history holds.\n";
}

std::string remark_on_directions(const Target& target, const Counterexample& failure) {
  const bool has_exchange = std::any_of(failure.history.begin(), failure.history.end(), std::mem_fn(&Step::exchanges));
  if (!has_exchange || !target.replicas().has_own_exchanges || failure.symptom.crash) return "";
  return "This takes each exchange to move all that its arrows show, and nothing else.\n";
}

std::string explanation_of(const Counterexample& failure, Story story, const std::string& path) {
  const Symptom& symptom = failure.symptom;
  // Some failures, such as convergence, make no single version wrong. Then the last version is marked.
  if (!story.first_wrong() && !symptom.rests_on_stated_answer) {
    const auto last = std::find_if(story.scenes.rbegin(), story.scenes.rend(),
                                   [](const Story::Scene& scene) { return scene.number > 0 && !scene.is_server; });
    if (last != story.scenes.rend()) last->is_wrong = true;
  }
  std::string text =
      story_table(story) + "\nAfter " + counted(failure.length, "step", "steps") + ", " + symptom.message + ".\n";
  if (!story.reason.empty()) text += story.reason + '\n';
  text += serial_orders_text(failure);
  if (symptom.rests_on_upkeep) {
    text +=
        "No two replicas disagree here, but upkeep must not change what later steps do. If that is by design, as\n"
        "when a reload rebuilds a logical clock, declare the step among the \"restarts\" instead.\n";
  }
  if (!path.empty()) text += "This concerns the field " + printable(path, 200) + ".\n";
  text += log_text(symptom);
  const bool compares = symptom.property == Property::convergence || symptom.property == Property::strict_convergence;
  const std::string around = symptom.rests_on_upkeep ? "" : first_wrong_text(story, compares);
  return around.empty() ? text : text + '\n' + around + '\n';
}

}  // namespace

Report report_on(const Target& target) {
  Report report;
  report.subject = target.subject->name;
  report.spec = target.spec_name();
  return report;
}

Failure failure_from(const Target& target, const RunOptions& options, const Counterexample& failure,
                     const HistoryFile& origin) {
  const Symptom& symptom = failure.symptom;
  const HistoryFile file{.headers = {.spec = {target.spec_name()},
                                     .subject = {target.subject->name},
                                     .fast_forward = options.fast_forward,
                                     .requested = Requested(symptom.property)},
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
                 .path = faulty_path(failure),
                 .headline = own_headline(symptom),
                 .fact = symptom.orders ? symptom.orders->fact : Value{}};
  result.explanation = indented_steps(failure.history) + "\nAfter " + counted(failure.length, "step", "steps") + ", " +
                       symptom.message + ".\n" + log_text(symptom) + "There was no time left to show the states.\n";
  try {
    const Story story = story_of(target, file, failure.length, kMostRows);
    result.explanation =
        wrapped_for_terminal(explanation_of(failure, story, result.path) + printing_advice(target, story));
    result.explanation += remark_on_directions(target, failure);
    RunOptions skipping = options.only_for(symptom.property).without_swaps().with(&RunOptions::is_planned, true);
    result.explanation += other_syncs_that_hold(target, skipping, failure.history);
    if (!target.replicas().has_models() || !target.replicas().can_fast_forward()) return result;
    skipping.fast_forward = true;
    result.needs_ancestor_merge = !options.fast_forward && !Runner(target, skipping).run(failure.history);
    if (result.needs_ancestor_merge && target.replicas().has_base && target.subject->uses_bases()) {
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
         ".\nThere was no time to run it again, so replay it or allow more time.\n\n" + indented_steps(history);
}

std::string giving_up(const std::vector<Property>& properties) {
  if (std::count(properties.begin(), properties.end(), Property::linearizable) == 0) {
    return "the specification gave up, since too many equal letters were typed concurrently at one place to tell them "
           "apart";
  }
  return "linearizable gave up on a version with more than " + counted(kMostEventsAlwaysDecided, "event", "events");
}

Misbehaviour unrepeatable(const Counterexample& failure) {
  return {true,
          "After " + counted(failure.length, "step", "steps") + ", " + failure.symptom.message +
              ", but the same history then behaved differently.\nLook for state outside the value (a global, a clock, "
              "a random number, an address) and for copies that share their contents.\n" +
              log_text(failure.symptom)};
}

std::string headline(const Report& report, std::optional<Model> narrowest, bool rests_on_stated_answer) {
  std::string text = printable(report.subject) + ' ' +
                     (rests_on_stated_answer ? "does not give the stated answer" : what_failed(report));
  if (!narrowest) return text;
  text += " (";
  if (report.holds_in) text.append("holds in ").append(name(*report.holds_in)).append(", ");
  return text.append("fails in ").append(name(*narrowest)).append(")");
}

}  // namespace mrdt::detail
