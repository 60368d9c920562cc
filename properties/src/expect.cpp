#include "mrdt/detail/text.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "mrdt/oracle/detail/execution.hpp"
#include "text/line.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Execution;

/// Runs steps on the abstract states alone.
class AbstractStore {
 public:
  explicit AbstractStore(const Specification& spec) : spec_(spec), heads_{execution_.initial()} {}

  /// Gives the specification's answer, if the step has one.
  std::optional<Value> take(const Step& step) {
    if (step.kind == Step::Kind::fork) heads_.push_back(heads_[step.source]);
    oracle::Events& head = heads_[step.branch];
    if (step.kind == Step::Kind::merge) head = Execution::merge(head, heads_[step.source]);
    if (step.call == nullptr) return std::nullopt;

    const Shape& shape = *step.call->shape;
    std::optional<Value> answer;
    if (const Rule& rule = spec_.rules[shape.index]; rule.answer != nullptr) {
      answer = rule.answer(*step.call, head);
      if (rule.form == AnswerForm::unordered) answer->sort();
    }
    if (shape.is_update) {
      head = execution_.perform(head, step.branch, shape.type, step.call->typed, answer.value_or(Value{}));
    }
    return answer;
  }

 private:
  const Specification& spec_;
  Execution execution_;
  std::vector<oracle::Events> heads_;
};

bool states_otherwise(const Specification& spec, const Step& step, const Value& answer) {
  return step.stated != nullptr && !is_stated(*step.stated, answer, spec.rules[step.call->shape->index].form);
}

}  // namespace

Expectation expect(const Specification& spec, const Source& source) {
  if (spec.is_relational()) {
    throw error_at(source.name, 0,
                   "the specification " + in_quotes(spec.name) + " allows several answers, so it has none to fill in");
  }
  const History history = parse_history(source, *spec.vocabulary).history;
  AbstractStore store(spec);
  Expectation result;
  auto step = history.begin();
  for (Lines line(source); line.next(); result.text += '\n') {
    if (step == history.end() || step->line != line.number()) {
      result.text += line.text();
      continue;
    }
    const std::optional<Value> answer = store.take(*step);
    if (states_otherwise(spec, *step, answer.value_or(Value{}))) {
      if (!answer) line.fail(in_quotes(usage(*step->call->shape)) + " has no answer to state");
      const std::string change =
          "corrected " + printable(step->stated->json(), 200) + " to " + printable(answer->json(), 200);
      result.corrections.emplace_back(error_at(source.name, line.number(), change).what());
    }
    if (answer) {
      const StepLine split = split_step(line);
      result.text.append(split.call).append(" -> ").append(answer->json());
      if (!split.comment.empty()) result.text.append("  ").append(split.comment);
    } else {
      result.text += line.text();
    }
    ++step;
  }
  return result;
}

}  // namespace mrdt::detail
