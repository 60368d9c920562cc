#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/model.hpp"

namespace mrdt::detail {

/// The subjects and specifications that a command knows by name.
struct Catalogue {
  /// What is known of a subject that is faulty on purpose.
  struct Fault {
    enum class Needs { simple_values, extreme_value, magic_value };

    /// The length of its shortest known failure.
    std::size_t shortest = 0;
    Needs needs = Needs::simple_values;
    /// Whether `repaired/NAME` stands beside `faulty/NAME`.
    bool has_repair = false;
  };

  struct Entry {
    Subject subject;
    /// What it is checked against unless asked otherwise; empty for none.
    std::string spec;
    /// The documented verdict: the widest model in which it holds.
    std::optional<Model> holds_in = Model::criss_cross;
    /// Only in the fault zoo, which the survey leaves out.
    std::optional<Fault> fault = std::nullopt;
    bool is_repair = false;

    [[nodiscard]] bool is_in_zoo() const { return fault || is_repair; }

    /// The name of any other subject starts with its family, as in `peepul/queue`.
    [[nodiscard]] bool is_reference() const { return subject.name.find('/') == std::string::npos; }
  };

  std::deque<Entry> entries;
  std::vector<std::shared_ptr<const Specification>> specs;
  /// Whether it holds one type of an author's, and not the built-in ones.
  bool is_authors = false;

  /// The look-ups ignore letter case, and throw `Error` with a suggestion.
  [[nodiscard]] const Entry& entry(std::string_view name) const;
  [[nodiscard]] const Specification& spec(std::string_view name) const;
  /// The first subject outside the fault zoo with that specification, or else with its operations.
  [[nodiscard]] const Entry& reference_of(const Specification& spec) const;

  /// An empty name gives the entry's own specification. The names of `own_rule_named` fit any subject.
  [[nodiscard]] Target target(const Entry& entry, std::string_view spec_name = "") const;
};

/// Ignores letter case, and throws `Error` with a suggestion.
Model model_named(std::string_view text);

Catalogue catalogue_of(Binding binding);

}  // namespace mrdt::detail
