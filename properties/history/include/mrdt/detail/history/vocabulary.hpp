#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <typeinfo>
#include <vector>

#include "mrdt/detail/history/domain.hpp"
#include "mrdt/detail/history/replicas.hpp"

namespace mrdt::detail {

/// One operation without its arguments. Nested operations are spelled out: `set K add E`.
struct Shape {
  std::size_t index = 0;  // in its vocabulary
  bool is_update = false;
  std::vector<std::string> words;  // verbs, and an empty word in the place of each parameter
  std::vector<DomainPtr> parameters;
  /// The first words may lead into a record or a map. For each level: true for a field, which takes one word, and false
  /// for a key, which takes two.
  std::vector<bool> leads_to_field = {};
  const void* type = nullptr;  // the oracle's tag for the C++ type
  std::function<std::shared_ptr<const void>(const Value* arguments)> build = nullptr;
  /// For an operation that is declared as data and not as a C++ type: its verb, and its arguments if those are fixed. A
  /// history file may give any JSON for its parameters.
  std::vector<Value> fixed = {};
  /// For the report: the operation's declarations that have no effect.
  std::vector<std::string> notes = {};
  /// Whether some argument must be fitted to the branch: see `Domain::fit`. The vocabulary sets it.
  bool is_fitted = false;
  /// Whether some argument is a position, or comes from the answer of a query. The vocabulary sets it.
  bool has_places = false;
  /// For a listed operation, such as `add 2`: its first argument is an element, but not the first one that is listed.
  /// The vocabulary sets it.
  bool is_on_later_element = false;
};

/// The operations of a subject: updates first, then queries.
struct Vocabulary {
  /// Numbers the shapes. Throws `Error` if a history file could not tell them apart, or from forks and merges.
  explicit Vocabulary(std::vector<Shape> all);

  /// The same operations, for a subject with these replicas. Throws `Error` if two steps would have one word.
  [[nodiscard]] Vocabulary with(Replicas declared) const;
  [[nodiscard]] bool has_operations_of(const Vocabulary& other) const;

  /// Whether the parameter names an element or a key: it is declared so, or operations with other verbs start with one
  /// like it.
  [[nodiscard]] bool is_element(const Shape& shape, std::size_t parameter) const;

  [[nodiscard]] bool has_fixed_arguments() const { return !shapes.empty() && !shapes.front().fixed.empty(); }
  [[nodiscard]] std::size_t updates() const;
  /// Of any one shape, and at least 1.
  [[nodiscard]] std::size_t most_parameters() const;

  std::vector<Shape> shapes;
  Replicas replicas;
  bool has_fitted_shapes = false;
  /// Whether fitting some argument takes the answer of a query.
  bool asks_state = false;
};

/// An operation with its arguments, both as values and as the C++ object.
struct Call {
  const Shape* shape = nullptr;
  std::vector<Value> arguments;
  std::shared_ptr<const void> typed;

  [[nodiscard]] const Domain& domain(std::size_t argument) const { return *shape->parameters[argument]; }
  /// What an update is about: its first argument that is neither fresh nor an index. Null if there is none.
  [[nodiscard]] const Value& element() const;
};

using CallPtr = std::shared_ptr<const Call>;

/// Each argument must lie in its parameter's domain.
CallPtr make_call(const Shape& shape, std::vector<Value> arguments);

/// Gives the answer of a query on the branch.
using Ask = std::function<Value(const CallPtr& query)>;

/// The call with arguments that the branch offers, or null if it offers none. Throws `Error` if an answer is of the
/// wrong kind. This sets `offers.answer_to`.
CallPtr fitted(const CallPtr& call, const Vocabulary& vocabulary, const Ask& ask, Offers& offers);

/// The calls that mean on the state of `now` what this one meant on that of `then`. It is empty if the call's target is
/// gone there, and absent if that cannot be told.
std::optional<std::vector<CallPtr>> same_calls(const CallPtr& call, const Vocabulary& vocabulary, const Ask& then,
                                               const Ask& now);

/// The queries in whose answers some update has its places.
std::set<const Shape*> queries_with_places(const Vocabulary& vocabulary);

/// The call with the simplest arguments.
CallPtr simplest_call(const Shape& shape);

/// The shape's words, with `word_for(number)` in the place of each parameter.
template <class WordFor>
std::string spelled(const Shape& shape, WordFor word_for) {
  std::string text;
  std::size_t parameter = 0;
  for (const std::string& word : shape.words) {
    text.append(text.empty() ? "" : " ").append(word.empty() ? word_for(parameter++) : word);
  }
  return text;
}

/// As in `set STRING add INTEGER`.
std::string usage(const Shape& shape);
/// As in `set x add 1`.
std::string call_text(const Call& call);

/// Whether it is a query that takes no arguments, such as `read`.
bool is_bare_query(const Shape& shape);
std::vector<CallPtr> bare_queries(const Vocabulary& vocabulary);

/// As C++ spells it.
std::string type_name(const std::type_info& type);
/// `my::AddItem<int>` gives `add-item`.
std::string kebab_name(const std::type_info& type);

}  // namespace mrdt::detail
