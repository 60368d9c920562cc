#include "run/observer.hpp"

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

std::string brief(const Value& value) { return printable(value.json(), 200); }

}  // namespace

void Observer::focus(const Site& site, const CallPtr& call) {
  finding_.site = site;
  finding_.observations.clear();
  if (call != nullptr) finding_.observations.push_back({call});
}

bool Observer::fail(Symptom symptom) {
  finding_.symptom = std::move(symptom);
  return false;
}

Value Observer::normalised(const Call& call, Value answer) const {
  if (target_.form(*call.shape) == AnswerForm::unordered) answer.sort();
  return answer;
}

bool Observer::allowed(const Call& call, const Value& answer, const oracle::Events& events,
                       std::optional<Value>& right) const {
  if (target_.spec == nullptr) return true;
  const Rule& rule = target_.spec->rules[call.shape->index];
  try {
    if (rule.answer == nullptr) return rule.allows == nullptr || rule.allows(call, answer, events);
    right = normalised(call, rule.answer(call, events));
    return answer == *right;
  } catch (...) {
    throw Error("the specification " + in_quotes(target_.spec->name) + ", asked " + in_quotes(call_text(call)) +
                ", threw " + printable(current_exception_text()));
  }
}

bool Observer::judge(const Call& call, const Value& actual, const oracle::Events& events, const Value* stated) {
  std::optional<Value>& right = finding_.observations.back().right_answer;
  if (allowed(call, actual, events, right)) {
    return stated == nullptr || judge_stated(call, actual, events, normalised(call, *stated));
  }
  return fail({.expected = right,
               .actual = actual,
               .message = in_quotes(call_text(call)) + " gave " + brief(actual) +
                          (right ? ", expected " + brief(*right) : ", which the specification does not allow")});
}

bool Observer::judge_stated(const Call& call, const Value& actual, const oracle::Events& events, Value stated) {
  if (actual == stated) return true;
  std::optional<Value> right;
  const std::string message =
      allowed(call, stated, events, right)
          ? in_quotes(call_text(call)) + " gave " + brief(actual) + ", but the history states " + brief(stated)
          : "the history states " + brief(stated) + " for " + in_quotes(call_text(call)) +
                ", but the specification disagrees with it, and accepts the subject's " + brief(actual);
  finding_.observations.back().right_answer = stated;
  return fail({.expected = std::move(stated), .actual = actual, .message = message, .rests_on_stated_answer = true});
}

Value Observer::ask(Slot& slot, Slot copy, const Call& call, Context at) {
  return normalised(call, guarded([&] {
                      if (!call.shape->is_update) return states_.query(slot, call);
                      return states_.apply(copy, std::exchange(slot, copy), call, at);
                    }));
}

bool Observer::probe(const State& state, const oracle::Events& events, const CallPtr& call, std::size_t depth) {
  focus(state.site, call);
  Slot slot = state.slot;
  if (!call->shape->is_update) return judge(*call, ask(slot, 0, *call, {}), events, nullptr);

  const Time start = execution_.now();
  oracle::Events seen = events;
  for (std::size_t done = 1;; ++done) {
    Value answer = ask(slot, 0, *call, {execution_.now() + 1, state.site.branch});
    if (!judge(*call, answer, seen, nullptr)) return false;
    if (answer.is_null()) break;
    if (done == depth) {
      cut_short_ = true;
      break;
    }
    seen = execution_.perform(seen, state.site.branch, call->shape->type, call->typed, std::move(answer));
    finding_.observations.push_back({call});
  }
  execution_.rewind(start);
  return true;
}

bool Observer::agree(const Site& twin, const Value& twin_answer, const Value& answer) {
  if (answer == twin_answer) return true;
  finding_.twin = twin;
  return fail({.property = Property::convergence,
               .expected = twin_answer,
               .actual = answer,
               .message = "two versions with the same events answer " +
                          in_quotes(call_text(*finding_.observations.back().call)) +
                          " differently: " + brief(twin_answer) + " and " + brief(answer)});
}

bool Observer::probe_both(const State& state, const State& twin, const CallPtr& call, std::size_t depth) {
  focus(state.site);
  Slot slot = state.slot;
  Slot twin_slot = twin.slot;
  // Both get the same times and replica, or an update that answers with those would never agree.
  Context at{execution_.now(), state.site.branch};
  for (std::size_t done = 0; done < depth; ++done) {
    ++at.time;
    finding_.observations.push_back({call});
    finding_.site = twin.site;
    const Value twin_answer = ask(twin_slot, 1, *call, at);
    finding_.site = state.site;
    if (!agree(twin.site, twin_answer, ask(slot, 0, *call, at))) return false;
    if (!call->shape->is_update || twin_answer.is_null()) break;
  }
  return true;
}

bool Observer::simulates(const State& state, const oracle::Events& events) {
  focus(state.site);
  std::string message;
  try {
    if (states_.simulates(state.slot, events)) return true;
    message = "the last state is not in the simulation relation with its events";
  } catch (...) {
    message = "on the last state, the simulation relation threw " + printable(current_exception_text());
  }
  return fail({.property = Property::simulation, .message = message});
}

bool Observer::equals(const State& state, const State& twin) {
  focus(state.site);
  if (guarded([&] { return states_.equal(twin.slot, state.slot); })) return true;
  finding_.twin = twin.site;
  const auto shown = [&](Slot slot) { return printable(guarded([&] { return states_.show(slot); }), 200); };
  return fail(
      {.property = Property::strict_convergence,
       .message = "two versions with the same events are not ==: " + shown(twin.slot) + " and " + shown(state.slot)});
}

}  // namespace mrdt::detail
