#pragma once

#include <type_traits>

namespace mrdt {

/// What makes no difference to a type, its simulation relation included, or to a specification. The exhaustive search
/// then runs one history for all that differ only in that, and the certificate names the assumption.
struct Ignores {
  /// Numbering the replicas otherwise changes no answer. Telling them apart is fine; breaking a tie by them is not.
  bool replicas = false;
  /// Only the order of times matters, not how large they are or how far apart.
  bool time_gaps = false;
};

/// Specialise this for the type and for its specification, before they are checked. A derived type does not inherit it.
///
///   template <>
///   inline constexpr mrdt::Ignores mrdt::kIgnores<MyFlag>{.replicas = true, .time_gaps = true};
template <class TypeOrSpec>
inline constexpr Ignores kIgnores{};

namespace detail {

/// What every built-in type and specification ignores. The conformance tests check it.
inline constexpr Ignores kAllButOrder{.replicas = true, .time_gaps = true};

}  // namespace detail

namespace oracle::detail {

/// The base of each specification that comes with the library. It names that one, so a derived one declares nothing.
template <class Spec>
struct BuiltIn {};

}  // namespace oracle::detail

template <class Spec>
requires std::is_base_of_v<oracle::detail::BuiltIn<Spec>, Spec>
inline constexpr Ignores kIgnores<Spec> = detail::kAllButOrder;

}  // namespace mrdt
