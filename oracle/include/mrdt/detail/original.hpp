#pragma once

// An author's own string, container or tuple is converted by its contents, but it may hold more than those. A copy of
// it is kept, so that the author's `==` has the last word.

#include <functional>
#include <iterator>
#include <memory>
#include <string_view>
#include <tuple>
#include <typeinfo>

#include "mrdt/detail/reflection.hpp"

namespace mrdt::detail {

struct Original {
  std::shared_ptr<const void> copy = nullptr;
  const std::type_info* type = nullptr;
  bool (*equal)(const void* one, const void* other) = nullptr;
};

inline bool contradict(const Original& one, const Original& other) {
  return one.copy && other.copy && *one.type == *other.type && !one.equal(one.copy.get(), other.copy.get());
}

template <class T>
constexpr bool is_in_namespace_std() {
  return std::string_view(__PRETTY_FUNCTION__).find("T = std::") != std::string_view::npos;
}

/// Whether `==` compiles for `T`, and reads nothing that a copy does not own. A container declares `==` whatever its
/// elements are, so those are looked at too.
template <class T, int Depth = 0>
constexpr bool can_compare_copies() {
  constexpr int kDeepest = 6;
  if constexpr (Depth == kDeepest || std::is_pointer_v<T> || std::is_reference_v<T>) {
    return false;
  } else if constexpr (Text<T>) {
    return std::equality_comparable<T> && (Depth == 0 || !std::is_trivially_destructible_v<T>);
  } else if constexpr (Optional<T>) {
    return can_compare_copies<std::remove_cv_t<typename T::value_type>, Depth + 1>();
  } else if constexpr (Range<T>) {
    using Element = std::remove_cvref_t<decltype(*std::begin(std::declval<const T&>()))>;
    return std::equality_comparable<T> && can_compare_copies<Element, Depth + 1>() &&
           (Depth == 0 || TupleLike<T> || !std::is_trivially_destructible_v<T>);
  } else if constexpr (TupleLike<T>) {
    return []<std::size_t... Part>(std::index_sequence<Part...> /*parts*/) {
      return std::equality_comparable<T> &&
             (can_compare_copies<std::remove_cv_t<std::tuple_element_t<Part, T>>, Depth + 1>() && ...);
    }
    (std::make_index_sequence<std::tuple_size_v<T>>{});
  } else if constexpr (Variant<T>) {
    return []<std::size_t... One>(std::index_sequence<One...> /*alternatives*/) {
      return (can_compare_copies<std::remove_cv_t<std::variant_alternative_t<One, T>>, Depth + 1>() && ...);
    }
    (std::make_index_sequence<std::variant_size_v<T>>{});
  } else {
    return std::equality_comparable<T>;
  }
}

template <class T>
constexpr bool may_hold_more_than_json() {
  if constexpr (std::floating_point<T>) {
    return sizeof(T) > sizeof(double);
  } else if constexpr (std::is_class_v<T> && (Text<T> || Range<T> || TupleLike<T>)) {
    bool is_authors = !is_in_namespace_std<T>();
    // The keys of a JSON object are plain strings.
    if constexpr (MapLike<T>) is_authors |= Text<typename T::key_type> && !is_in_namespace_std<typename T::key_type>();
    return is_authors && std::is_copy_constructible_v<T> && can_compare_copies<T>();
  } else {
    return false;
  }
}

/// A string or a range without a destructor owns its contents only if they lie inside it.
template <class T>
bool is_view(const T& value) {
  const auto is_outside = [&](const void* content) {
    return std::less<const void*>()(content, std::addressof(value)) ||
           std::less<const void*>()(std::addressof(value) + 1, content);
  };
  if constexpr (std::is_trivially_destructible_v<T> && Text<T>) {
    return is_outside(std::string_view(value).data());
  } else if constexpr (std::is_trivially_destructible_v<T> && Range<T>) {
    if constexpr (std::is_lvalue_reference_v<decltype(*std::begin(value))>) {
      return std::begin(value) != std::end(value) && is_outside(std::addressof(*std::begin(value)));
    }
    return true;
  } else {
    return false;
  }
}

/// Nothing for a view, which may dangle later, or for a value that differs from itself, as one with a NaN does.
template <class T>
Original original_of(const T& value) {
  const auto equal = [](const void* one, const void* other) -> bool {
    return *static_cast<const T*>(one) == *static_cast<const T*>(other);
  };
  if (is_view(value)) return {};
  Original original{std::make_shared<T>(value), &typeid(T), equal};
  return equal(original.copy.get(), std::addressof(value)) ? original : Original{};
}

}  // namespace mrdt::detail
