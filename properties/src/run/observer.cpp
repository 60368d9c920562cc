#include "run/observer.hpp"

#include <utility>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

// Slots 0 and 1 hold the copies that probes drain.
constexpr Slot kSwappedSlot = 2;

std::string brief(const Value& value) { return printable(readable(value), 200); }

/// For two answers that are not equal.
std::string remark_if_alike(const Value& one, const Value& other) {
  return readable(one) == readable(other) ? " (they print alike, but their own == tells them apart)" : "";
}

std::size_t repeats_to_empty(const oracle::Events& events) {
  return oracle::detail::Execution::identity(events).size_at_most() + 1;
}

std::size_t depth_of(const Inspection& what) { return std::min(what.most_repeats, repeats_to_empty(what.events)); }

bool is_right(const Target& target, const Call& call, const Value& answer, Value& right) {
  if (target.subject->is_remote()) {
    target.normalise(call, right);
    return spells(answer, right, {.ignores_order = target.form(*call.shape) == AnswerForm::unordered});
  }
  if (answer == right) return true;
  target.normalise(call, right);
  return answer == right;
}

}  // namespace

bool spec_allows(const Target& target, const Call& call, const Value& answer, const oracle::Events& events,
                 std::optional<Value>& right) {
  if (target.spec == nullptr) return true;
  const Rule& rule = target.spec->rules[call.shape->index];
  try {
    if (rule.answer != nullptr) {
      Value given = rule.answer(call, events);
      if (!is_right(target, call, answer, given)) {
        right = std::move(given);
        return false;
      }
    }
    return rule.allows == nullptr || rule.allows(call, answer, events);
  } catch (...) {
    throw Error("the specification " + in_quotes(target.spec->name) + ", asked " + in_quotes(call_text(call)) +
                ", threw " + printable(current_exception_text()));
  }
}

Observer::Observer(const Target& target, const Checks& checks, States& states, oracle::detail::Execution& execution)
    : target_(target),
      checks_(checks),
      states_(states),
      execution_(execution),
      determines_answers_(target.determines_answers()),
      has_answering_update_(target.has_answering_update()),
      // The events of a repeated probe carry its replica.
      on_any_branch_(!has_answering_update_ || (target.spec != nullptr && target.spec->ignores.replicas)) {}

bool Observer::inspect(const Inspection& what, RightAnswers& answers) {
  const State& state = what.state;
  answers_ = &answers;
  answered_ = 0;
  if (!answers.known) answers.values.clear();
  for (const CallPtr& call : what.probes) {
    focus(state.site, &call);
    if (!(answers.known ? probe_again(what, answers) : probe(what, answers))) return false;
  }
  answers.known = determines_answers_;
  // One right answer for each set of events leaves no room for two versions to differ.
  if (what.twin && !determines_answers_) {
    for (const CallPtr& call : what.probes) {
      focus(state.site, &call);
      if (!converges(what, *what.twin)) return false;
    }
  }
  focus(state.site);
  if (checks_.simulation && target_.subject->has_simulation && !simulates(state, what.events)) return false;
  return !what.twin || !checks_.strict || equals(state, *what.twin);
}

bool Observer::inspect_merge(const Inspection& merged, const MergeInputs& inputs, bool swaps, RightAnswers& answers) {
  const Site& site = merged.state.site;
  // An update's answer may depend on its replica, and then only a version of the same branch must match it.
  if (inputs.brings_nothing && has_answering_update_ && !determines_answers_) {
    for (const CallPtr& call : merged.probes) {
      focus(site, &call);
      if (call->shape->is_update && !converges(merged, {inputs.ours, {site.taken - 1, site.branch}})) return false;
    }
  }
  if (!swaps || inputs.ours == inputs.theirs) return true;

  Inspection swapped = merged;
  swapped.state = {kSwappedSlot, {.taken = site.taken, .branch = inputs.source, .swapped = true}};
  swapped.twin = merged.twin.value_or(merged.state);
  focus(swapped.state.site);
  guarded([&] { states_.merge(kSwappedSlot, inputs.base, inputs.theirs, inputs.ours); });
  const bool carry_over = answers_carry_over(site.branch, inputs.source);
  answers.known &= carry_over;
  const bool holds = inspect(swapped, answers);
  answers.known &= carry_over;
  return holds;
}

bool Observer::probe(const Inspection& what, RightAnswers& answers) {
  Slot slot = what.state.slot;
  const Replica replica = what.state.site.branch;
  const Time start = execution_.now();
  std::optional<oracle::Events> seen;
  for (;; ++repeats_) {
    const oracle::Events& events = seen ? *seen : what.events;
    Value answer = ask(slot, 0, {execution_.now() + 1, replica});
    if (states_.is_rehearsing) answer = likely_answer(events);
    if (!judge(answer, events)) return false;
    if (answers_differed_ != true && repeats_ == 0 && !states_.is_rehearsing) note_whether_it_differs(answer);
    const Value& right = answers.values.emplace_back(std::move(answer));
    ++answered_;
    if (!call().shape->is_update || right.is_null()) break;
    if (repeats_ + 1 == depth_of(what)) {
      cut_short_ |= what.most_repeats < repeats_to_empty(what.events);
      break;
    }
    seen = execution_.perform(events, replica, call().shape->type, call().typed, right);
  }
  if (seen) execution_.rewind(start);
  return true;
}

bool Observer::probe_again(const Inspection& what, const RightAnswers& answers) {
  Slot slot = what.state.slot;
  for (Context at{execution_.now() + 1, what.state.site.branch};; ++repeats_, ++at.time) {
    const Value answer = ask(slot, 0, at);
    const Value& right = answers.values[answered_];
    if (answer != right && !states_.is_rehearsing) return fail_spec(answer, right);
    ++answered_;
    if (!call().shape->is_update || right.is_null() || repeats_ + 1 == depth_of(what)) return true;
  }
}

void Observer::note_whether_it_differs(const Value& answer) {
  answers_differed_ = first_answers_.try_emplace(&call(), answer).first->second != answer;
}

/// Each state is asked as its own replica. An update's answer may depend on the replica, as an undo's does, so a
/// difference between two branches counts only if a new replica would meet one too.
bool Observer::converges(const Inspection& what, const State& twin) {
  const State& state = what.state;
  const std::size_t depth = depth_of(what);
  const auto own = disagreement({twin, twin.site.branch}, {state, state.site.branch}, depth);
  if (!own) return true;
  const auto fail_with = [&](const Disagreement& found, const Site& site, bool calls_exclude_each_other) {
    focus(site, call_, found.repeats);
    agree(twin.site, found.twin_answer, found.answer);
    finding_.calls_exclude_each_other = calls_exclude_each_other;
    return false;
  };
  if (!call().shape->is_update) return fail_with(*own, state.site, false);
  if (twin.site.branch == state.site.branch) return fail_with(*own, state.site, true);
  // This comes first because a type may have no room for another replica.
  if (agree_as_one_of_their_replicas(twin, state, depth) || what.branches == kMaxBranches) return true;

  Asked forked_twin{twin, what.branches};
  Asked forked{state, what.branches};
  forked_twin.state.site.as_new_replica = forked.state.site.as_new_replica = true;
  const auto anew = disagreement(forked_twin, forked, depth);
  if (!anew) return true;
  if (anew != own) return fail_with(*anew, forked.state.site, true);
  return fail_with(*own, state.site, !answers_the_same_later(state, *own));
}

std::optional<Observer::Disagreement> Observer::disagreement(const Asked& twin, const Asked& asked, std::size_t depth) {
  Slot twin_slot = twin.state.slot;
  Slot slot = asked.state.slot;
  // Both get the same times, or an update that answers with its time would never agree.
  Time time = execution_.now() + 1;
  for (repeats_ = 0; repeats_ < depth; ++repeats_, ++time) {
    site_ = twin.state.site;
    Value twin_answer = ask(twin_slot, 1, {time, twin.replica});
    site_ = asked.state.site;
    Value answer = ask(slot, 0, {time, asked.replica});
    if (answer != twin_answer) return Disagreement{repeats_, std::move(twin_answer), std::move(answer)};
    if (!call().shape->is_update || answer.is_null()) break;
  }
  return std::nullopt;
}

bool Observer::agree_as_one_of_their_replicas(const State& twin, const State& state, std::size_t depth) {
  const auto agree_as = [&](Replica replica) {
    try {
      return !disagreement({twin, replica}, {state, replica}, depth);
    } catch (const Crash& crash) {
      // The state was asked as another's replica, so its exception is no fault. The end of its process cannot be
      // undone.
      if (!crash.ended_process) return false;
      site_.as_new_replica = true;
      throw;
    }
  };
  return agree_as(state.site.branch) || agree_as(twin.site.branch);
}

/// A history that shows the calls on both states makes those on this one second, and so at later times.
bool Observer::answers_the_same_later(const State& state, const Disagreement& found) {
  Slot slot = state.slot;
  Context at{execution_.now() + static_cast<Time>(found.repeats) + 2, state.site.branch};
  site_ = state.site;
  for (repeats_ = 0; repeats_ < found.repeats; ++repeats_, ++at.time) ask(slot, 0, at);
  return ask(slot, 0, at) == found.answer;
}

/// Only the answer of an update decides which call comes next.
Value Observer::likely_answer(const oracle::Events& events) const {
  std::optional<Value> right;
  if (call().shape->is_update && determines_answers_) (void)spec_allows(target_, call(), {}, events, right);
  return right.value_or(Value{});
}

bool Observer::judge(const Value& actual, const oracle::Events& events, const Value* stated) {
  if (states_.is_rehearsing) return true;
  std::optional<Value> right;
  if (!spec_allows(target_, call(), actual, events, right)) return fail_spec(actual, right);
  return stated == nullptr || judge_stated(actual, events, *stated);
}

bool Observer::judge_stated(const Value& actual, const oracle::Events& events, const Value& as_written) {
  if (is_stated(as_written, actual, target_.form(*call().shape))) return true;
  Value stated = target_.normalised(call(), as_written);
  std::optional<Value> right;
  const std::string asked = in_quotes(call_text(call()));
  const std::string message = spec_allows(target_, call(), stated, events, right)
                                  ? asked + " gave " + brief(actual) + ", but the history states " + brief(stated)
                                  : "the history states " + brief(stated) + " for " + asked +
                                        ", but the specification disagrees with it, and accepts the subject's " +
                                        brief(actual);
  return fail({.expected = std::move(stated), .actual = actual, .message = message, .rests_on_stated_answer = true});
}

bool Observer::agree(const Site& twin, const Value& twin_answer, const Value& answer) {
  return answer == twin_answer ||
         fail({.property = Property::convergence,
               .expected = twin_answer,
               .actual = answer,
               .message = "two versions with the same events answer " + in_quotes(call_text(call())) +
                          " differently: " + brief(twin_answer) + " and " + brief(answer) +
                          remark_if_alike(twin_answer, answer)},
              twin);
}

bool Observer::simulates(const State& state, const oracle::Events& events) {
  try {
    if (guarded([&] { return states_.simulates(state.slot, events); })) return true;
  } catch (const Crash& crash) {
    return fail({.property = Property::simulation,
                 .message = "on the last state, the simulation relation " + printable(crash.what),
                 .crash = crash});
  }
  return fail({.property = Property::simulation,
               .message = "the last state is not in the simulation relation with its events"});
}

bool Observer::equals(const State& state, const State& twin) {
  if (guarded([&] { return states_.equal(twin.slot, state.slot); })) return true;
  const auto shown = [&](Slot slot) { return printable(guarded([&] { return states_.show(slot); }), 200); };
  return fail(
      {.property = Property::strict_convergence,
       .message = "two versions with the same events are not ==: " + shown(twin.slot) + " and " + shown(state.slot)},
      twin.site);
}

bool Observer::fail_spec(const Value& actual, const std::optional<Value>& right) {
  return fail({.expected = right,
               .actual = actual,
               .message = in_quotes(call_text(call())) + " gave " + brief(actual) +
                          (right ? ", expected " + brief(*right) + remark_if_alike(actual, *right)
                                 : ", which the specification does not allow")});
}

bool Observer::fail_for(Property property, const Value& actual, const std::string& reason) {
  answers_ = nullptr;
  return fail({.property = property,
               .actual = actual,
               .message = in_quotes(call_text(call())) + " gave " + brief(actual) + ", " + printable(reason, 400)});
}

void Observer::fail(const Crash& crash) {
  fail({.property = Property::crash, .message = "the subject " + printable(crash.what, 1000), .crash = crash});
}

bool Observer::fail(Symptom symptom, const std::optional<Site>& twin) {
  finding_ = {.symptom = std::move(symptom), .site = site_, .twin = twin, .observations = {}};
  if (call_ == nullptr) return false;
  finding_.observations.resize(repeats_ + 1, {*call_});
  for (std::size_t repeat = 0; determines_answers_ && answers_ != nullptr && repeat < repeats_; ++repeat) {
    finding_.observations[repeat].right_answer = answers_->values[answered_ - repeats_ + repeat];
  }
  if (finding_.symptom.property == Property::spec) {
    finding_.observations.back().right_answer = finding_.symptom.expected;
  }
  return false;
}

}  // namespace mrdt::detail
