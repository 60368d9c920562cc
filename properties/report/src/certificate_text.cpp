#include "mrdt/detail/report/certificate.hpp"

#include <algorithm>
#include <functional>

#include "bound_text.hpp"
#include "mrdt/detail/binding/specification.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "scope_text.hpp"

namespace mrdt::detail {
namespace {

using Row = std::vector<std::string>;

// The lines below the table have the whole text.
constexpr std::size_t kLongestCell = 36;

std::string phrase(Situation situation, const Scope& scope) {
  if (situation == Situation::repeated_merge && !scope.has_base) return "a repeated sync";
  if (situation == Situation::mixed_syncs && scope.has_server) return "several kinds of exchange";
  if (situation == Situation::same_events && scope.has_server) return "two clients with the same events";
  constexpr std::array kPhrases{
      "concurrent updates of one element", "a repeated merge",     "a virtual base", "an update that returns null",
      "two versions with the same events", "several ways to sync", "upkeep",         "updates received out of order",
      "an update received again",          "replicas that settle", "a skewed clock"};
  return kPhrases.at(static_cast<std::size_t>(situation));
}

/// The models that get a column.
std::vector<Model> models_shown(const Certificate& certificate) {
  return certificate.scope.speaks_of_models() ? certificate.models_covered() : std::vector{certificate.scope.model};
}

/// Random histories reach further than the other engines, so only without them is the bound a likely cause.
std::string why_never_ran(const std::vector<std::string>& names, const Evidence& evidence) {
  return names_in_quotes(names) + " never ran, so nothing is known of " + (names.size() == 1 ? "it" : "them") +
         ".\nAn operation does not run if it is refused, or if its arguments are outside its domains or not offered by "
         "the "
         "state.\n" +
         (evidence.random.histories == 0 ? "It may also need a larger bound, or more values.\n" : "");
}

std::string what_was_missed(const Certificate& certificate, const Evidence& evidence) {
  Row missed;
  for (const Situation situation : certificate.unmet(certificate.scope.model)) {
    missed.push_back(phrase(situation, certificate.scope));
  }
  for (const std::string& way : certificate.unused_ways(certificate.scope.model)) missed.push_back(in_quotes(way));
  std::string advice = certificate.scope.random || certificate.scope.exhaustive
                           ? ".\nAllow it more steps, branches, histories or time.\n"
                           : ".\nAllow it more updates or branches.\n";
  if (missed.empty() && certificate.never_concurrent(certificate.scope.model).empty() && evidence.opinions) {
    const std::string cure = advice_on(*evidence.opinions);
    return "nothing failed, but keeps-edits could judge no merge of concurrent edits" +
           (cure.empty() ? advice : ".\n" + cure + '\n');
  }
  if (missed.empty()) {
    missed = {"an update concurrent with " + names_in_quotes(certificate.never_concurrent(certificate.scope.model))};
    advice += "If nothing can be concurrent with an update, make it part of the initial state instead.\n";
  }
  return "nothing failed, but the search never met " + joined(missed, ", nor ") + advice;
}

std::string why_too_thin(const Reach& missed, const Evidence& evidence, const Scope& scope) {
  Row required;
  if (missed.steps > 0) required.push_back("every history of up to " + steps_text(missed.steps));
  if (missed.starts > 0) required.push_back("every pair of concurrent updates from " + states_text(missed.starts));
  if (missed.updates > 0) required.push_back("every history with up to " + updates_text(missed.updates));
  if (missed.histories > 0) required.push_back(counted(missed.histories, "random history", "random histories"));
  return "nothing failed, but the search fell short of its least reach: " + joined(required, ", and ") +
         ".\nIt covered " + covered(evidence, scope) + ".\n" +
         (missed.updates > 0 && !evidence.closure_obstacle.empty()
              ? "The closure engine was left out, since " + printable(evidence.closure_obstacle) + ".\n"
              : "") +
         "Give it more time or larger bounds, or require less.\n";
}

std::string why_inconclusive(const Certificate& certificate) {
  const Evidence& evidence = certificate.of(certificate.scope.model).evidence;
  if (evidence.stop == Stop::nondeterministic) return "it is nondeterministic.\n\n" + evidence.unrepeatable;
  if (evidence.stop == Stop::changes_inputs) return "it changes its inputs.\n\n" + evidence.unrepeatable;
  if (evidence.stop) {
    const std::string bounds = covered(evidence, certificate.scope);
    return std::string(evidence.stop == Stop::interrupted ? "the search was interrupted" : "the time ran out") +
           (bounds.empty() ? " before any history had passed.\n"
                           : ".\nIt had covered " + bounds + " without a failure.\n") +
           evidence.unrepeatable;
  }
  if (certificate.scope.closure && certificate.scope.closure->is_required && !evidence.closure_obstacle.empty()) {
    return "the closure engine claims nothing, since " + printable(evidence.closure_obstacle) + ".\n";
  }
  if (evidence.is_empty()) {
    return certificate.shard.count > 1 ? "this shard has no history to run. 'combine' still needs its report.\n"
                                       : "the search ran no history.\nAllow it more steps or branches.\n";
  }
  const std::vector<std::string> never_ran = certificate.never_ran(certificate.scope.model);
  if (const Refusals& refusals = evidence.refusals(); refusals.nearly_every_update()) {
    return "nearly every update was refused: " + grouped(refusals.refused_updates) + " of " +
           grouped(refusals.updates) + ".\nNarrow the domains of the arguments, or take them from the state.\n" +
           (never_ran.empty() ? "" : names_in_quotes(never_ran) + " never ran.\n");
  }
  if (!never_ran.empty()) return why_never_ran(never_ran, evidence);
  if (evidence.refusals().every_merge()) {
    return "every merge of concurrent updates was a conflict, so no merged state was checked.\n";
  }
  if (evidence.answers_never_differed()) {
    return "no two answers to one call ever differed, so nothing could have failed.\n"
           "Check that the updates change what the queries give.\n";
  }
  if (evidence.exhaustive.gave_up > 0) {
    return "within the exhaustive bound, " + giving_up(certificate.scope.properties) + ".\nAllow it fewer steps.\n";
  }
  const Reach missed = certificate.missed_reach(certificate.scope.model);
  return missed == Reach{} ? what_was_missed(certificate, evidence) : why_too_thin(missed, evidence, certificate.scope);
}

/// A warning, if the exhaustive search of the model cannot have given a merge anything to reconcile.
std::string short_bound(const Certificate& certificate, Model model) {
  const Evidence& evidence = certificate.of(model).evidence;
  if (!certificate.scope.exhaustive || evidence.closes_over_rivals() || !evidence.pairs.starts.empty() ||
      (evidence.stop && !evidence.exhaustive_steps)) {
    return "";
  }
  const std::size_t steps = evidence.exhaustive_steps.value_or(0);
  const bool has_one_branch = certificate.scope.exhaustive->branches < 2;
  if (steps >= kStepsToMergeRivals && !has_one_branch) return "";
  return "The exhaustive bound of " + (has_one_branch ? branches_text(1, certificate.scope) : steps_text(steps)) +
         " is too short for two concurrent updates to merge, which takes " + steps_text(kStepsToMergeRivals) + " on " +
         branches_text(2, certificate.scope) + ".\n" +
         (evidence.random.met(Situation::concurrent_updates) > 0
              ? "Only the random histories tried that. To try every way, choose the exhaustive engine and 4 steps.\n"
              : "");
}

std::string failure_opening(const Report& report, const Certificate& certificate) {
  const Failure& failure = *report.failure;
  Model narrowest = failure.model;
  for (const Model model : certificate.models_covered()) {
    if (certificate.verdict(model) == Verdict::fails) narrowest = std::min(narrowest, model);
  }
  const bool names_models = certificate.scope.speaks_of_models();
  std::string text = headline(report, names_models ? std::optional(narrowest) : std::nullopt) + '\n';
  if (names_models && narrowest != failure.model) {
    text += "The history below needs " + std::string(name(failure.model)) + ". To see one in " +
            std::string(name(narrowest)) + ", check that model alone.\n";
  }
  if (names_models && report.holds_in) text += short_bound(certificate, *report.holds_in);
  return text + notes_text(report) + '\n' + failure.explanation +
         (certificate.is_shortest(failure) ? "No shorter history within the exhaustive bound fails this property.\n"
                                           : "");
}

std::string opening(const Report& report, const Certificate& certificate) {
  if (report.failure) return failure_opening(report, certificate);
  const std::string warnings = short_bound(certificate, certificate.scope.model) + notes_text(report);
  const std::string subject = printable(report.subject);
  if (!report.holds()) return subject + " is inconclusive: " + why_inconclusive(certificate) + warnings;
  const std::optional<Opinions>& opinions = certificate.models.back().evidence.opinions;
  const std::string advice = opinions && certificate.shard.count == 1 ? advice_on(*opinions) : "";
  return subject + " holds" +
         (certificate.scope.speaks_of_models() ? " in " + std::string(name(certificate.scope.model)) : "") +
         (certificate.scope.has_server ? " for clients of one server" : "") +
         (report.spec.empty()
              ? ", without a specification"
              : ", against " + (report.spec == kAdaptersOwnSpec ? "its own specification" : printable(report.spec))) +
         (certificate.shard.count > 1 ? ", on this shard's part of the search only.\n" : ".\n") +
         (advice.empty() ? "" : "But keeps-edits had no opinion on many merges of concurrent edits. " + advice + '\n') +
         warnings;
}

std::string title(const Certificate& certificate) {
  std::string text = "Certificate, by mrdt " + printable(certificate.version);
  if (certificate.shard.count > 1) {
    text += ", of shard " + std::to_string(certificate.shard.index) + '/' + std::to_string(certificate.shard.count) +
            " alone; 'combine' joins the shards' --json reports";
  }
  if (certificate.parts > 1) text += ", from " + counted(certificate.parts, "shard", "shards");
  return text + (certificate.scope.fast_forward ? ", for a store that fast-forwards\n" : "\n");
}

std::vector<Row> verdict_rows(const Certificate& certificate) {
  std::vector<Row> rows{{"property"}};
  for (const Property property : certificate.properties()) rows.push_back({std::string(name(property))});
  for (const Model model : models_shown(certificate)) {
    auto row = rows.begin();
    row->emplace_back(certificate.scope.speaks_of_models() ? name(model) : "verdict");
    for (const Property property : certificate.properties()) {
      const Verdict verdict = certificate.verdict(model, property);
      (++row)->push_back(verdict == Verdict::fails
                             ? "fails in " + steps_text(certificate.of(model).failures.at(property))
                             : std::string(name(verdict)));
    }
  }
  return rows;
}

std::string ending(const Certificate& certificate, Model model) {
  const Certificate::OfModel& result = certificate.of(model);
  const Scope& scope = certificate.scope;
  const std::optional<Stop>& stop = result.evidence.stop;
  if (!result.failures.empty()) return "a failure";
  if (stop == Stop::nondeterministic) return "nondeterminism";
  if (stop == Stop::changes_inputs) return "a changed input";
  if (stop == Stop::process_ended) return "the end of its process";
  if (stop == Stop::interrupted) return "an interrupt";
  // The search of a narrower model always has a bound.
  const bool has_bound = model != scope.model || (scope.random       ? scope.random->histories.has_value()
                                                  : scope.exhaustive ? scope.exhaustive->steps.has_value()
                                                                     : scope.closure && scope.closure->deep.updates);
  const bool was_too_slow = !certificate.stages.empty() && last_for_verdict(certificate.stages).seconds &&
                            model == scope.model && scope.random &&
                            result.evidence.random.histories < scope.random->histories;
  return stop || !has_bound || was_too_slow ? "the time limit" : "its bound";
}

using Cell = std::function<std::string(Model, const Evidence&)>;
using AddRow = std::function<void(const std::string& label, const Cell& cell)>;

/// The rows of the exhaustive and closure engines.
void add_complete_bounds(const Certificate& certificate, const AddRow& add) {
  const Scope& scope = certificate.scope;
  const auto add_arguments = [&](const std::vector<std::string>& updates, std::optional<std::size_t> Evidence::*bound) {
    const std::string tried = printable(arguments_tried(updates), kLongestCell);
    if (!tried.empty()) add("  of the updates", [&](Model, const Evidence& of) { return of.*bound ? tried : "none"; });
  };
  if (scope.exhaustive) {
    add("every history up to",
        [&](Model, const Evidence& of) { return of.exhaustive_steps ? exhaustive_bound(of, scope) : "none"; });
    add_arguments(scope.exhaustive->updates, &Evidence::exhaustive_steps);
    add("exhaustive histories", [](Model, const Evidence& of) { return grouped(of.exhaustive.histories); });
  }
  if (scope.pairs && certificate.of(scope.model).evidence.reached.contains(kPairs)) {
    add("every concurrent pair from", [](Model, const Evidence& of) { return states_text(of.pairs.starts.size()); });
    if (!scope.has_server) {
      add("every concurrent triple from",
          [](Model, const Evidence& of) { return states_text(of.pairs.starts_of_triples); });
    }
  }
  if (scope.closure && certificate.of(scope.model).evidence.closure_updates) {
    add("every history with up to", [&](Model, const Evidence& of) {
      return of.closure_updates ? closure_bound(*of.closure_updates, scope) : "not run";
    });
    add_arguments(scope.closure->deep.operations, &Evidence::closure_updates);
    add("executions", [](Model, const Evidence& of) { return grouped(of.closure.histories); });
  }
}

void add_bounds(const Certificate& certificate, const AddRow& add) {
  if (certificate.scope.speaks_of_models()) {
    add("search", [](Model model, const Evidence&) { return std::string(name(model)); });
  }
  add("ended by", [&](Model model, const Evidence&) { return ending(certificate, model); });
  add_complete_bounds(certificate, add);
  // A failure ends the search before the later engines, as the first row says.
  const auto holds_without_an_engine = [&](Model model) {
    return certificate.verdict(model) == Verdict::holds && !engines_left_out(certificate.of(model).evidence).empty();
  };
  const std::vector<Model> models = models_shown(certificate);
  if (std::any_of(models.begin(), models.end(), holds_without_an_engine)) {
    add("engines left out", [](Model, const Evidence& of) {
      return engines_left_out(of).empty() ? "none" : joined(engines_left_out(of), ", ");
    });
  }
  if (certificate.scope.random) {
    add("random histories", [](Model, const Evidence& of) { return grouped(of.random.histories); });
    add("longest random history", [](Model, const Evidence& of) {
      if (of.random.longest > 0) return steps_text(of.random.longest);
      return std::string(of.random.histories == 0 ? "none" : "not recorded");
    });
  }
}

void add_counts(const Certificate& certificate, const AddRow& add) {
  for (const Situation situation : certificate.scope.situations) {
    add("with " + phrase(situation, certificate.scope),
        [&](Model, const Evidence& of) { return grouped(of.met(situation)); });
  }
  const std::vector<std::string> ways = certificate.scope.ways();
  for (std::size_t way = 0; way < ways.size(); ++way) {
    const Scope& scope = certificate.scope;
    const char* kind = way >= scope.syncs.size() + scope.upkeep.size() ? "with the restart "
                       : way >= scope.syncs.size()                     ? "with the upkeep "
                       : scope.has_server                              ? "with the exchange "
                                                                       : "with a sync via ";
    add(kind + printable(ways[way]), [&](Model, const Evidence& of) { return grouped(of.used(way)); });
  }
  const auto declines = [](const Certificate::OfModel& of) {
    return of.evidence.exhaustive.refusals.any() || of.evidence.random.refusals.any();
  };
  for (const auto& [label, count] :
       {std::pair("refused updates", &Refusals::refused_updates),
        {"conflicts", &Refusals::conflicts},
        {"histories ended by a conflict in a virtual base", &Refusals::conflicting_bases}}) {
    if (std::none_of(certificate.models.begin(), certificate.models.end(), declines)) break;
    if (count == &Refusals::conflicting_bases && !certificate.scope.has_base) break;
    add(label, [member = count](Model, const Evidence& of) {
      return grouped(of.exhaustive.refusals.*member + of.random.refusals.*member);
    });
  }
  const std::vector<Property>& properties = certificate.scope.properties;
  if (std::count(properties.begin(), properties.end(), Property::linearizable) > 0) {
    add("on which linearizable gave up",
        [](Model, const Evidence& of) { return grouped(of.exhaustive.gave_up + of.random.gave_up); });
  }
}

std::vector<Row> evidence_rows(const Certificate& certificate) {
  std::vector<Row> rows;
  const auto add = [&](const std::string& label, const Cell& cell) {
    Row& row = rows.emplace_back(Row{label});
    for (const Model model : models_shown(certificate)) {
      if (certificate.searched_for(model) == model) row.push_back(cell(model, certificate.of(model).evidence));
    }
  };
  add_bounds(certificate, add);
  // The counts are of histories, and the closure engine runs none.
  if (certificate.scope.random || certificate.scope.exhaustive) add_counts(certificate, add);
  return rows;
}

}  // namespace

std::string text_without_certificate(const Report& report) { return opening(report, *report.certificate); }

std::string summary_of(const Report& report) {
  const Certificate& certificate = *report.certificate;
  const Evidence& evidence = certificate.models.back().evidence;
  return opening(report, certificate) + "It passed " + covered(evidence, certificate.scope) +
         ": evidence, not proof.\n" + limits_of_bounds(evidence, certificate.scope) +
         (evidence.opinions ? opinions_text(*evidence.opinions) + '\n' : "");
}

void certify(Report& report, Certificate certificate) {
  report.verdict = certificate.verdict(certificate.scope.model);
  report.holds_in = certificate.holds_in();
  const std::optional<Stop>& stop = certificate.models.back().evidence.stop;
  report.unrepeatable = stop == Stop::nondeterministic || stop == Stop::changes_inputs;
  report.text = opening(report, certificate) + '\n' + title(certificate) + '\n' +
                table(verdict_rows(certificate), "  ") + '\n' + table(evidence_rows(certificate), "  ") + '\n' +
                scope_text(certificate);
  report.certificate = std::make_shared<const Certificate>(std::move(certificate));
}

}  // namespace mrdt::detail
