#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"

namespace mrdt::detail {
namespace {

RunOptions options_for(const HistoryFile& file) {
  return {.fast_forward = file.headers.fast_forward,
          .requested = file.headers.requested,
          .probes = kReplayProbes,
          .is_planned = false};
}

void require_replayable(const Target& target, const HistoryFile& file, Model model) {
  properties_checked(target, options_for(file));
  const auto refuse = [&](std::size_t position, const std::string& cause) {
    throw error_at(file.name, file.history[position].line, cause);
  };
  if (const auto merge = first_merge_outside(file.history, model, file.headers.fast_forward)) {
    refuse(*merge, "this merge is outside the " + std::string(name(model)) + " model");
  }
  if (const auto repeat = target.distinct_values() ? first_repeated_value(file.history) : std::nullopt) {
    refuse(*repeat, "this repeats a value, and " + in_quotes(target.spec_name()) + " speaks only of distinct values");
  }
  for (std::size_t position = 0; position < file.history.size(); ++position) {
    const Step& step = file.history[position];
    if (step.stated != nullptr && !step.stated->is_null() && target.form(*step.call->shape) == AnswerForm::none) {
      refuse(position, in_quotes(usage(*step.call->shape)) + " has no answer to state");
    }
  }
}

/// What the last run of a history met, besides a failure.
struct Aftermath {
  bool gave_up = false;
  Refusals refusals;
  Opinions opinions;

  /// Why the history cannot be said to hold, as a sentence without its subject. It is empty if it can.
  [[nodiscard]] std::string doubt(const Target& target, const RunOptions& options) const {
    if (gave_up) return giving_up(properties_checked(target, options)) + '.';
    if (opinions.none() == 0 || opinions.with_concurrent_edits > 0) return "";
    return opinions_text(opinions) + (advice_on(opinions).empty() ? "" : '\n' + advice_on(opinions));
  }
};

/// Prefers an observable failure, and one in the history as written to one in a swapped merge. Changes `options` to
/// those under which that failure comes first.
std::optional<Counterexample> best_ranked_failure(const Target& target, const HistoryFile& file, RunOptions& options,
                                                  Aftermath& aftermath, const ShowProgress& show) {
  constexpr std::size_t kStepsBetweenLooks = 64;
  std::size_t taken = 0;
  const auto count_step = [&] {
    if (++taken % kStepsBetweenLooks == 0 && show) {
      show("replaying: step " + grouped(taken % file.history.size()) + " of " + grouped(file.history.size()));
    }
    return false;
  };
  const auto run = [&](const RunOptions& chosen) {
    try {
      Runner runner(target, chosen);
      std::optional<Counterexample> found = runner.run(file.history, count_step);
      aftermath = {runner.situations().gave_up(), runner.refusals(), runner.operations().opinions};
      return found;
    } catch (const ImpossibleStep& step) {
      throw error_at(file.name, step.line, step.what());
    } catch (const Unusable&) {
      throw;
    } catch (const Error& error) {
      throw error_at(file.name, 0, error.what());
    }
  };
  std::optional<Counterexample> failure = run(options);
  if (!failure) return failure;
  const bool is_short = is_short_history(file.history);
  for (const bool swapped_merges : {false, true}) {
    if (is_observable(failure->symptom.property) && (swapped_merges || !is_short)) break;
    RunOptions observable = options.only_for(Property::spec);
    observable.swapped_merges = swapped_merges;
    if (std::optional<Counterexample> better = run(observable)) {
      options = observable;
      return better;
    }
  }
  return failure;
}

void conclude_untrusted(Report& report, const Misbehaviour& found) {
  report.verdict = Verdict::inconclusive;
  report.unrepeatable = true;
  report.text = printable(report.subject) +
                (found.is_nondeterministic ? " is nondeterministic" : " changes its inputs") +
                ", so the verdict is inconclusive.\n\n" + found.text;
}

void conclude_failed(Report& report, const Target& target, const RunOptions& options, const Counterexample& failure,
                     const HistoryFile& origin = {}) {
  report.verdict = Verdict::fails;
  report.failure = failure_from(target, options, failure, origin);
  const std::string first_line =
      headline(report, target.replicas().has_base ? std::optional(failure.model) : std::nullopt,
               failure.symptom.rests_on_stated_answer);
  report.text = origin.name.empty() ? first_line : error_at(origin.name, failure.line, first_line).what();
  report.text += "\n\n" + report.failure->explanation;
}

void conclude_held(Report& report, const Target& target, const HistoryFile& file) {
  const std::size_t length = length_of(file.history);
  std::vector<std::string> properties;
  for (const Property property : properties_checked(target, options_for(file))) properties.emplace_back(name(property));
  report.verdict = Verdict::holds;
  report.text =
      printable(file.name) + ": " + printable(report.subject) + " holds on this history (" +
      counted(length, "step", "steps") +
      (target.replicas().has_base ? ", " + std::string(name(model_of(file.history, file.headers.fast_forward))) : "") +
      "): " + joined(properties, ", ") +
      (is_short_history(file.history) ? ", probed at every version.\n"
                                      : ". It is long, so it was checked only where it asks and at its final heads.\n");
}

Notes notes_on(const Refusals& refusals) {
  Notes notes;
  if (refusals.refused_updates > 0) {
    notes.push_back(counted(refusals.refused_updates, "update was", "updates were") + " refused.");
  }
  if (refusals.conflicts > 0) {
    notes.push_back(counted(refusals.conflicts, "merge was a conflict.", "merges were conflicts."));
  }
  if (refusals.conflicting_bases > 0) {
    notes.emplace_back("A virtual base was a conflict, so the history ended at that merge.");
  }
  return notes;
}

template <class Conclude>
Report replay_then(const Target& target, const HistoryFile& file, Model model, const ShowProgress& show,
                   Conclude conclude) {
  require_replayable(target, file, model);
  Report report = report_on(target);
  report.histories = 1;
  RunOptions options = options_for(file);
  Aftermath aftermath;
  const std::optional<Counterexample> failure = best_ranked_failure(target, file, options, aftermath, show);
  if (const std::string doubt = aftermath.doubt(target, options); !failure && !doubt.empty()) {
    report.text = printable(file.name) + ": " + printable(report.subject) +
                  " is inconclusive on this history: nothing failed, but " + doubt + '\n';
  } else if (!failure) {
    conclude_held(report, target, file);
    add_notes(report, notes_on(aftermath.refusals));
    if (aftermath.opinions.none() > 0) add_notes(report, {opinions_text(aftermath.opinions)});
  } else if (const auto found =
                 failure->symptom.crash ? std::nullopt : audit(target, file.history, options.fast_forward)) {
    conclude_untrusted(report, *found);
  } else if (reproduces(target, options, file.history, *failure)) {
    conclude(report, options, *failure);
  } else {
    conclude_untrusted(report, unrepeatable(*failure));
  }
  add_notes(report, target.notes());
  report.text += notes_text(report);
  return report;
}

}  // namespace

Report replay(const Target& target, const HistoryFile& file, Model model, const ShowProgress& show) {
  return replay_then(target, file, model, show,
                     [&](Report& report, const RunOptions& options, const Counterexample& failure) {
                       conclude_failed(report, target, options, failure, file);
                     });
}

Report replay_and_shrink(const Target& target, const HistoryFile& file, Model model,
                         const std::function<bool()>& must_stop, const ShowProgress& show) {
  return replay_then(target, file, model, show, [&](Report& report, RunOptions options, const Counterexample& failure) {
    if (failure.symptom.rests_on_stated_answer) {
      throw error_at(file.name, failure.line,
                     failure.symptom.message +
                         "; a stated answer is not known for any other history, so this failure "
                         "cannot be shrunk");
    }
    options.swapped_merges = true;
    options.probes = kSearchProbes;
    options.is_planned = true;
    const Counterexample shrunk = shrink(target, options, model, failure, [&](std::size_t length) {
      if (show) show("shrinking: " + counted(length, "step", "steps") + " so far, of " + grouped(failure.length));
      return must_stop && must_stop();
    });
    if (!fails_on_replay(target, options, shrunk)) return conclude_untrusted(report, unrepeatable(shrunk));
    conclude_failed(report, target, options, shrunk);
  });
}

HistoryFile parse_for(const Target& target, const Source& source) {
  const Headers::Name spec = parse_headers(source).spec;
  const std::string own = target.spec_name();
  // A history that keeps-edits failed has the subject's own operations, so any specification of the subject can judge
  // it.
  if (target.spec != nullptr && !spec.text.empty() && lower_case(spec.text) != lower_case(own) &&
      own_rule_named(spec.text) != OwnRule::keeps_edits) {
    throw error_at(source.name, spec.line,
                   "the history is for the specification " + in_quotes(spec.text) + ", but " +
                       in_quotes(target.subject->name) + " is checked against " + in_quotes(own));
  }
  return parse_history(source, target.vocabulary());
}

Report shrink_text(const Target& target, std::string_view text) {
  return replay_and_shrink(target, parse_for(target, decode("<history>", std::string(text))));
}

Report replay_text(const Target& target, std::string_view text) {
  return replay(target, parse_for(target, decode("<history>", std::string(text))));
}

}  // namespace mrdt::detail
