#include "mrdt/detail/run/judge.hpp"

#include <utility>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

constexpr auto kConflictsOneWay = "the merge conflicts, but not with its sides swapped";

std::string brief(const Value& value) { return printable(readable(value), 200); }

/// A remark for two unequal answers that a report could not tell apart.
std::string remark_if_alike(const Value& one, const Value& other) {
  return readable(one) == readable(other) ? " (they print alike, but differ by their own == or by their numbers)" : "";
}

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
  oracle::detail::Asker::replica = question.replica;
  try {
    if (rule.has_answer) {
      Value expected = target.spec->answer(question);
      if (!is_right(target, question.call, answer, expected)) {
        right = std::move(expected);
        return false;
      }
    }
    if (!rule.has_allows) return true;
    Ruling ruling = target.spec->judge(question, answer);
    right = std::move(ruling.right);
    return ruling.is_allowed;
  } catch (const Unusable&) {
    throw;
  } catch (const OutOfTime&) {
    throw;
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
      ignores_branch_(!has_answering_update_ || (target.spec != nullptr && target.spec->ignores.replicas)),
      // Whether a probe is refused does not follow from the events.
      reuses_answers_(determines_answers_ && !(has_answering_update_ && target.subject->may_decline)) {}

bool Judge::inspect(const Inspection& what, RightAnswers& answers) {
  const State& state = what.state;
  // A broken state may make a query hang, so this comes first.
  if (target_.subject->has_invariant && !keeps_invariant(state)) return false;
  answers_ = &answers;
  answered_ = 0;
  if (!answers.known) answers.values.clear();
  for (const CallPtr& call : what.probes) {
    if (call->shape->is_fitted) continue;
    focus(state.site, &call);
    if (!(answers.known ? probe_with_known_answers(what, answers) : probe(what, answers))) return false;
  }
  answers.known = reuses_answers_;
  // One right answer for each set of events leaves no room for two versions to differ.
  if (what.twin && !determines_answers_) {
    for (const CallPtr& call : what.probes) {
      focus(state.site, &call);
      if (!call->shape->is_fitted && !converges(what, *what.twin)) return false;
    }
  }
  if (target_.vocabulary().has_fitted_shapes && !probe_with_fitted_arguments(what)) return false;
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
      if (call->shape->is_update && !call->shape->is_fitted &&
          !converges(merged, {inputs.ours, {site.taken - 1, site.branch}})) {
        return false;
      }
    }
  }
  return !swaps || inputs.ours == inputs.theirs || inspect_swapped(merged, inputs, answers);
}

void Judge::merge_swapped(const MergeInputs& inputs) {
  executor_.merge(kSwappedSlot, inputs.base, inputs.theirs, inputs.ours,
                  {inputs.sync.source, inputs.sync.replica, inputs.sync.via});
}

bool Judge::inspect_swapped(const Inspection& merged, const MergeInputs& inputs, RightAnswers& answers) {
  const Site& site = merged.state.site;

  Inspection swapped = merged;
  swapped.state = {kSwappedSlot, {.taken = site.taken, .branch = *inputs.sync.source, .swapped = true}};
  // States that must settle first can only be compared if one history has both.
  if (!target_.replicas().settles) swapped.twin = merged.twin.value_or(merged.state);
  focus(swapped.state.site);
  merge_swapped(inputs);
  if (executor_.declined()) return fail_merge(Property::convergence, true, kConflictsOneWay);
  const bool carry_over = answers_carry_over(site.branch, *inputs.sync.source);
  answers.known &= carry_over;
  const bool holds = inspect(swapped, answers);
  answers.known &= carry_over;
  return holds;
}

bool Judge::keeps_invariant(const State& state) {
  focus(state.site);
  const std::optional<std::string> why = executor_.broken_invariant(state.slot);
  return !why ||
         fail({.property = Property::invariant, .message = "the state breaks its invariant: " + printable(*why, 400)});
}

bool Judge::accepts_merge(const MergeInputs& inputs, const oracle::Events& ours, const oracle::Events& theirs,
                          bool conflicted) {
  if (executor_.is_dry_run()) return true;
  if (conflicted && !are_concurrent(ours, theirs)) {
    return fail_merge(Property::convergence, false,
                      "the merge conflicts, although one side has all the events of the other");
  }
  if (target_.spec != nullptr && target_.spec->judges_merges) {
    oracle::detail::Asker::replica = site_.branch;
    if (const Ruling ruling = target_.spec->judge_merge(ours, theirs, site_.branch, conflicted); !ruling.is_allowed) {
      return fail_merge(Property::spec, !conflicted,
                        (conflicted ? "the merge conflicts, which the specification forbids"
                                    : "the merge succeeds, but the specification requires a conflict") +
                            (ruling.why.empty() ? "" : ": " + printable(ruling.why, 400)));
    }
  }
  if (!conflicted) return true;
  const Site site = std::exchange(site_, {.taken = site_.taken, .branch = *inputs.sync.source, .swapped = true});
  merge_swapped(inputs);
  site_ = site;
  return executor_.declined() || fail_merge(Property::convergence, true, kConflictsOneWay);
}

bool Judge::fail_merge(Property property, bool states_conflict, const std::string& message) {
  fail({.property = property, .message = message});
  finding_.states_conflict = states_conflict;
  return false;
}

bool Judge::fail_stated_conflict() {
  fail_merge(Property::spec, true, "the merge succeeds, but the history states a conflict");
  finding_.symptom.rests_on_stated_answer = true;
  return false;
}

bool Judge::fail_stated_refusal(const Value& stated) {
  return fail({.expected = stated,
               .message = in_quotes(call_text(call())) + " was refused, but the history states " + brief(stated),
               .rests_on_stated_answer = true});
}

CallPtr Judge::fit(const CallPtr& call, const State& state, Offers& offers) {
  const auto ask = [&](const CallPtr& query) {
    focus(state.site, &(own_call_ = query));
    return executor_.query(state.slot, *query);
  };
  return fitted(call, target_.vocabulary(), ask, offers);
}

/// Each of these is asked once, since a repeat would need other arguments.
bool Judge::probe_with_fitted_arguments(const Inspection& what) {
  constexpr std::int64_t kUnusedByHistories = 999'999'937;
  Inspection once = what;
  once.most_repeats = 1;
  answers_ = nullptr;
  for (const CallPtr& planned : what.probes) {
    std::set<std::int64_t> used;
    Offers offers{nullptr, used, kUnusedByHistories};
    own_call_ = planned->shape->is_fitted ? fit(planned, what.state, offers) : nullptr;
    if (own_call_ == nullptr || offers.wrapped) continue;
    RightAnswers answers;
    focus(what.state.site, &own_call_);
    if (!probe(once, answers)) return false;
    if (!planned->shape->is_update) ran.add(*planned->shape);
    if (what.twin && !determines_answers_ && !converges(once, *what.twin)) return false;
  }
  return true;
}

bool Judge::probe(const Inspection& what, RightAnswers& answers) {
  const Replica replica = what.state.site.branch;
  const Time start = execution_.now();
  std::optional<oracle::Events> seen;  // with the events of the earlier repeats
  Drain drain(executor_, call(), what.state.slot, {start + 1, replica}, what.depth());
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
      if (call().shape->is_update && determines_answers_) {
        (void)spec_allows(target_, {call(), events, replica}, {}, right);
      }
      drain.assume(answer = right.value_or(Value{}));
    } else if (drain.was_refused()) {
      break;
    } else if (!accepts(answer, events)) {
      return false;
    } else if (answers_differed_ != true && repeats_ == 0 && !call().shape->is_fitted) {
      answers_differed_ = first_answers_.try_emplace(&call(), answer).first->second != answer;
    }
    answers.values.push_back(std::move(answer));
  }
  cut_short_ |= drain.was_cut_short() && what.most_repeats < what.repeats_to_empty();
  if (seen) execution_.rewind(start);
  return true;
}

bool Judge::probe_with_known_answers(const Inspection& what, const RightAnswers& answers) {
  Drain drain(executor_, call(), what.state.slot, {execution_.now() + 1, what.state.site.branch}, what.depth());
  for (; drain.has_next(); ++repeats_, ++answered_) {
    const Value answer = drain.next();
    const Value& right = answers.values[answered_];
    if (answer != right && !executor_.is_dry_run()) return fail_spec(answer, right);
    drain.assume(right);
  }
  return true;
}

bool Judge::accepts(const Value& actual, const oracle::Events& events, const Value* stated) {
  if (executor_.is_dry_run()) return true;
  std::optional<Value> right;
  if (!spec_allows(target_, {call(), events, site_.branch}, actual, right)) return fail_spec(actual, right);
  return stated == nullptr || accepts_stated(actual, events, *stated);
}

bool Judge::accepts_stated(const Value& actual, const oracle::Events& events, Value stated) {
  if (is_stated(stated, actual, target_.form(*call().shape))) return true;
  target_.normalise(call(), stated);
  std::optional<Value> right;
  const std::string asked = in_quotes(call_text(call()));
  const std::string message = spec_allows(target_, {call(), events, site_.branch}, stated, right)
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
