#pragma once

// The one seam. Everything behind it is compiled once, and knows no C++ type of the author's.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/vocabulary.hpp"
#include "mrdt/error.hpp"
#include "mrdt/ignores.hpp"
#include "mrdt/oracle/detail/monitor.hpp"
#include "mrdt/oracle/events.hpp"
#include "mrdt/oracle/reason.hpp"

namespace mrdt::detail {

/// Names a stored state. Writing to a slot replaces its state.
using Slot = std::uint32_t;

/// How the subject, as opposed to the specification or the checker, failed to answer a call.
struct Crash {
  /// Goes on from "the subject": `threw ...`.
  std::string what;
  /// The end of what its process wrote to the standard error stream.
  std::string log = {};
  bool ended_process = false;
  bool hung = false;
};

/// A subject that cannot be talked to. Unlike what it throws, this is no fault of a history.
class Unusable : public Error {
 public:
  using Error::Error;
};

/// The run ended without a verdict, and without a report to say so.
class Inconclusive : public Unusable {
 public:
  using Unusable::Unusable;
};

/// The states of a running subject. No call changes a state other than the one at `to`, so taking a step back is just
/// using the earlier slot again.
class States {
 public:
  virtual ~States() = default;

  virtual void init(Slot to) = 0;
  /// In place if the slots are the same.
  virtual Value apply(Slot to, Slot from, const Call& update, Context at) = 0;
  virtual void merge(Slot to, Slot base, Slot ours, Slot theirs) = 0;
  virtual Value query(Slot from, const Call& query) = 0;
  virtual std::string show(Slot slot) = 0;
  /// Only if the subject `has_equality`.
  virtual bool equal(Slot one, Slot other) = 0;
  /// Only if the subject `has_simulation`.
  virtual bool simulates(Slot slot, const oracle::Events& events) = 0;

  /// `run` makes the calls that are about to be made. States that gain from knowing them may run it beforehand.
  virtual void preview(const std::function<void()>& /*run*/) {}

  /// While it is true, every answer is null and must not be judged.
  bool is_rehearsing = false;
};

enum class AnswerForm {
  none,
  ordered,
  /// A set class of the author's, whose order is arbitrary unless its own `==` says otherwise.
  own_set,
  /// The operation or the specification says that order does not matter.
  unordered,
};

/// Sentences for the report, each about something that the author supplied and the check does not use.
using Notes = std::vector<std::string>;

struct Subject {
  std::string name;
  const Vocabulary* vocabulary = nullptr;
  std::vector<AnswerForm> forms;  // by shape
  bool has_equality = false;
  bool has_simulation = false;
  Ignores ignores = {};
  /// Each call gives states of their own, which one thread at a time uses.
  std::function<std::unique_ptr<States>()> start;
  /// If it runs in other processes: states in a new one, which no earlier history has touched.
  std::function<std::unique_ptr<States>()> start_afresh = nullptr;
  /// The share of the default budgets that it gets, if it is slow.
  double pace = 1;
  /// Whether its merge takes a base. An adapter does not say.
  std::optional<bool> takes_base = std::nullopt;
  /// An adapter's notes grow as it runs.
  std::function<Notes()> notes = nullptr;

  [[nodiscard]] bool is_remote() const { return start_afresh != nullptr; }
};

/// What a specification says of one shape: its answer, which answers it allows, both, or nothing.
struct Rule {
  AnswerForm form = AnswerForm::none;
  Value (*answer)(const Call& call, const oracle::Events& events) = nullptr;
  bool (*allows)(const Call& call, const Value& answer, const oracle::Events& events) = nullptr;
  /// Why the given answer is wrong. It may be empty.
  oracle::Reason (*reason)(const Call& call, const Value& given, const oracle::Events& events) = nullptr;
};

struct Specification {
  std::string name;
  const Vocabulary* vocabulary = nullptr;
  std::vector<Rule> rules;  // by shape
  bool distinct_values = false;
  Ignores ignores = {};
  /// Not null if it judges the answers of a history together, instead of by its rules.
  std::unique_ptr<oracle::detail::Monitor> (*monitor)() = nullptr;
  Notes notes = {};

  [[nodiscard]] bool is_relational() const {
    return monitor != nullptr || std::any_of(rules.begin(), rules.end(), [](const Rule& rule) {
             return rule.allows != nullptr && rule.answer == nullptr;
           });
  }
};

/// A subject and, unless it is null, a specification with the same vocabulary.
struct Target {
  const Subject* subject = nullptr;
  const Specification* spec = nullptr;

  [[nodiscard]] const Vocabulary& vocabulary() const { return *subject->vocabulary; }
  [[nodiscard]] bool distinct_values() const { return spec != nullptr && spec->distinct_values; }
  [[nodiscard]] std::string spec_name() const { return spec == nullptr ? "" : spec->name; }
  [[nodiscard]] bool is_monitored() const { return spec != nullptr && spec->monitor != nullptr; }
  [[nodiscard]] bool determines_answers() const { return spec != nullptr && !spec->is_relational(); }
  /// Whether some fault could show only between two versions with the same events.
  [[nodiscard]] bool compares_versions(bool strict) const { return strict || !determines_answers(); }
  [[nodiscard]] bool has_answering_update() const {
    return std::any_of(vocabulary().shapes.begin(), vocabulary().shapes.end(),
                       [&](const Shape& shape) { return shape.is_update && form(shape) != AnswerForm::none; });
  }
  /// What both sides ignore.
  [[nodiscard]] Ignores ignores() const {
    const Ignores& other = spec == nullptr ? subject->ignores : spec->ignores;
    return {subject->ignores.replicas && other.replicas, subject->ignores.time_gaps && other.time_gaps};
  }
  [[nodiscard]] Notes notes() const {
    Notes all = subject->notes ? subject->notes() : Notes{};
    if (spec != nullptr) all.insert(all.end(), spec->notes.begin(), spec->notes.end());
    return all;
  }

  /// The specification, if it has a rule for the shape, decides whether order matters.
  [[nodiscard]] AnswerForm form(const Shape& shape) const {
    const AnswerForm ruled = spec == nullptr ? AnswerForm::none : spec->rules[shape.index].form;
    return ruled == AnswerForm::none ? subject->forms[shape.index] : ruled;
  }
  /// Brings an answer to the form in which it is compared.
  void normalise(const Call& call, Value& answer) const {
    const AnswerForm own = form(*call.shape);
    if (own == AnswerForm::unordered) answer.sort();
    if (own == AnswerForm::own_set) Annotated::sort_elements(answer);
  }
  [[nodiscard]] Value normalised(const Call& call, Value answer) const {
    normalise(call, answer);
    return answer;
  }
};

/// Whether the answer after a history's `->` is this one.
inline bool is_stated(const Value& stated, const Value& answer, AnswerForm form) {
  return spells(stated, answer, {.ignores_order = form > AnswerForm::ordered, .may_omit_names = true});
}

/// An author's type with its specification, if it has one.
struct Binding {
  Subject subject;
  std::optional<Specification> spec;

  [[nodiscard]] Target target() const { return {&subject, spec ? &*spec : nullptr}; }
};

}  // namespace mrdt::detail
