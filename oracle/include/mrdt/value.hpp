#pragma once

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "mrdt/detail/reflection.hpp"

namespace mrdt {

/// An answer or an argument, as JSON sees it. A subject and its specification may use different C++ types for the
/// same answer: they are compared in this form. Default-constructed, it is null.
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

  [[nodiscard]] bool is_null() const { return data_.index() == 0; }

  /// The content, if it is a `T`: bool, std::int64_t, std::string, Array or Object; std::uint64_t for an integer too
  /// large for std::int64_t; double for any other number.
  template <class T>
  [[nodiscard]] const T* get_if() const {
    return std::get_if<T>(&data_);
  }

  /// On one line. Bytes that are not UTF-8 become U+FFFD.
  [[nodiscard]] std::string json() const;

  /// Sorts the elements of an array, and keeps repeated ones.
  void sort();

  bool operator==(const Value& other) const {
    if (data_.index() != other.data_.index()) return false;
    if (const auto* truth = get_if<bool>()) return *truth == *other.get_if<bool>();
    if (const auto* integer = get_if<std::int64_t>()) return *integer == *other.get_if<std::int64_t>();
    return compare(other) == 0;
  }
  bool operator<(const Value& other) const { return compare(other) < 0; }

 private:
  template <class T>
  Value(std::in_place_type_t<T> type, T content) : data_(type, std::move(content)) {}

  template <class T>
  static Value holding(T content) {
    return Value(std::in_place_type<T>, std::move(content));
  }

  template <class Range>
  static Value of_range(const Range& range);
  static Value of_real(double number);
  static Value object_of(Array pairs);
  [[nodiscard]] int compare(const Value& other) const;

  std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double, std::string, Array, Object> data_;
};

template <class T>
Value Value::of(T&& value) {
  using Plain = std::remove_cvref_t<T>;
  if constexpr (std::same_as<Plain, Value>) {
    return std::forward<T>(value);
  } else if constexpr (detail::Nothing<Plain>) {
    return {};
  } else if constexpr (detail::OneOf<Plain, bool, std::string, Array, Object>) {
    return holding<Plain>(std::forward<T>(value));
  } else if constexpr (std::is_enum_v<Plain>) {
    return of(static_cast<std::underlying_type_t<Plain>>(value));
  } else if constexpr (std::unsigned_integral<Plain>) {
    const std::uint64_t wide = value;
    return std::in_range<std::int64_t>(wide) ? holding(static_cast<std::int64_t>(wide)) : holding(wide);
  } else if constexpr (std::integral<Plain>) {
    return holding(std::int64_t{value});
  } else if constexpr (std::floating_point<Plain>) {
    return of_real(static_cast<double>(value));
  } else if constexpr (detail::Text<Plain>) {
    return holding(std::string(std::string_view(value)));
  } else if constexpr (detail::Optional<Plain>) {
    return value.has_value() ? of(*std::forward<T>(value)) : Value{};
  } else if constexpr (detail::Variant<Plain>) {
    return std::visit([](const auto& content) { return of(content); }, value);
  } else if constexpr (detail::Range<Plain>) {
    return of_range(value);
  } else if constexpr (detail::TupleLike<Plain>) {
    return std::apply([](const auto&... parts) { return holding(Array{of(parts)...}); }, value);
  } else if constexpr (detail::Reflectable<Plain>) {
    return of(boost::pfr::structure_tie(std::as_const(value)));
  } else {
    static_assert(detail::kNever<Plain>,
                  "mrdt: an answer must be a number, a string, or an optional, container or plain struct of those");
    return {};
  }
}

template <class Range>
Value Value::of_range(const Range& range) {
  Array elements;
  if constexpr (requires { range.size(); }) elements.reserve(range.size());
  for (const auto& element : range) elements.push_back(of(element));
  if constexpr (detail::MapLike<Range>) {
    if constexpr (detail::Text<typename Range::key_type>) return object_of(std::move(elements));
  }
  Value array = holding(std::move(elements));
  if constexpr (detail::Hashed<Range>) array.sort();
  return array;
}

}  // namespace mrdt
