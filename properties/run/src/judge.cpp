#include "mrdt/detail/run/judge.hpp"

#include <utility>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

std::string brief(const Value& value) { return printable(readable(value), 200); }

/// A remark for two unequal answers that a report could not tell apart.
std::string remark_if_alike(const Value& one, const Value& other) {
  return readable(one) == readable(other) ? " (they print alike, but differ by their own == or by their numbers)" : "";
}

std::size_t repeats_to_empty(const oracle::Events& events) {
  return oracle::detail::Execution::identity(events).size_at_most() + 1;
}

std::size_t depth_of(const Inspection& what) { return std::min(what.most_repeats, repeats_to_empty(what.events)); }

bool is_right(const Target& target, const Call& call, const Value& answer, Value& right) {
  if (!target.subject->answers_in_json && answer == right) return true;
  target.normalise(call, right);
  if (!target.subject->answers_in_json) return answer == right;
  return spells(answer, right, {.ignores_order = target.form(*call.shape) == AnswerForm::unordered});
}

}  // namespace

bool spec_allows(const Target& target, const Question& question, const Value& answer, std::optional<Value>& right) {
  if (target.spec == nullptr) return true;
  const Specification::Rule& rule = target.spec->rule(question.call);
  try {
    if (rule.has_answer) {
      Value expected = target.spec->answer(question);
      if (!is_right(target, question.call, answer, expected)) {
        right = std::move(expected);
        return false;
      }
    }
    return !rule.has_allows || target.spec->allows(question, answer);
  } catch (...) {
    throw Error("the specification " + in_quotes(target.spec->name) + ", asked " + in_quotes(call_text(question.call)) +
                ", threw " + printable(current_exception_text()));
  }
}

Judge::Judge(const Target& target, const RunOptions& options, Executor& executor, oracle::detail::Execution& execution)
    : target_(target),
      options_(options),
      executor_(executor),
      execution_(execution),
      determines_answers_(target.determines_answers()),
      has_answering_update_(target.has_answering_update()),
      // A probe that is an update makes events, and the specification can see their replica.
      ignores_branch_(!has_answering_update_ || (target.spec != nullptr && target.spec->ignores.replicas)) {}

bool Judge::inspect(const Inspection& what, RightAnswers& answers) {
  const State& state = what.state;
  answers_ = &answers;
  answered_ = 0;
  if (!answers.known) answers.values.clear();
  for (const CallPtr& call : what.probes) {
    focus(state.site, &call);
    if (!(answers.known ? probe_with_known_answers(what, answers) : probe(what, answers))) return false;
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
  if (options_.simulation && target_.subject->has_simulation && !simulates(state, what.events)) return false;
  return !what.twin || !options_.strict || equals(state, *what.twin);
}

bool Judge::inspect_merge(const Inspection& merged, const MergeInputs& inputs, bool swaps, RightAnswers& answers) {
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
  executor_.merge(kSwappedSlot, inputs.base, inputs.theirs, inputs.ours);
  const bool carry_over = answers_carry_over(site.branch, inputs.source);
  answers.known &= carry_over;
  const bool holds = inspect(swapped, answers);
  answers.known &= carry_over;
  return holds;
}

bool Judge::probe(const Inspection& what, RightAnswers& answers) {
  const Replica replica = what.state.site.branch;
  const Time start = execution_.now();
  std::optional<oracle::Events> seen;  // with the events of the earlier repeats
  Drain drain(executor_, call(), what.state.slot, {start + 1, replica}, depth_of(what));
  for (; drain.has_next(); ++repeats_, ++answered_) {
    if (repeats_ > 0) {
      seen = execution_.perform(seen ? *seen : what.events, replica, call().shape->type, call().typed,
                                answers.values.back());
    }
    const oracle::Events& events = seen ? *seen : what.events;
    Value answer = drain.next();
    if (executor_.is_dry_run()) {
      // The right answer is the best guess at whether the real run will ask again.
      std::optional<Value> right;
      if (call().shape->is_update && determines_answers_) (void)spec_allows(target_, {call(), events}, {}, right);
      drain.assume(answer = right.value_or(Value{}));
    } else if (!accepts(answer, events)) {
      return false;
    } else if (answers_differed_ != true && repeats_ == 0) {
      answers_differed_ = first_answers_.try_emplace(&call(), answer).first->second != answer;
    }
    answers.values.push_back(std::move(answer));
  }
  cut_short_ |= drain.was_cut_short() && what.most_repeats < repeats_to_empty(what.events);
  if (seen) execution_.rewind(start);
  return true;
}

bool Judge::probe_with_known_answers(const Inspection& what, const RightAnswers& answers) {
  Drain drain(executor_, call(), what.state.slot, {execution_.now() + 1, what.state.site.branch}, depth_of(what));
  for (; drain.has_next(); ++repeats_, ++answered_) {
    const Value answer = drain.next();
    const Value& right = answers.values[answered_];
    if (answer != right && !executor_.is_dry_run()) return fail_spec(answer, right);
    drain.assume(right);
  }
  return true;
}

/// Each state is asked as its own replica. An update's answer may depend on the replica, as an undo's does, so a
/// difference between two branches counts only if a new replica would meet one too.
bool Judge::converges(const Inspection& what, const State& twin) {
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
  // The two existing replicas are tried first, because a type may have no room for a new one.
  if (agree_as_one_of_their_replicas(twin, state, depth) || what.branches == kMaxBranches) return true;

  Asked forked_twin{twin, what.branches};
  Asked forked{state, what.branches};
  forked_twin.state.site.as_new_replica = forked.state.site.as_new_replica = true;
  const auto anew = disagreement(forked_twin, forked, depth);
  if (!anew) return true;
  if (anew != own) return fail_with(*anew, forked.state.site, true);
  return fail_with(*own, state.site, !answers_the_same_later(state, *own));
}

std::optional<Judge::Disagreement> Judge::disagreement(const Asked& twin, const Asked& asked, std::size_t depth) {
  // Both get the same times, or an update that answers with its time would never agree.
  const Time time = execution_.now() + 1;
  Drain of_twin(executor_, call(), twin.state.slot, {time, twin.replica}, depth, kSecondCopySlot);
  Drain drain(executor_, call(), asked.state.slot, {time, asked.replica}, depth);
  for (repeats_ = 0; drain.has_next(); ++repeats_) {
    site_ = twin.state.site;
    Value twin_answer = of_twin.next();
    site_ = asked.state.site;
    Value answer = drain.next();
    if (answer != twin_answer) return Disagreement{repeats_, std::move(twin_answer), std::move(answer)};
  }
  return std::nullopt;
}

bool Judge::agree_as_one_of_their_replicas(const State& twin, const State& state, std::size_t depth) {
  const auto agree_as = [&](Replica replica) {
    try {
      return !disagreement({twin, replica}, {state, replica}, depth);
    } catch (const Crash& crash) {
      // No history asks a state as another branch's replica, so an exception is no fault. A death must be reported.
      if (!crash.ended_process) return false;
      site_.as_new_replica = true;
      throw;
    }
  };
  return agree_as(state.site.branch) || agree_as(twin.site.branch);
}

/// A history that shows the calls on both states makes those on this state second, and so at later times.
bool Judge::answers_the_same_later(const State& state, const Disagreement& found) {
  const Context first{execution_.now() + static_cast<Time>(found.repeats) + 2, state.site.branch};
  Drain drain(executor_, call(), state.slot, first, found.repeats + 1);
  site_ = state.site;
  for (repeats_ = 0; repeats_ < found.repeats; ++repeats_) drain.next();
  return drain.next() == found.answer;
}

bool Judge::accepts(const Value& actual, const oracle::Events& events, const Value* stated) {
  if (executor_.is_dry_run()) return true;
  std::optional<Value> right;
  if (!spec_allows(target_, {call(), events}, actual, right)) return fail_spec(actual, right);
  return stated == nullptr || accepts_stated(actual, events, *stated);
}

bool Judge::accepts_stated(const Value& actual, const oracle::Events& events, Value stated) {
  if (is_stated(stated, actual, target_.form(*call().shape))) return true;
  target_.normalise(call(), stated);
  std::optional<Value> right;
  const std::string asked = in_quotes(call_text(call()));
  const std::string message = spec_allows(target_, {call(), events}, stated, right)
                                  ? asked + " gave " + brief(actual) + ", but the history states " + brief(stated)
                                  : "the history states " + brief(stated) + " for " + asked +
                                        ", but the specification disagrees with it, and accepts the subject's " +
                                        brief(actual);
  return fail({.expected = std::move(stated), .actual = actual, .message = message, .rests_on_stated_answer = true});
}

bool Judge::agree(const Site& twin, const Value& twin_answer, const Value& answer) {
  return answer == twin_answer ||
         fail({.property = Property::convergence,
               .expected = twin_answer,
               .actual = answer,
               .message = "two versions with the same events answer " + in_quotes(call_text(call())) +
                          " differently: " + brief(twin_answer) + " and " + brief(answer) +
                          remark_if_alike(twin_answer, answer)},
              twin);
}

bool Judge::simulates(const State& state, const oracle::Events& events) {
  try {
    if (executor_.simulates(state.slot, events)) return true;
  } catch (const Crash& crash) {
    return fail({.property = Property::simulation,
                 .message = "on the last state, the simulation relation " + printable(crash.what),
                 .crash = crash});
  }
  return fail({.property = Property::simulation,
               .message = "the last state is not in the simulation relation with its events"});
}

bool Judge::equals(const State& state, const State& twin) {
  if (executor_.equal(twin.slot, state.slot)) return true;
  const auto shown = [&](Slot slot) { return printable(executor_.show(slot), 200); };
  return fail(
      {.property = Property::strict_convergence,
       .message = "two versions with the same events are not ==: " + shown(twin.slot) + " and " + shown(state.slot)},
      twin.site);
}

bool Judge::fail_spec(const Value& actual, const std::optional<Value>& right) {
  return fail({.expected = right,
               .actual = actual,
               .message = in_quotes(call_text(call())) + " gave " + brief(actual) +
                          (right ? ", expected " + brief(*right) + remark_if_alike(actual, *right)
                                 : ", which the specification does not allow")});
}

bool Judge::fail_for(Property property, const Value& actual, const std::string& reason) {
  answers_ = nullptr;
  return fail({.property = property,
               .actual = actual,
               .message = in_quotes(call_text(call())) + " gave " + brief(actual) + ", " + printable(reason, 400)});
}

void Judge::fail(const Crash& crash) {
  fail({.property = Property::crash, .message = "the subject " + printable(crash.what, 1000), .crash = crash});
}

bool Judge::fail(Symptom symptom, const std::optional<Site>& twin) {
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
