// `spec`: each answer is one that the specification allows. This check also runs without a specification, since it is
// the one that asks every probe, and a probe may crash.

#include <map>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/specification_check.hpp"

namespace mrdt::detail {
namespace {

bool is_right(const Target& target, const Call& call, const Value& answer, Value& right) {
  if (!target.subject->answers_in_json && answer == right) return true;
  target.normalise(call, right);
  if (!target.subject->answers_in_json) return answer == right;
  return spells(answer, right, {.ignores_order = target.form(*call.shape) == AnswerForm::unordered});
}

bool fail_spec(Judge& judge, const Value& actual, const std::optional<Value>& right) {
  return judge.fail({.expected = right,
                     .actual = actual,
                     .message = in_quotes(call_text(judge.call())) + " gave " + brief(actual) +
                                (right ? ", expected " + brief(*right) + remark_if_alike(actual, *right)
                                       : ", which the specification does not allow")});
}

class SpecificationCheck final : public PropertyCheck {
 public:
  explicit SpecificationCheck(const Target& target)
      : PropertyCheck({.property = Property::spec, .is_listed = target.spec != nullptr}),
        determines_answers_(target.determines_answers()),
        // Whether a probe is refused does not follow from the events.
        reuses_answers_(determines_answers_ && !(target.has_answering_update() && target.subject->may_decline)) {}

  void restart() override { first_answers_.clear(); }

  bool holds(Judge& judge, const Inspection& what) override {
    RightAnswers& answers = what.right_answers;
    if (!answers.known) answers.values.clear();
    std::size_t answered = 0;
    for (const CallPtr& probe : what.probes) {
      if (probe->shape->is_fitted) continue;
      judge.focus = {what.state.site, &probe, 0, determines_answers_ ? &answers.values : nullptr, answered};
      if (!(answers.known ? gives_known_answers(judge, what) : ask(judge, what, answers.values))) return false;
      answered += judge.focus.repeats;
    }
    answers.known = reuses_answers_;
    return !judge.target.vocabulary().has_fitted_shapes || ask_with_offered_arguments(judge, what);
  }

  bool accepts(Judge& judge, const MergeOutcome& merge) override {
    const Specification* spec = judge.target.spec;
    // A conflict between sides that are not concurrent is for `convergence` to report, unless it may be allowed.
    if (spec == nullptr || !spec->judges_merges) return true;
    if (merge.conflicted && !merge.is_concurrent() && !judge.target.replicas().has_own_exchanges) return true;
    const Replica replica = oracle::detail::Asker::replica = judge.focus.site.branch;
    const Ruling ruling = spec->judge_merge(merge.ours, merge.theirs, replica, merge.conflicted);
    return ruling.is_allowed ||
           judge.fail_merge(Property::spec, !merge.conflicted,
                            (merge.conflicted ? "the merge conflicts, which the specification forbids"
                                              : "the merge succeeds, but the specification requires a conflict") +
                                (ruling.why.empty() ? "" : ": " + printable(ruling.why, 400)));
  }

 private:
  static Drain drain_of(Judge& judge, const Inspection& what) {
    const Context first{judge.execution.now() + 1, what.state.site.branch};
    return {judge.executor, judge.call(), what.state.slot, first, what.repeats_of(judge.call())};
  }

  bool accepts_and_notes(Judge& judge, const Value& answer, const oracle::Events& events) {
    const Call& probe = judge.call();
    std::optional<Value> right;
    if (!spec_allows(judge.target, {probe, events, judge.focus.site.branch}, answer, right)) {
      return fail_spec(judge, answer, right);
    }
    if (judge.answers_differed != true && judge.focus.repeats == 0 && !probe.shape->is_fitted) {
      judge.answers_differed = first_answers_.try_emplace(&probe, answer).first->second != answer;
    }
    return true;
  }

  /// Asks the probe in focus, and adds its answers to the list.
  bool ask(Judge& judge, const Inspection& what, std::vector<Value>& answers) {
    const Call& probe = judge.call();
    if (!probe.shape->is_update) {  // most probes, so they are spared the work below
      const bool is_right =
          accepts_and_notes(judge, answers.emplace_back(judge.executor.query(what.state.slot, probe)), what.events);
      judge.focus.repeats = 1;
      return is_right;
    }
    const Time start = judge.execution.now();
    std::optional<oracle::Events> seen;  // with the events of the earlier repeats
    Drain drain = drain_of(judge, what);
    for (std::size_t& repeats = judge.focus.repeats; drain.has_next(); ++repeats) {
      if (repeats > 0) {
        seen = judge.execution.perform(seen ? *seen : what.events, what.state.site.branch, probe.shape->type,
                                       probe.typed, answers.back());
      }
      Value answer = drain.next();
      if (drain.was_refused()) break;
      if (!accepts_and_notes(judge, answers.emplace_back(std::move(answer)), seen ? *seen : what.events)) return false;
    }
    judge.cut_a_probe_short |= drain.was_cut_short() && what.most_repeats < what.repeats_to_empty();
    if (seen) judge.execution.rewind(start);
    return true;
  }

  static bool gives_known_answers(Judge& judge, const Inspection& what) {
    Focus& focus = judge.focus;
    for (Drain drain = drain_of(judge, what); drain.has_next(); ++focus.repeats) {
      const Value answer = drain.next();
      const Value& right = what.right_answers.values[focus.first_answer + focus.repeats];
      if (answer != right) return fail_spec(judge, answer, right);
    }
    return true;
  }

  bool ask_with_offered_arguments(Judge& judge, const Inspection& what) {
    constexpr std::int64_t kUnusedByHistories = 999'999'937;
    judge.fitted_probes.clear();
    for (const CallPtr& planned : what.probes) {
      if (!planned->shape->is_fitted) continue;
      std::set<std::int64_t> used;
      Offers offers{nullptr, used, kUnusedByHistories};
      CallPtr probe = judge.fit(planned, what.state, offers);
      if (probe == nullptr || offers.wrapped) continue;
      judge.focus = {what.state.site, &judge.fitted_probes.emplace_back(std::move(probe))};
      if (std::vector<Value> answers; !ask(judge, what, answers)) return false;
      if (!planned->shape->is_update) judge.operations.ran.add(*planned->shape);
    }
    return true;
  }

  bool determines_answers_;
  bool reuses_answers_;
  std::map<const Call*, Value> first_answers_;  // by probe, until two answers have differed
};

}  // namespace

std::unique_ptr<PropertyCheck> specification_check(const Target& target, const RunOptions& /*options*/) {
  return std::make_unique<SpecificationCheck>(target);
}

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

bool accepts_answer(Judge& judge, const Value& actual, const oracle::Events& events, const Value* stated) {
  const Target& target = judge.target;
  const Question question{judge.call(), events, judge.focus.site.branch};
  std::optional<Value> right;
  if (!spec_allows(target, question, actual, right)) return fail_spec(judge, actual, right);
  if (stated == nullptr || is_stated(*stated, actual, target.form(*question.call.shape))) return true;

  Value expected = *stated;
  target.normalise(question.call, expected);
  const std::string asked = in_quotes(call_text(question.call));
  const std::string message = spec_allows(target, question, expected, right)
                                  ? asked + " gave " + brief(actual) + ", but the history states " + brief(expected)
                                  : "the history states " + brief(expected) + " for " + asked +
                                        ", but the specification disagrees with it, and accepts the subject's " +
                                        brief(actual);
  return judge.fail({.expected = expected, .actual = actual, .message = message, .rests_on_stated_answer = true});
}

}  // namespace mrdt::detail
