#pragma once

// The names of an enumeration's values. C++20 has no reflection, so they are read from __PRETTY_FUNCTION__.

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace mrdt::detail {

struct Enumerator {
  std::int64_t number;
  std::string name;
};

using Enumerators = std::vector<Enumerator>;

/// Each number costs compile time, so only those from -1 to 62 get a name.
inline constexpr int kFirstNamedNumber = -1;
inline constexpr int kNamedNumbers = 64;

/// Takes the result of `signature_naming` for each of those numbers.
Enumerators enumerators_in(std::initializer_list<const char*> signatures);
/// Empty if the number has no name.
std::string name_of_number(const Enumerators& enumerators, std::int64_t number);

template <auto Constant>
const char* signature_naming() {
  return __PRETTY_FUNCTION__;
}

// A number may lie outside the range of an unscoped enumeration. Clang refuses a static_cast of it from version 16,
// and version 14 cannot bit_cast to an enumeration in a constant.
template <class Enum>
constexpr Enum as_enum(std::underlying_type_t<Enum> number) {
#if defined(__clang__) && __clang_major__ >= 16
  return std::bit_cast<Enum>(number);
#else
  return static_cast<Enum>(number);
#endif
}

template <class Enum, int Number>
const char* signature_of_number() {
  constexpr auto kNumber = static_cast<std::underlying_type_t<Enum>>(Number);
  if constexpr (std::cmp_equal(+kNumber, Number)) {
    if constexpr (requires { typename std::integral_constant<Enum, as_enum<Enum>(kNumber)>; }) {
      return signature_naming<as_enum<Enum>(kNumber)>();
    }
  }
  return "";
}

template <class Enum>
const Enumerators& enumerators_of() {
  static const Enumerators all = []<int... Offset>(std::integer_sequence<int, Offset...> /*offsets*/) {
    return enumerators_in({signature_of_number<Enum, kFirstNamedNumber + Offset>()...});
  }
  (std::make_integer_sequence<int, kNamedNumbers>{});
  return all;
}

}  // namespace mrdt::detail
