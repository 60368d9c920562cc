#pragma once

// What an optional or a variant can hold. JSON shows only the content, so two alternatives may look alike in it.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <typeinfo>
#include <variant>

#include "mrdt/detail/reflection.hpp"

namespace mrdt {
class Value;
}

namespace mrdt::detail {

/// The kinds of JSON value, as bits. NaN and the infinities are written as strings.
enum JsonKinds : unsigned {
  kJsonNull = 1,
  kJsonBoolean = 2,
  kJsonInteger = 4,
  kJsonFraction = 8,
  kJsonNonFinite = 16,
  kJsonText = 32,
  kJsonCollection = 64,
  kJsonAnything = 127,
};

/// The kinds to which a value of this type may convert.
template <class T>
constexpr unsigned json_kinds() {
  if (Nothing<T>) return kJsonNull;
  if (std::same_as<T, bool>) return kJsonBoolean;
  if (std::is_enum_v<T>) return kJsonInteger | kJsonBoolean;
  if (std::integral<T>) return kJsonInteger;
  if (std::floating_point<T>) return kJsonInteger | kJsonFraction | kJsonNonFinite;
  if (Text<T>) return kJsonText | kJsonNonFinite;
  return std::same_as<T, Value> || Variant<T> ? kJsonAnything : kJsonCollection;
}

struct Alternative {
  const std::type_info* type;
  unsigned kinds;
};

/// Stands for an optional without a value.
struct None {};

template <std::size_t... Size>
constexpr auto concatenated(const std::array<Alternative, Size>&... lists) {
  std::array<Alternative, (Size + ...)> all{};
  auto end = all.begin();
  ((end = std::copy(lists.begin(), lists.end(), end)), ...);
  return all;
}

/// Nested optionals and variants are flattened. Any other type is its own single alternative.
template <class T>
inline constexpr auto kAlternatives = std::array{Alternative{&typeid(T), json_kinds<T>()}};

template <class T>
inline constexpr auto kAlternatives<std::optional<T>> = concatenated(std::array{Alternative{&typeid(None), kJsonNull}},
                                                                     kAlternatives<std::remove_cv_t<T>>);

template <class... T>
inline constexpr auto kAlternatives<std::variant<T...>> = concatenated(kAlternatives<std::remove_cv_t<T>>...);

/// The position, in `kAlternatives`, of what the value holds.
template <class T>
std::size_t held_alternative(const T& /*value*/) {
  return 0;
}

template <class... T>
std::size_t held_alternative(const std::variant<T...>& value);

template <class T>
std::size_t held_alternative(const std::optional<T>& value) {
  return value.has_value() ? 1 + detail::held_alternative(*value) : 0;
}

template <class... T>
std::size_t held_alternative(const std::variant<T...>& value) {
  constexpr std::array kSizes{kAlternatives<std::remove_cv_t<T>>.size()...};
  std::size_t position = std::visit([](const auto& content) { return detail::held_alternative(content); }, value);
  for (std::size_t earlier = 0; earlier < value.index(); ++earlier) position += kSizes[earlier];
  return position;
}

constexpr bool may_look_alike(std::span<const Alternative> alternatives) {
  unsigned seen = 0;
  for (const Alternative& alternative : alternatives) {
    if ((seen & alternative.kinds) != 0) return true;
    seen |= alternative.kinds;
  }
  return false;
}

/// Which of some alternatives a value is. Nothing is known if there are none.
struct Choice {
  std::span<const Alternative> among = {};
  std::size_t held = 0;

  /// Whether JSON has to name the alternative. The first one that is null stays a plain `null`.
  [[nodiscard]] bool needs_name() const;
  /// The type's name without its namespaces, and with a number if it is not the first of that name.
  [[nodiscard]] std::string name() const;
};

/// A subject and its specification may use different types, so two choices need not be among the same alternatives.
bool contradict(const Choice& one, const Choice& other);
std::string unqualified_name(const std::type_info& type);

}  // namespace mrdt::detail
