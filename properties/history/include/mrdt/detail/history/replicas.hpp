#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>
#include "mrdt/replication.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostWaysOfAKind = 16;

/// A way to sync, or a kind of upkeep.
struct Way {
  /// Among all of the subject's ways, of which the syncs come first.
  std::size_t number = 0;
  std::string name;
};

/// How a subject's replicas live, and so which steps its histories may have.
struct Replicas {
  Replicas() = default;
  /// Throws `Error` if a history file could not hold a name, or tell two apart.
  Replicas(const Replication& declared, bool merges_with_base);

  /// A two-way merge that declares nothing is still judged in each model, since programs read those verdicts.
  [[nodiscard]] bool has_models() const { return has_base || !is_declared; }
  /// A fast-forward moves a branch to another's version, which such a subject's replica cannot do.
  [[nodiscard]] bool can_fast_forward() const { return !forks && !receives && !settles; }
  /// Null stands for the default.
  [[nodiscard]] const Way* sync_numbered(std::size_t number) const { return number == 0 ? nullptr : &syncs[number]; }
  [[nodiscard]] std::string_view via(const Way* way) const {
    return way != nullptr ? way->name : syncs.empty() ? std::string_view() : syncs.front().name;
  }

  bool is_declared = false;
  bool has_base = true;
  /// Whether it can matter which of two branches with the same version takes part in a step.
  bool has_identity = false;
  bool forks = false;
  bool receives = false;
  bool settles = false;
  std::vector<Way> syncs;
  std::vector<Way> upkeep;
};

/// Ignores letter case. Null if there is none.
const Way* way_named(const std::vector<Way>& ways, std::string_view name);
std::vector<std::string> names_of(const std::vector<Way>& ways);

}  // namespace mrdt::detail
