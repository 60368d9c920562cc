#include "bound_text.hpp"

#include <algorithm>

#include "mrdt/detail/generate/family.hpp"
#include "scope_text.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kLongestList = 300;

/// A line that says for which updates a bound is, or nothing if it is for all of them.
std::string line_on_updates(const std::string& bound, const std::vector<std::string>& updates,
                            const std::vector<std::string>& never_ran) {
  std::string line;
  if (const std::string tried = arguments_tried(updates); !tried.empty()) {
    line = "The bound on " + bound + " is for these arguments only: " + printable(tried, kLongestList) + ".\n";
  }
  if (never_ran.empty()) return line;
  return line + "Within the bound on " + bound + ", " + names_in_quotes(never_ran) + " never ran.\n";
}

std::string lines_on_closure(const Evidence& evidence, const ClosureScope& scope) {
  return line_on_updates("updates", scope.deep.operations, evidence.never_ran.in_closure) +
         (scope.deep.has_every_numbering
              ? ""
              : "The bound on updates is for replicas that make their first updates in the order of their numbers.\n");
}

std::string line_on_pairs(const Evidence& evidence, const Scope& scope) {
  if (!scope.pairs || !evidence.reached.contains(kPairs)) return "";
  if (evidence.pairs.starts.empty()) return "From no state were all pairs of concurrent updates tried.\n";
  std::size_t longest = 0;
  for (const std::vector<std::string>& start : evidence.pairs.starts) longest = std::max(longest, start.size());
  const std::string limits = limits_of_pairs(scope);
  return std::string("The pairs are by the first two ") + (scope.has_server ? "clients" : "replicas") + ", from " +
         (longest == 0 ? "the initial state" : "chosen states of up to " + updates_text(longest)) +
         (limits.empty() ? "" : ", and are only of " + printable(limits, kLongestList)) + ".\n";
}

std::string lines_on_engines(const Evidence& evidence) {
  std::vector<std::string> engines = engines_left_out(evidence);
  std::string lines;
  if (!evidence.closure_obstacle.empty()) {
    std::erase(engines, "closure");
    lines = "The closure engine was left out, since " + printable(evidence.closure_obstacle) + ".\n";
  }
  if (engines.empty()) return lines;
  return lines + "The " + joined(engines, " and ") + (engines.size() == 1 ? " engine was" : " engines were") +
         " left out.\n";
}

}  // namespace

std::string exhaustive_bound(const Evidence& evidence, const Scope& scope) {
  return steps_text(evidence.exhaustive_steps.value_or(0)) +
         (scope.exhaustive ? " on " + branches_text(scope.exhaustive->branches, scope) : "");
}

std::string closure_bound(std::size_t updates, const Scope& scope) {
  if (!scope.closure) return updates_text(updates);
  const ClosureScope& closure = *scope.closure;
  std::string text = updates_text(updates) + (closure.uses_ignores ? " by " : " by the first ") +
                     counted(closure.replicas, "replica", "replicas");
  if (closure.branches > closure.replicas) return text + " of " + grouped(*closure.branches);
  return closure.branches ? text + " and no others" : text;
}

std::string states_text(std::size_t starts) {
  return starts == 0 ? "no state" : counted(starts, "small state", "small states");
}

std::string limits_of_pairs(const Scope& scope) {
  if (scope.syncs.size() < 2 || scope.has_server) return arguments_tried(scope.pairs->updates);
  return joined(scope.pairs->updates, ", ") + ", syncing via " + in_quotes(scope.syncs.front());
}

std::string covered(const Evidence& evidence, const Scope& scope) {
  std::vector<std::string> parts;
  if (evidence.exhaustive_steps) parts.push_back("every history of up to " + exhaustive_bound(evidence, scope));
  if (!evidence.pairs.starts.empty()) {
    parts.push_back("every pair of concurrent updates from " + states_text(evidence.pairs.starts.size()));
  }
  if (evidence.closure_updates) {
    parts.push_back("every history with up to " + closure_bound(*evidence.closure_updates, scope));
  }
  if (evidence.random.histories > 0) {
    std::uint64_t short_ones = 0;
    for (const Family* family : families()) short_ones += family->is_short ? evidence.histories_of(family->name) : 0;
    parts.push_back(counted(evidence.random.histories, "random history", "random histories") +
                    (evidence.random.longest > 0 ? " of up to " + steps_text(evidence.random.longest) : "") +
                    (short_ones > 0 ? ", " + grouped(short_ones) + " of them short" : ""));
  }
  if (parts.size() <= 2) return joined(parts, " and ");
  parts.back().insert(0, "and ");
  return joined(parts, ", ");
}

std::string limits_of_bounds(const Evidence& evidence, const Scope& scope) {
  std::string lines;
  if (evidence.exhaustive_steps && scope.exhaustive) {
    lines += line_on_updates("steps", scope.exhaustive->updates, evidence.never_ran.in_exhaustive);
    if (scope.has_clock) lines += "The bound on steps is for true clocks. Random histories have skewed ones.\n";
    if (may_miss_time_gaps(evidence, scope)) {
      lines += "Since updates are refused, the bound on steps may miss a fault that needs a gap between two times.\n";
    }
  }
  lines += line_on_pairs(evidence, scope);
  if (evidence.closure_updates && scope.closure) lines += lines_on_closure(evidence, *scope.closure);
  return lines + line_on_queries(evidence, scope) + lines_on_engines(evidence);
}

std::string line_on_queries(const Evidence& evidence, const Scope& scope) {
  if (!scope.has_queries_with_arguments || (!evidence.exhaustive_steps && !evidence.closure_updates)) return "";
  return "In \"every history\", queries got the arguments that the updates use, and only a few others.\n";
}

std::vector<std::string> engines_left_out(const Evidence& evidence) {
  std::vector<std::string> names;
  if (!evidence.exhaustive_steps) names.emplace_back("exhaustive");
  if (!evidence.closure_updates) names.emplace_back("closure");
  if (evidence.random.histories == 0) names.emplace_back("random");
  return names;
}

std::string arguments_tried(const std::vector<std::string>& updates) {
  const auto has_arguments = [](const std::string& update) { return update.find(' ') != std::string::npos; };
  return std::any_of(updates.begin(), updates.end(), has_arguments) ? joined(updates, ", ") : "";
}

std::string names_in_quotes(const std::vector<std::string>& names) {
  std::vector<std::string> quoted;
  quoted.reserve(names.size());
  for (const std::string& name : names) quoted.push_back(in_quotes(name));
  return printable(joined(quoted, ", "), kLongestList);
}

}  // namespace mrdt::detail
