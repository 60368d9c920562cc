#pragma once

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <concepts>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "mrdt/detail/alternatives.hpp"
#include "mrdt/detail/enumerators.hpp"
#include "mrdt/detail/original.hpp"
#include "mrdt/detail/reflection.hpp"

namespace mrdt {
namespace detail {
struct Annotated;
}

/// An answer or an argument, as JSON sees it. A subject and its specification may use different C++ types for the
/// same answer: they are compared in this form. Default-constructed, it is null.
///
/// It also remembers what JSON would lose, such as which alternative of a variant it is. So two values of one type
/// that differ by that type's `==` also differ here.
class Value {
 public:
  using Array = std::vector<Value>;
  struct Object {
    std::vector<std::string> keys;
    std::vector<Value> values;
  };

  Value() = default;

  /// Converts booleans, numbers, enumerations, strings, and optionals, variants, tuples, containers and plain structs
  /// of those. Hash containers are sorted, and a map with string keys becomes an object.
  template <class T>
  static Value of(T&& value);

  [[nodiscard]] bool is_null() const { return get_if<std::monostate>() != nullptr; }

  /// The content, if it is a `T`: bool, std::int64_t, std::string, Array or Object; std::uint64_t for an integer too
  /// large for std::int64_t; double for any other number, which may be rounded.
  template <class T>
  [[nodiscard]] const T* get_if() const;

  /// On one line. Bytes that are not UTF-8 become U+FFFD. An alternative that could be taken for another one is named:
  /// `{"Locked": []}`.
  [[nodiscard]] std::string json() const;

  /// Sorts the elements of an array, and keeps repeated ones.
  void sort();

  bool operator==(const Value& other) const {
    if (data_.index() == other.data_.index()) {
      if (const auto* truth = std::get_if<bool>(&data_)) return *truth == *std::get_if<bool>(&other.data_);
      if (const auto* number = std::get_if<Integer>(&data_)) return *number == *std::get_if<Integer>(&other.data_);
    }
    return equals(other);
  }
  bool operator<(const Value& other) const;

 private:
  friend struct detail::Annotated;
  using Integer = std::int64_t;
  using Annotation = std::shared_ptr<const detail::Annotated>;

  template <class T>
  Value(std::in_place_type_t<T> type, T content) : data_(type, std::move(content)) {}

  template <class T>
  static Value holding(T content) {
    return Value(std::in_place_type<T>, std::move(content));
  }

  template <class T>
  static Value converted(T&& value);
  template <class T>
  static Value content_of(T&& value);
  template <class Number>
  static Value of_number(Number number);
  template <class Range>
  static Value of_range(const Range& range);
  template <class Map>
  static Value of_members(const Map& members);
  static Value of_real(double number);
  static Value of_real(long double number);
  static Value of_wide_integer(bool is_negative, std::uint64_t high_bits, std::uint64_t low_bits);
  static Value object_of(Value pairs);

  [[nodiscard]] bool equals(const Value& other) const;
  [[nodiscard]] int compare(const Value& other, bool by_choice) const;

  std::variant<std::monostate, bool, Integer, std::uint64_t, double, std::string, Array, Object, Annotation> data_;
};

namespace detail {

/// A value together with what JSON cannot say of it. Few values need one.
struct Annotated {
  /// Never annotated itself.
  Value plain;
  Choice choice = {};
  Original original = {};
  /// All the digits of a number that `plain` has rounded.
  std::string digits = {};
  const Enumerators* enumerators = nullptr;
  /// A sorted array with elements that only their originals tell apart, so that sorting cannot fix their order.
  bool has_ties = false;

  /// Null if the value has no annotation.
  static const Annotated* of(const Value& value) {
    const auto* annotation = std::get_if<Value::Annotation>(&value.data_);
    return annotation == nullptr ? nullptr : annotation->get();
  }
  /// A copy of the value's annotation, or a new one, to be changed and then packed.
  static Annotated unpack(Value value);
  Value pack() &&;

  static Value of_digits(std::string digits, double nearest);
  /// Adds the choice, unless the value could be no other of its alternatives.
  static Value with_choice(Value value, const Choice& choice);
  /// As `Value::sort`, but the container's own `==` still counts.
  static void sort_elements(Value& value);
};

}  // namespace detail

template <class T>
const T* Value::get_if() const {
  if (const T* content = std::get_if<T>(&data_)) return content;
  const detail::Annotated* annotated = detail::Annotated::of(*this);
  return annotated == nullptr ? nullptr : std::get_if<T>(&annotated->plain.data_);
}

template <class T>
Value Value::of(T&& value) {
  using Plain = std::remove_cvref_t<T>;
  // A specification may compare a variant's answer with one bare alternative, so a struct remembers its type.
  if constexpr (std::is_enum_v<Plain> ||
                (std::is_aggregate_v<Plain> && !detail::Range<Plain> && !detail::LeafOrMembers<Plain> &&
                 !detail::OneOf<Plain, Object, std::monostate>)) {
    return detail::Annotated::with_choice(converted(std::forward<T>(value)), {detail::kAlternatives<Plain>});
  } else {
    return converted(std::forward<T>(value));
  }
}

template <class T>
Value Value::converted(T&& value) {
  using Plain = std::remove_cvref_t<T>;
  if constexpr (detail::may_look_alike(detail::kAlternatives<Plain>)) {
    return detail::Annotated::with_choice(content_of(value),
                                          {detail::kAlternatives<Plain>, detail::held_alternative(value)});
  } else if constexpr (detail::may_hold_more_than_json<Plain>()) {
    detail::Annotated annotated = detail::Annotated::unpack(content_of(value));
    annotated.original = detail::original_of(value);
    return std::move(annotated).pack();
  } else {
    return content_of(std::forward<T>(value));
  }
}

template <class T>
Value Value::content_of(T&& value) {
  using Plain = std::remove_cvref_t<T>;
  if constexpr (std::same_as<Plain, Value>) {
    return std::forward<T>(value);
  } else if constexpr (detail::Nothing<Plain>) {
    return {};
  } else if constexpr (detail::OneOf<Plain, bool, std::string, Array, Object>) {
    return holding<Plain>(std::forward<T>(value));
  } else if constexpr (std::is_enum_v<Plain>) {
    detail::Annotated annotated = detail::Annotated::unpack(of(static_cast<std::underlying_type_t<Plain>>(value)));
    annotated.enumerators = &detail::enumerators_of<Plain>();
    return std::move(annotated).pack();
  } else if constexpr (std::is_arithmetic_v<Plain>) {
    return of_number(value);
  } else if constexpr (std::is_pointer_v<Plain> && detail::Text<Plain>) {
    return value == nullptr ? Value{} : holding(std::string(value));
  } else if constexpr (detail::Text<Plain>) {
    return holding(std::string(std::string_view(value)));
  } else if constexpr (detail::Path<Plain>) {
    return holding(value.string());
  } else if constexpr (detail::Optional<Plain>) {
    return value.has_value() ? converted(*std::forward<T>(value)) : Value{};
  } else if constexpr (detail::LeafOrMembers<Plain>) {
    return value.leaf ? converted(*value.leaf) : of_members(value.members);
  } else if constexpr (detail::Variant<Plain>) {
    return std::visit([](const auto& content) { return converted(content); }, value);
  } else if constexpr (detail::Range<Plain>) {
    return of_range(value);
  } else if constexpr (detail::TupleLike<Plain>) {
    return detail::apply_to_parts([](const auto&... parts) { return holding(Array{converted(parts)...}); }, value);
  } else if constexpr (detail::Reflectable<Plain>) {
    return content_of(boost::pfr::structure_tie(std::as_const(value)));
  } else {
    static_assert(detail::kNever<Plain>,
                  "mrdt: an answer must be a number, a string, or an optional, container or plain struct of those");
    return {};
  }
}

template <class Number>
Value Value::of_number(Number number) {
  if constexpr (std::floating_point<Number>) {
    return of_real(static_cast<std::conditional_t<(sizeof number > sizeof(double)), long double, double>>(number));
  } else if constexpr (sizeof number > sizeof(Integer)) {
    const auto bits = static_cast<std::make_unsigned_t<Number>>(number);
    const bool is_negative = std::is_signed_v<Number> && bits >> 127U != 0;
    const auto magnitude = is_negative ? 0 - bits : bits;
    return of_wide_integer(is_negative, static_cast<std::uint64_t>(magnitude >> 64U),
                           static_cast<std::uint64_t>(magnitude));
  } else if constexpr (std::unsigned_integral<Number>) {
    const std::uint64_t wide = number;
    return std::in_range<Integer>(wide) ? holding(static_cast<Integer>(wide)) : holding(wide);
  } else {
    return holding(Integer{number});
  }
}

template <class Map>
Value Value::of_members(const Map& members) {
  Object object;
  object.keys.reserve(members.size());
  object.values.reserve(members.size());
  for (const auto& [key, member] : members) {
    object.keys.push_back(key);
    object.values.push_back(converted(member));
  }
  return holding(std::move(object));
}

template <class Range>
Value Value::of_range(const Range& range) {
  Array elements;
  if constexpr (requires { range.size(); }) elements.reserve(range.size());
  for (const auto& element : range) elements.push_back(converted(element));
  // A hash container that can be indexed keeps an order of its own.
  constexpr bool kHasNoOrder = detail::Hashed<Range> && !requires { std::begin(range)[0]; };
  Value array = holding(std::move(elements));
  if constexpr (kHasNoOrder) array.sort();
  if constexpr (detail::MapLike<Range>) {
    if constexpr (detail::Text<typename Range::key_type>) return object_of(std::move(array));
  }
  return array;
}

}  // namespace mrdt
