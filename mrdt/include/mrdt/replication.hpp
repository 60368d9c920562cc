#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/context.hpp"

namespace mrdt {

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
};

/// What a merge is told about itself.
struct Sync {
  /// The replicas whose states `ours` and `theirs` are. Both are absent for a virtual base.
  std::optional<Replica> replica = std::nullopt;
  std::optional<Replica> source = std::nullopt;
  /// One of the type's `syncs`, or empty if it has none.
  std::string_view via = {};
};

}  // namespace mrdt
