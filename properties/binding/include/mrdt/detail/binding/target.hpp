#pragma once

// What is checked. All later libraries see only this, so they are compiled once and know no C++ type of the author's.

#include <algorithm>
#include <memory>
#include <string>

#include "mrdt/detail/binding/specification.hpp"
#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/oracle/keeps_edits.hpp"

namespace mrdt::detail {

/// What a target without a `Specification` is checked against.
enum class OwnRule {
  none,
  /// The author has named nothing, so a default check tries `keeps-edits` for a note.
  unnamed,
  keeps_edits,
};

/// The rule for the name of a specification, which may be empty. Nothing if the name needs a `Specification`.
std::optional<OwnRule> own_rule_named(std::string_view name);

/// A subject and, unless it is null, a specification with the same vocabulary.
struct Target {
  const Subject* subject = nullptr;
  const Specification* spec = nullptr;
  OwnRule own_rule = OwnRule::none;

  [[nodiscard]] const Vocabulary& vocabulary() const { return *subject->vocabulary; }
  [[nodiscard]] const Replicas& replicas() const { return vocabulary().replicas; }
  [[nodiscard]] bool distinct_values() const { return spec != nullptr && spec->distinct_values; }
  /// Whether the steps that are run may differ from those that were planned.
  [[nodiscard]] bool may_change_steps() const {
    return subject->may_decline || vocabulary().has_fitted_shapes || replicas().receives || replicas().has_server;
  }
  [[nodiscard]] bool keeps_edits() const { return spec == nullptr && own_rule == OwnRule::keeps_edits; }
  [[nodiscard]] std::string spec_name() const {
    return keeps_edits() ? oracle::KeepsEdits::name : spec == nullptr ? "" : spec->name;
  }
  [[nodiscard]] bool is_monitored() const { return spec != nullptr && spec->is_monitored; }
  [[nodiscard]] bool determines_answers() const { return spec != nullptr && !spec->is_relational(); }
  [[nodiscard]] bool has_answering_update() const {
    return std::any_of(vocabulary().shapes.begin(), vocabulary().shapes.end(),
                       [&](const Shape& shape) { return shape.is_update && form(shape) != AnswerForm::none; });
  }
  /// What the subject and the specification both ignore.
  [[nodiscard]] Ignores ignores() const {
    const Ignores& other = spec == nullptr ? subject->ignores : spec->ignores;
    return {subject->ignores.replicas && other.replicas, subject->ignores.time_gaps && other.time_gaps};
  }
  [[nodiscard]] Notes notes() const {
    Notes all = subject->notes();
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
};

/// Whether the answer after a history's `->` is this one.
inline bool is_stated(const Value& stated, const Value& answer, AnswerForm form) {
  return spells(stated, answer, {.ignores_order = form > AnswerForm::ordered, .may_omit_names = true});
}

/// An author's type with its specification, if it has one.
struct Binding {
  Subject subject;
  std::shared_ptr<const Specification> spec;
  OwnRule own_rule = OwnRule::unnamed;

  [[nodiscard]] Target target() const { return {&subject, spec.get(), own_rule}; }
};

}  // namespace mrdt::detail
