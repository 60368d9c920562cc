#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <typeinfo>
#include <vector>

#include "mrdt/value.hpp"

namespace mrdt::detail {

/// One scalar field of an operation.
struct Parameter {
  enum class Type { integer, boolean, text, real };
  enum class Domain { mixed, colliding, fresh, own, position };

  Type type = Type::integer;
  Domain domain = Domain::mixed;
  std::int64_t lowest = 0;  // the range of an integer field's C++ type
  std::int64_t highest = 0;
  Value (*own_value)(std::uint64_t choice) = nullptr;
  int growth = 0;  // of the sequence, if this is a position in one
  const Enumerators* enumerators = nullptr;
};

/// One operation type, with its nested operations spelled out: `set K add E`.
struct Shape {
  std::size_t index = 0;  // in its vocabulary
  bool is_update = false;
  std::vector<std::string> words;  // verbs, and an empty word in the place of each parameter
  std::vector<Parameter> parameters;
  /// For each part of the value that the first words lead into: a field, by one word, or else a key, by two.
  std::vector<bool> leads_to_field = {};
  const void* type = nullptr;  // the oracle's tag for the C++ type
  std::shared_ptr<const void> (*build)(const Value* arguments) = nullptr;
  /// For an operation that an adapter listed, which has no parameters: its verb and arguments.
  std::vector<Value> literal = {};
  /// For the report: the operation's declarations that have no effect.
  std::vector<std::string> notes = {};
};

/// A signature without its C++ types: updates first, then queries.
struct Vocabulary {
  /// Numbers the shapes. Throws `Error` if a history could not tell them apart, or from forks and merges.
  explicit Vocabulary(std::vector<Shape> all);

  [[nodiscard]] bool is_listed() const { return !shapes.empty() && !shapes.front().literal.empty(); }
  [[nodiscard]] bool has_updates() const { return !shapes.empty() && shapes.front().is_update; }
  /// Of any one shape, and at least 1.
  [[nodiscard]] std::size_t most_parameters() const;

  std::vector<Shape> shapes;
};

/// An operation with its arguments, both as values and as the C++ object.
struct Call {
  const Shape* shape = nullptr;
  std::vector<Value> arguments;
  std::shared_ptr<const void> typed;
};

using CallPtr = std::shared_ptr<const Call>;

/// The arguments must fit the shape's parameters.
CallPtr make_call(const Shape& shape, std::vector<Value> arguments);

bool fits(const Parameter& parameter, const Value& value);
/// As in `set STRING add INTEGER`.
std::string usage(const Shape& shape);

/// As C++ spells it.
std::string type_name(const std::type_info& type);
/// `my::AddItem<int>` gives `add-item`.
std::string kebab_name(const std::type_info& type);

}  // namespace mrdt::detail
