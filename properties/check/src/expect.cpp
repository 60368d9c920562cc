#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/line.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Execution;

/// Runs steps on sets of events alone, without a subject.
class AbstractStore {
 public:
  explicit AbstractStore(const Specification& spec)
      : spec_(spec), heads_{execution_.initial()}, server_(execution_.initial()) {}

  /// Gives the specification's answer, if the step has one.
  std::optional<Value> take(const Step& step) {
    while (heads_.size() <= step.origin()) heads_.push_back(execution_.initial());
    switch (step.kind) {
      case Step::Kind::fork:
        heads_.push_back(heads_[step.source]);
        break;
      case Step::Kind::merge:
        if (!step.conflicts) heads_[step.branch] = Execution::merge(heads_[step.branch], heads_[step.source]);
        break;
      case Step::Kind::receive:
        heads_[step.branch] = Execution::merge(heads_[step.branch], updates_[step.time - 1]);
        break;
      case Step::Kind::exchange:
        if (!step.conflicts && step.way->sends()) server_ = Execution::merge(server_, heads_[step.branch]);
        if (!step.conflicts && step.way->fetches()) {
          heads_[step.branch] = Execution::merge(heads_[step.branch], server_);
        }
        break;
      case Step::Kind::upkeep:
        break;
      case Step::Kind::update:
      case Step::Kind::query:
        return call(step);
    }
    return std::nullopt;
  }

 private:
  std::optional<Value> call(const Step& step) {
    oracle::Events& head = heads_[step.branch];
    const Shape& shape = *step.call->shape;
    std::optional<Value> answer;
    if (const Specification::Rule& rule = spec_.rule(*step.call); rule.has_answer) {
      oracle::detail::Asker::replica = step.branch;
      answer = spec_.answer({*step.call, head, step.branch});
      if (rule.form == AnswerForm::unordered) answer->sort();
    }
    if (shape.is_update) {
      head = execution_.perform(head, step.branch, shape.type, step.call->typed, answer.value_or(Value{}), step.clock);
      updates_.push_back(head);
    }
    return answer;
  }

  const Specification& spec_;
  Execution execution_;
  std::vector<oracle::Events> heads_;
  oracle::Events server_;
  std::vector<oracle::Events> updates_;  // by time: each update, with what it sees
};

bool states_otherwise(const Specification& spec, const Step& step, const Value& answer) {
  return step.stated != nullptr && !is_stated(*step.stated, answer, spec.rule(*step.call).form);
}

}  // namespace

Expectation expect(const Specification& spec, const Source& source, const Replicas& replicas) {
  if (spec.is_relational()) {
    throw error_at(source.name, 0,
                   "the specification " + in_quotes(spec.name) + " allows several answers, so it has none to fill in");
  }
  const Vocabulary vocabulary = spec.vocabulary->with(replicas);
  const History history = parse_history(source, vocabulary).history;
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
      const std::string json = answer->json();
      if (const auto limit = limit_passed_by(json, kLimitsInHistory)) line.fail("the answer to fill in " + *limit);
      result.text.append(split.call).append(" -> ").append(json);
      if (result.text.size() > kMaxFileBytes) line.fail("the answers take the file past the limit of 64 MiB");
      if (!split.comment.empty()) result.text.append("  ").append(split.comment);
    } else {
      result.text += line.text();
    }
    ++step;
  }
  return result;
}

}  // namespace mrdt::detail
