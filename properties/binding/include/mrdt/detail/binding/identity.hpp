// Whether two states of a C++ type are the same. They are compared member by member wherever that is possible, since an
// author's `==` may ignore members that later merges read.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>
#include "mrdt/detail/binding/show.hpp"
#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/original.hpp"
#include "mrdt/detail/reflection.hpp"

namespace mrdt::detail {

template <class T, template <class...> class Template>
inline constexpr bool kIsInstanceOf = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsInstanceOf<Template<Arguments...>, Template> = true;

template <class T, template <class...> class... Templates>
concept InstanceOfAny = (kIsInstanceOf<T, Templates> || ...);

/// Only these are known to hold nothing but their elements. An author's container may hide tombstones.
template <class T>
concept StandardContainer =
    InstanceOfAny<T, std::vector, std::deque, std::list, std::set, std::multiset, std::map, std::multimap,
                  std::unordered_set, std::unordered_map, std::unordered_multiset, std::unordered_multimap> ||
    std::same_as<T, std::array<typename T::value_type, std::tuple_size<T>::value>>;

template <class Class, class Other>
Class class_of_equality(bool (Class::*)(Other) const);

/// The base class from which `T` inherits its `==`.
template <class T>
using EqualityBase = decltype(class_of_equality(&T::operator==));

template <class T>
concept InheritsEquality = !std::same_as<EqualityBase<T>, T>;

template <class Fields, class Indexes>
const Fields& fields_of_record(const Record<Fields, Indexes>& record) {
  return record;
}

template <class T>
concept IsRecord = requires(const T& value) {
  requires sizeof(detail::fields_of_record(value)) == sizeof(T);
};

/// The parts of a value that is nothing but its parts, as a tuple of references.
template <class T>
auto tied_parts(const T& value) {
  if constexpr (InstanceOfAny<T, std::pair, std::tuple>) {
    return detail::apply_to_parts([](const auto&... parts) { return std::tie(parts...); }, value);
  } else if constexpr (IsRecord<T>) {
    return std::tie(detail::fields_of_record(value));
  } else if constexpr (InheritsEquality<T>) {
    return std::tie(static_cast<const EqualityBase<T>&>(value));
  } else {
    return boost::pfr::structure_tie(value);
  }
}

/// An inherited `==` knows nothing of the members that a derived class adds.
template <class T>
concept HasOnlyParts = InstanceOfAny<T, std::pair, std::tuple> || IsRecord<T> ||
                       (InheritsEquality<T> && sizeof(EqualityBase<T>) == sizeof(T)) ||
                       (!InheritsEquality<T> && !Range<T> && !TupleLike<T> && Reflectable<T>);

/// Whether `identical` can take every level of `T` apart, or compare it by its own `==`.
template <class T, int Depth = 0>
constexpr bool is_comparable();

template <class T, int Depth>
constexpr bool has_identical_parts() {
  const auto all = []<template <class...> class List, class... Parts>(std::type_identity<List<Parts...>> /*list*/) {
    return (is_comparable<std::remove_cvref_t<Parts>, Depth + 1>() && ...);
  };
  if constexpr (StandardContainer<T> || Optional<T>) {
    return is_comparable<std::remove_cv_t<typename T::value_type>, Depth + 1>();
  } else if constexpr (kIsInstanceOf<T, std::variant>) {
    return all(std::type_identity<T>{});
  } else if constexpr (HasOnlyParts<T>) {
    return all(std::type_identity<decltype(detail::tied_parts(std::declval<const T&>()))>{});
  } else {
    return false;
  }
}

template <class T, int Depth>
constexpr bool is_comparable() {
  constexpr int kDeepest = 12;
  // NOLINTBEGIN(bugprone-branch-clone): a later condition may not compile for the types of an earlier one
  if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T> || OneOf<T, std::string, std::monostate>) {
    return true;
  } else if constexpr (Depth >= kDeepest || Pointer<T> || !std::is_class_v<T>) {
    return false;
  } else if constexpr (has_identical_parts<T, Depth>()) {
    return true;
  } else if constexpr (is_in_namespace_std<T>() || InheritsEquality<T>) {
    return false;  // the standard's adaptors declare `==` whatever their elements are
  } else if constexpr (Range<T>) {
    return can_compare_copies<T>();
  } else {
    return std::equality_comparable<T>;
  }
  // NOLINTEND(bugprone-branch-clone)
}

template <int Depth = 0, class T>
bool identical(const T& one, const T& other) {
  if constexpr (std::floating_point<T>) {
    return one == other ? std::signbit(one) == std::signbit(other) : std::isnan(one) && std::isnan(other);
  } else if constexpr (!std::is_class_v<T> || OneOf<T, std::string, std::monostate>) {
    return one == other;
  } else if constexpr (!has_identical_parts<T, Depth>()) {
    return static_cast<bool>(one == other);
  } else if constexpr (StandardContainer<T>) {
    using Element = typename T::value_type;
    return std::equal(
        one.begin(), one.end(), other.begin(), other.end(),
        [](const Element& ours, const Element& theirs) { return detail::identical<Depth + 1>(ours, theirs); });
  } else if constexpr (Optional<T>) {
    return one.has_value() == other.has_value() && (!one || detail::identical<Depth + 1>(*one, *other));
  } else if constexpr (kIsInstanceOf<T, std::variant>) {
    return [&]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return ((one.index() == I && other.index() == I &&
               detail::identical<Depth + 1>(std::get<I>(one), std::get<I>(other))) ||
              ...);
    }
    (std::make_index_sequence<std::variant_size_v<T>>{});
  } else {
    const auto ours = detail::tied_parts(one);
    const auto theirs = detail::tied_parts(other);
    return [&]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return (detail::identical<Depth + 1>(std::get<I>(ours), std::get<I>(theirs)) && ...);
    }
    (std::make_index_sequence<std::tuple_size_v<decltype(ours)>>{});
  }
}

/// If two states that are `==` print differently, they count as two. That costs time, but it hides nothing.
template <int Depth = 0, class T>
std::uint64_t hash_of_state(const T& value) {
  std::uint64_t hash = 0;
  [[maybe_unused]] const auto add = [&](const auto& part) {
    hash = hash * 0x9E3779B97F4A7C15U + detail::hash_of_state<Depth + 1>(part) + 1;
  };
  if constexpr (!std::is_class_v<T> || OneOf<T, std::string, std::monostate>) {
    hash = std::hash<T>{}(value);
  } else if constexpr (!has_identical_parts<T, Depth>()) {
    std::string text;
    if constexpr (Shows<T> || Streamable<T> || Range<T>) detail::show(value, text);
    hash = std::hash<std::string>{}(text);
  } else if constexpr (StandardContainer<T>) {
    for (const typename T::value_type& element : value) add(element);
  } else if constexpr (Optional<T>) {
    if (value) add(*value);
  } else if constexpr (kIsInstanceOf<T, std::variant>) {
    std::visit(add, value);
  } else {
    std::apply([&](const auto&... parts) { (add(parts), ...); }, detail::tied_parts(value));
  }
  return hash ^ hash >> 29U;
}

}  // namespace mrdt::detail
