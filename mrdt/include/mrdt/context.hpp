#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>
#include <utility>

namespace mrdt {

/// Updates are numbered 1, 2, 3... in the order in which they happen, across all branches.
using Time = std::int64_t;

/// The root branch is replica 0; the others follow in the order of their forks. Clients are numbered from 0, in the
/// order in which a history names them.
using Replica = std::uint32_t;

/// What the store tells an update about itself.
struct Context {
  Time time = 0;
  Replica replica = 0;
  /// The replica's wall clock. It differs from `time` only for a type whose `Replication` declares a `clock`.
  Time clock = time;
};

/// `auto [time, replica] = context;` takes these two members, however many there are.
template <std::size_t Index, class Self>
requires std::is_same_v<std::remove_cvref_t<Self>, Context>
constexpr auto&& get(Self&& context) {
  return std::get<Index>(std::forward_as_tuple(std::forward<Self>(context).time, std::forward<Self>(context).replica));
}

}  // namespace mrdt

template <>
struct std::tuple_size<mrdt::Context> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, mrdt::Context> : std::tuple_element<Index, std::tuple<mrdt::Time, mrdt::Replica>> {};
