#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>
#include "mrdt/replication.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostWaysOfAKind = 16;

/// A way to sync, an exchange, or a kind of upkeep or restart.
struct Way {
  /// Among all of the subject's ways, of which the syncs come first.
  std::size_t number = 0;
  std::string name;
  /// Only for an exchange.
  Direction direction = Direction::both;
  bool is_restart = false;

  [[nodiscard]] bool sends() const { return direction != Direction::down; }
  [[nodiscard]] bool fetches() const { return direction != Direction::up; }
};

/// How a subject's replicas live, and so which steps its histories may have.
struct Replicas {
  Replicas() = default;
  /// Throws `Error` if a history file could not hold a name or tell two apart, or if two members cannot go together.
  Replicas(const Replication& declared, bool merges_with_base);

  /// A two-way merge that declares nothing is still judged in each model, since programs read those verdicts.
  [[nodiscard]] bool has_models() const { return has_base || !is_declared; }
  [[nodiscard]] bool merge_takes_base() const { return has_base || has_synced_base; }
  /// A fast-forward moves a branch to another's version, which such a subject's replica cannot do.
  [[nodiscard]] bool can_fast_forward() const { return !forks && !receives && !settles && !has_server; }
  /// Whether the states that some events can have follow from those of their subsets, as the closure engine needs.
  [[nodiscard]] bool merges_decide_states() const { return can_fast_forward() && !has_clock && restarts().empty(); }

  /// Null stands for the default.
  [[nodiscard]] const Way* sync_numbered(std::size_t number) const { return number == 0 ? nullptr : &syncs[number]; }
  [[nodiscard]] std::string_view via(const Way* way) const {
    return way != nullptr ? way->name : syncs.empty() ? std::string_view() : syncs.front().name;
  }

  bool is_declared = false;
  /// Whether a merge gets a base from the version graph.
  bool has_base = true;
  /// Whether a client's merge gets as its base the state that it last had from the server.
  bool has_synced_base = false;
  /// The branches are clients. Each starts when it is first named, and none is forked or merged.
  bool has_server = false;
  /// The subject makes its exchanges itself. Otherwise they are made of its merge.
  bool has_own_exchanges = false;
  bool has_clock = false;
  /// Whether it can matter which of two branches with the same version takes part in a step.
  bool has_identity = false;
  bool forks = false;
  bool receives = false;
  bool settles = false;
  /// With a server, these are the exchanges.
  std::vector<Way> syncs;
  /// The restarts come last.
  std::vector<Way> upkeep;

  [[nodiscard]] std::span<const Way> upkeep_without_restarts() const;
  [[nodiscard]] std::span<const Way> restarts() const {
    return std::span(upkeep).subspan(upkeep_without_restarts().size());
  }
  /// The one or two exchanges after which a client and the server have the same events. None without a server.
  [[nodiscard]] std::vector<const Way*> full_sync() const;
};

/// Ignores letter case. Null if there is none.
const Way* way_named(const std::vector<Way>& ways, std::string_view name);
std::vector<std::string> names_of(std::span<const Way> ways);

}  // namespace mrdt::detail
