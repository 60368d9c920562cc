#include "mrdt/detail/run/judge.hpp"

#include <utility>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {

std::string brief(const Value& value) { return printable(readable(value), 200); }

std::string remark_if_alike(const Value& one, const Value& other) {
  return readable(one) == readable(other) ? " (they print alike, but differ by their own == or by their numbers)" : "";
}

void Judge::restart() {
  focus = {};
  cut_a_probe_short = false;
  operations.clear();
  for (const auto& check : checks_) check->restart();
}

bool Judge::merge_swapped(const MergeInputs& inputs) {
  const Sync& sync = inputs.sync;
  focus = {{.taken = focus.site.taken, .branch = *sync.source, .swapped = true}};
  executor.merge(kSwappedSlot, inputs.base, inputs.theirs, inputs.ours,
                 {sync.source, sync.replica, sync.via, sync.clock});
  return !executor.declined();
}

bool Judge::inspect_swapped(const Inspection& merged, const MergeInputs& inputs) {
  focus = {merged.state.site};
  if (!merge_swapped(inputs)) return fail_merge(Property::convergence, true, kConflictsOneWay);
  Inspection swapped = merged;
  swapped.state = {kSwappedSlot, focus.site};
  swapped.before_merge.reset();
  // States that must settle first can only be compared if one history has both.
  if (!target.replicas().settles) swapped.twin = merged.twin.value_or(merged.state);
  const bool carry_over = answers_carry_over(merged.state.site.branch, *inputs.sync.source);
  merged.right_answers.known &= carry_over;
  const bool holds = inspect(swapped);
  merged.right_answers.known &= carry_over;
  return holds;
}

CallPtr Judge::fit(const CallPtr& call, const State& state, Offers& offers) {
  const auto ask = [&](const CallPtr& query) {
    focus = {state.site, &(query_for_offers_ = query)};
    return executor.query(state.slot, *query);
  };
  return fitted(call, target.vocabulary(), ask, offers);
}

bool Judge::fail(Symptom symptom, const std::optional<Site>& twin) {
  finding = {.symptom = std::move(symptom), .site = focus.site, .twin = twin, .observations = {}};
  if (focus.call == nullptr) return false;
  finding.observations.resize(focus.repeats + 1, {*focus.call});
  for (std::size_t repeat = 0; focus.right_answers != nullptr && repeat < focus.repeats; ++repeat) {
    finding.observations[repeat].right_answer = (*focus.right_answers)[focus.first_answer + repeat];
  }
  if (finding.symptom.property == Property::spec) finding.observations.back().right_answer = finding.symptom.expected;
  return false;
}

bool Judge::fail(const Crash& crash) {
  return fail({.property = Property::crash, .message = "the subject " + printable(crash.what, 1000), .crash = crash});
}

bool Judge::fail_answer(Property property, const Value& actual, const std::string& reason) {
  return fail({.property = property,
               .actual = actual,
               .message = in_quotes(call_text(call())) + " gave " + brief(actual) + ", " + printable(reason, 400)});
}

bool Judge::fail_merge(Property property, bool states_conflict, const std::string& message) {
  fail({.property = property, .message = message});
  finding.states_conflict = states_conflict;
  return false;
}

}  // namespace mrdt::detail
