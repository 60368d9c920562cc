#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/context.hpp"

namespace mrdt {

/// Which events an exchange moves. After `up` the server has all of the client's, and after `down` the client has all
/// of the server's.
enum class Direction { up, down, both };

/// A step of one client with the server.
struct Exchange {
  std::string name;
  Direction direction = Direction::both;
};

/// What a type's replicas do besides merging whole states. A type declares it as a member:
///
///   static inline const mrdt::Replication replication{.forks = true, .upkeep = {"reload"}};
///
/// The merge of such a type may take a `const Sync&` as its last parameter.
struct Replication {
  /// Each state belongs to one replica. It needs `T fork(Replica newcomer)`, which gives the new replica's state, and
  /// may change the old one's.
  bool forks = false;
  /// The ways to merge. The first is the default.
  std::vector<std::string> syncs = {};
  /// Steps that must change no answer. They need `void upkeep(std::string_view name, Replica own)`.
  std::vector<std::string> upkeep = {};
  /// Single updates may arrive in any order, and again. It needs
  /// `void receive(const T& before, const T& after, Replica own)`, which takes in the change between those states.
  bool receives = false;
  /// A merge may make changes of its own, so two replicas sync back and forth before they are compared.
  bool settles = false;
  /// The replicas are clients of one server, and never meet each other. Without `exchanges`, their steps are `pull` and
  /// `sync`, which call the merge.
  bool server = false;
  /// The type is a client, and needs no merge. It needs `using Server = ...;`, a copyable value, and
  /// `exchange(Server&, const Sync&)`, which may change both, and may return false for a conflict. With `forks` it
  /// needs `static T create(Replica)` in place of `fork`.
  std::vector<Exchange> exchanges = {};
  /// Updates, merges and exchanges get a `clock` that may tie, lag, run ahead and go back.
  bool clock = false;
  /// Like upkeep, and made by the same member, but they may change which later update wins.
  std::vector<std::string> restarts = {};
};

/// What a merge or an exchange is told about itself.
struct Sync {
  /// The replicas whose states `ours` and `theirs` are. Both are absent for a virtual base, and the server is no
  /// `source`.
  std::optional<Replica> replica = std::nullopt;
  std::optional<Replica> source = std::nullopt;
  /// One of the type's `syncs` or `exchanges`, or empty if it has none.
  std::string_view via = {};
  /// The replica's wall clock, or 0 unless the type declares a `clock`.
  Time clock = 0;
};

/// `auto [replica, source, via] = sync;` takes these three members, however many there are.
template <std::size_t Index, class Self>
requires std::is_same_v<std::remove_cvref_t<Self>, Sync>
constexpr auto&& get(Self&& sync) {
  return std::get<Index>(std::forward_as_tuple(std::forward<Self>(sync).replica, std::forward<Self>(sync).source,
                                               std::forward<Self>(sync).via));
}

}  // namespace mrdt

template <>
struct std::tuple_size<mrdt::Sync> : std::integral_constant<std::size_t, 3> {};
template <std::size_t Index>
struct std::tuple_element<Index, mrdt::Sync>
    : std::tuple_element<Index,
                         std::tuple<std::optional<mrdt::Replica>, std::optional<mrdt::Replica>, std::string_view>> {};
