#pragma once

#include <boost/pfr/tuple_size.hpp>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <iterator>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>

namespace mrdt::detail {

template <class>
inline constexpr bool kNever = false;

template <class T, class... Choices>
concept OneOf = (std::same_as<T, Choices> || ...);

template <class T>
concept Nothing = OneOf<T, std::nullptr_t, std::nullopt_t, std::monostate>;

template <class T>
concept Text = std::convertible_to<const T&, std::string_view>;

template <class T>
concept Optional = std::same_as<T, std::optional<typename T::value_type>>;

template <class T>
concept Variant = requires {
  std::variant_size<T>::value;
};

template <class T>
concept Range = requires(const T& range) {
  std::begin(range) != std::end(range);
};

/// The elements of a `std::filesystem::path` are paths again, without end.
template <class T>
concept Path = Range<T> && requires(const T& path) {
  path.lexically_normal().string();
};

template <class T>
concept MapLike = Range<T> && requires {
  typename T::key_type;
  typename T::mapped_type;
};

template <class T>
concept SetLike = Range<T> && !MapLike<T> && requires {
  typename T::key_type;
};

/// A struct with an optional `leaf`, and otherwise a map of `members` of its own type: nested JSON objects.
template <class T>
concept LeafOrMembers = requires {
  typename T::LeafOrMembers;
};

template <class T>
concept Hashed = requires {
  typename T::hasher;
};

template <class T>
concept TupleLike = requires {
  std::tuple_size<T>::value;
};

/// As `std::apply`, but also for a type outside the standard library that has its own `get`.
template <class Function, TupleLike T>
decltype(auto) apply_to_parts(Function function, const T& value) {
  return [&]<std::size_t... Index>(std::index_sequence<Index...>)->decltype(auto) {
    using std::get;
    return function(get<Index>(value)...);
  }
  (std::make_index_sequence<std::tuple_size_v<T>>{});
}

template <class T>
struct AnyBaseOf {
  template <class Base, class = std::enable_if_t<std::is_base_of_v<Base, T> && !std::is_same_v<Base, T>>>
  operator Base() const;  // NOLINT(google-explicit-constructor)
};

template <std::size_t>
struct AnyField {
  // Never called, but Clang wants a body when the field's type has internal linkage.
  template <class Field>
  operator Field&() const {  // NOLINT(google-explicit-constructor)
    std::abort();
  }
};

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wmissing-braces"
#pragma GCC diagnostic ignored "-Wconversion"

template <class T>
concept HasBase = requires {
  T{AnyBaseOf<T>{}};
};

// Boost.PFR counts each element of a C array as a field. Empty braces take the whole array, and then too many
// initialisers are left.
template <class T, std::size_t... Before, std::size_t... After>
constexpr bool is_one_field(std::index_sequence<Before...> /*before*/, std::index_sequence<After...> /*after*/) {
  return requires { T{AnyField<Before>{}..., {}, AnyField<After>{}...}; };
}

#pragma GCC diagnostic pop

template <class T, std::size_t... Field>
constexpr bool has_no_c_array(std::index_sequence<Field...> /*fields*/) {
  return (
      is_one_field<T>(std::make_index_sequence<Field>{}, std::make_index_sequence<sizeof...(Field) - Field - 1>{}) &&
      ...);
}

/// A struct that Boost.PFR can take apart. On any other, it would stop the compilation.
template <class T>
concept Reflectable =
    std::is_class_v<T> && std::is_aggregate_v<T> && std::copy_constructible<T> && !HasBase<T> &&
    boost::pfr::tuple_size_v<T> <= 64 && has_no_c_array<T>(std::make_index_sequence<boost::pfr::tuple_size_v<T>>{});

}  // namespace mrdt::detail
