#include "scope_text.hpp"
#include "bound_text.hpp"
#include "mrdt/detail/report/explain.hpp"

namespace mrdt::detail {
namespace {

std::string exhaustive_text(const Scope& whole) {
  const ExhaustiveScope& scope = *whole.exhaustive;
  std::string text = "Exhaustive: up to " + branches_text(scope.branches, whole) + ", with " +
                     (scope.updates.empty() ? "no update" : printable(joined(scope.updates, ", "), 1000)) + ".\n";
  if (scope.samples_probes) {
    text += "  An operation has too many combinations of arguments, so states were probed with a sample of them.\n";
  }
  if (whole.has_clock) text += "  Every clock there is the true one.\n";
  if (!scope.reduced) return text + "  No reduction: every sequence of steps was run.\n";
  text += "  The reduction assumes that states are values, and that each call depends on its arguments alone.\n";
  if (scope.ignores_sources) {
    text += "  It assumes that a merge ignores its \"source\"; an adapter that reads it should declare \"forks\".\n";
  }
  if (scope.ignores_replicas) text += "  As declared, it assumes that the numbering of replicas changes nothing.\n";
  if (scope.ignores_time_gaps) text += "  As declared, it assumes that only the order of times matters.\n";
  return text;
}

std::string pairs_text(const Certificate& certificate) {
  const Evidence& evidence = certificate.of(certificate.scope.model).evidence;
  const auto& [starts, starts_of_triples] = evidence.pairs;
  if (!certificate.scope.pairs || starts.empty()) return "";
  const std::string limits = limits_of_pairs(certificate.scope);
  std::string text =
      std::string(certificate.scope.has_server
                      ? "Pairs: every two concurrent updates by two clients, in both orders of syncing"
                      : "Pairs: every two concurrent updates by the first two replicas, merged both ways") +
      (certificate.scope.has_clock ? ", with true and with tied clocks" : "") +
      (limits.empty() ? "" : ", of " + printable(limits, 1000)) + ".\n";
  for (std::size_t index = 0; index < starts.size(); ++index) {
    text += (starts[index].empty() ? "  From the initial state"
                                   : "  After " + printable(joined(starts[index], ", "), 1000)) +
            (index < starts_of_triples ? "; also triples.\n" : ".\n");
  }
  if (starts_of_triples > 0) {
    text += "  In triples, the replicas make their first updates in the order of their numbers.\n";
  }
  return text;
}

/// What the histories behind "holds" reached, which may be far below what they were allowed.
std::string random_text(const Certificate& certificate) {
  const Tally& reached = certificate.of(certificate.holds_in().value_or(certificate.scope.model)).evidence.random;
  std::string seed = "Random: seed " + std::to_string(certificate.scope.random->seed);
  if (const auto size = certificate.scope.random->rapidcheck_size) {
    seed += ", drawn by RapidCheck up to size " + std::to_string(*size);
  }
  if (reached.longest == 0) return seed;
  return seed + "; the histories reached " + steps_text(reached.longest) + " and " +
         branches_text(reached.most_branches, certificate.scope);
}

/// A warning, if the bound was too small to tell `criss-cross` from `single-base`.
std::string caveat(const Certificate& certificate) {
  const bool untested = certificate.scope.has_base && certificate.holds_in() == Model::criss_cross &&
                        certificate.shard.count == 1 &&
                        certificate.of(Model::criss_cross).evidence.met(Situation::virtual_base) == 0 &&
                        !certificate.of(Model::criss_cross).evidence.closes_over_rivals();
  return untested
             ? "No virtual base came up within this bound, so it says no more of criss-cross than of single-base.\n"
             : "";
}

/// After a failure the search ended early, and what had not run by then is of no interest.
std::string never_ran_text(const Certificate& certificate, std::vector<std::string> NeverRan::*of_engine) {
  const Certificate::OfModel& result = certificate.of(certificate.scope.model);
  const std::vector<std::string>& names = result.evidence.never_ran.*of_engine;
  if (names.empty() || !result.failures.empty()) return "";
  return "  Within this bound, " + names_in_quotes(names) + " never ran.\n";
}

std::string closure_search_text(const ClosureScope::Search& search, std::size_t updates, const Scope& whole) {
  const std::string branches = whole.closure->branches ? "" : whole.has_base ? "branches, " : "other replicas, ";
  return "every history with up to " + closure_bound(updates, whole) + ", with any number of " + branches +
         (branches.empty() ? "" : "forks and ") + (whole.has_base ? "merges" : "syncs") + ",\n    with " +
         (search.operations.empty() ? "no update" : printable(joined(search.operations, ", "), 1000)) +
         (search.has_every_numbering ? ".\n" : ", and with those replicas numbered by their first updates.\n");
}

std::string closure_text(const Certificate& certificate) {
  const Evidence& evidence = certificate.of(certificate.scope.model).evidence;
  if (!evidence.closure_obstacle.empty()) {
    return "Closure: it claims nothing, since " + printable(evidence.closure_obstacle) + ".\n";
  }
  if (!evidence.closure_updates || !certificate.scope.closure) return "";
  const ClosureScope& scope = *certificate.scope.closure;
  std::string text = "Closure: " + closure_search_text(scope.deep, *evidence.closure_updates, certificate.scope);
  text += never_ran_text(certificate, &NeverRan::in_closure);
  if (scope.wide && evidence.wide_closure_updates) {
    text += "  Also " + closure_search_text(*scope.wide, *evidence.wide_closure_updates, certificate.scope);
  }
  if (scope.branches) {
    text += "  A merge or upkeep can see its replica, so it was tried as each of the first " +
            grouped(*scope.branches) + ", and no further one is covered.\n";
  }
  text += scope.by_keys ? "  It assumes that states with the same key behave alike"
                        : "  It assumes that states behave alike if their members are equal, or else if they are ==";
  text += scope.ignores_sources ? ", and that a merge ignores its replica and source.\n" : ".\n";
  if (scope.uses_ignores) {
    text += "  It also assumes what the subject and its specification declare that they ignore.\n";
  }
  if (scope.samples_probes) {
    text += "  An operation has too many combinations of arguments, so states were probed with a sample of them.\n";
  }
  return text;
}

}  // namespace

std::string scope_text(const Certificate& certificate) {
  const Scope& scope = certificate.scope;
  std::string text = scope.exhaustive ? exhaustive_text(scope) : "Exhaustive: not run.\n";
  if (scope.exhaustive) text += never_ran_text(certificate, &NeverRan::in_exhaustive);
  if (may_miss_time_gaps(certificate.of(scope.model).evidence, scope)) {
    text += "  Updates are refused, so it may miss a fault that needs a gap between the times of two events.\n";
  }
  text += pairs_text(certificate) + closure_text(certificate);
  if (const auto model = certificate.holds_in()) text += line_on_queries(certificate.of(*model).evidence, scope);
  text += scope.random ? random_text(certificate) : "Random: not run, so the seed plays no part";
  for (const Family* family : families()) {
    const std::uint64_t count = certificate.of(scope.model).evidence.histories_of(family->name);
    if (count > 0 && !family->description.empty()) {
      text.append(".\n  " + grouped(count) + " of them ").append(family->description);
    }
  }
  if (certificate.of(scope.model).evidence.stop == Stop::process_ended) {
    text += ".\nThe subject crashed outside the engines, or ended or hung their process, so the counts above were lost";
  }
  if (certificate.saved_histories > 0) {
    text +=
        ".\nBefore the search, " + counted(certificate.saved_histories, "saved history", "saved histories") + " passed";
  }
  if (const std::uint64_t gave_up = certificate.of(scope.model).evidence.random.gave_up; gave_up > 0) {
    text += ".\nIn " + counted(gave_up, "history", "histories") + ", " + giving_up(scope.properties);
  }
  const std::optional<Opinions>& opinions = certificate.of(scope.model).evidence.opinions;
  return text + ".\n" + (opinions ? opinions_text(*opinions) + '\n' : "") + caveat(certificate) +
         "\"Holds\" is evidence up to this bound, not proof.\n";
}

}  // namespace mrdt::detail
