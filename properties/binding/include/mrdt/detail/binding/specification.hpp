#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/oracle/detail/monitor.hpp"
#include "mrdt/oracle/reason.hpp"

namespace mrdt::detail {

/// What history files and the JSON call the specification that an adapter brings.
inline constexpr auto kAdaptersOwnSpec = "adapter";

/// A call, made on a version with these events.
struct Question {
  const Call& call;
  const oracle::Events& events;
  Replica replica = 0;
};

/// A specification's opinion of an answer, or of whether a merge conflicted.
struct Ruling {
  bool is_allowed = true;
  /// If the answer is not allowed, and there is one right answer.
  std::optional<Value> right = std::nullopt;
  std::string why = {};
};

/// Says which answers are right. Several threads may ask at once.
class Specification {
 public:
  /// What the specification has to say of one shape.
  struct Rule {
    AnswerForm form = AnswerForm::none;
    bool has_answer = false;
    bool has_allows = false;
  };

  virtual ~Specification() = default;

  /// The one right answer. Only if the rule `has_answer`.
  [[nodiscard]] virtual Value answer(const Question& question) const = 0;
  /// Only if the rule `has_allows`.
  [[nodiscard]] virtual Ruling judge(const Question& question, const Value& given) const = 0;
  /// Only if the specification `judges_merges`.
  [[nodiscard]] virtual Ruling judge_merge(const oracle::Events& ours, const oracle::Events& theirs, Replica replica,
                                           bool conflicted) const = 0;
  /// Why the given answer is wrong. It may be empty.
  [[nodiscard]] virtual oracle::Reason reason(const Question& question, const Value& given) const = 0;
  /// A new monitor for one history. Only if the specification `is_monitored`.
  [[nodiscard]] virtual std::unique_ptr<oracle::detail::Monitor> monitor() const { return nullptr; }

  [[nodiscard]] const Rule& rule(const Call& call) const { return rules[call.shape->index]; }
  /// Whether some operation may have several right answers.
  [[nodiscard]] bool is_relational() const {
    return is_monitored || judges_merges ||
           std::any_of(rules.begin(), rules.end(), [](Rule one) { return one.has_allows && !one.has_answer; });
  }

  std::string name;
  const Vocabulary* vocabulary = nullptr;
  std::vector<Rule> rules;  // by shape
  /// It speaks only of histories in which no fresh argument repeats.
  bool distinct_values = false;
  /// It orders concurrent events by their times.
  bool orders_by_time = false;
  /// It judges the answers of a history together, and not one by one.
  bool is_monitored = false;
  /// It says which merges must conflict, or must not.
  bool judges_merges = false;
  Ignores ignores;
  Notes notes;
};

}  // namespace mrdt::detail
