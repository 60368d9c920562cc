#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/model.hpp"

namespace mrdt::detail {

/// Versions are numbered as they are made, virtual ones included. The initial version is 0.
using VersionId = std::uint32_t;

/// The shape of a store without its states: branches, versions and their ancestry.
///
/// The versions that one branch makes form a chain. So a version's ancestors are described by a clock, the newest
/// ancestor on each branch, and no question here walks the graph.
class VersionGraph {
 public:
  /// Makes the state of the virtual version `result`. If it throws, that version is not recorded.
  using MergeStates = std::function<void(VersionId result, VersionId base, VersionId ours, VersionId theirs)>;

  /// What it takes to come back to the graph as it is.
  struct Mark {
    std::size_t versions = 1;
    std::size_t branches = 1;
    Replica branch = 0;
    VersionId head = 0;
  };

  explicit VersionGraph(bool fast_forward = false);

  [[nodiscard]] std::size_t branches() const { return heads_.size(); }
  [[nodiscard]] std::size_t versions() const { return versions_.size(); }
  [[nodiscard]] VersionId head(Replica branch) const { return heads_[branch]; }
  [[nodiscard]] bool is_virtual(VersionId version) const { return versions_[version].virtual_theirs != 0; }

  /// Of the branches that there are now, only this one may move before the graph is rewound.
  [[nodiscard]] Mark mark(Replica branch) const { return {versions(), branches(), branch, head(branch)}; }
  void rewind(const Mark& mark);
  /// Back to the initial version alone, keeping the memory.
  void clear() { rewind({}); }

  Replica fork(Replica source);
  /// Adds branches at the initial version until there are so many. That is how the clients of a server start.
  void start_branches(std::size_t count);
  VersionId update(Replica branch);
  /// A new version with the same events.
  VersionId upkeep(Replica branch) { return add_to_branch(branch, head(branch)); }
  /// A new version that descends from an update's. The branch may still lack what that update sees.
  VersionId receive(Replica branch, VersionId update) { return add_to_branch(branch, update); }

  /// The versions that the updates made, in the order of their times.
  [[nodiscard]] std::span<const VersionId> updates() const { return updates_by_time_; }
  /// A version is its own ancestor. Neither may be virtual, here and in the questions below.
  [[nodiscard]] bool is_ancestor(VersionId ancestor, VersionId version) const;

  /// Gives the new head of `into`: a new version, unless `skips_merge`.
  VersionId merge(Replica into, Replica from);

  /// Whether the store fast-forwards, or does nothing, instead of calling the type's merge.
  [[nodiscard]] bool skips_merge(Replica into, Replica from) const;
  /// Whether one version is an ancestor of the other, or the same.
  [[nodiscard]] bool in_line(VersionId ours, VersionId theirs) const;
  /// Oldest first.
  [[nodiscard]] std::vector<VersionId> lowest_common_ancestors(VersionId ours, VersionId theirs) const;
  /// The narrowest model that allows this merge.
  [[nodiscard]] Model model(VersionId ours, VersionId theirs) const;

  /// The lowest common ancestors, as one version: of a, b and c, oldest first, merge(a, merge(b, c)).
  /// Each virtual version is made only once.
  VersionId base(VersionId ours, VersionId theirs, const MergeStates& merge_states);

 private:
  class Fold;

  struct Version {
    std::size_t clock_start = 0;
    std::uint32_t clock_width = 0;
    Replica branch = 0;
    VersionId last_update = 0;  // on its own branch, itself included

    // The virtual merges that have this version as "theirs" form a list. A hash table of millions would miss the cache.
    VersionId first_virtual = 0;
    VersionId next_virtual = 0;
    VersionId virtual_ours = 0;
    VersionId virtual_theirs = 0;
  };

  [[nodiscard]] std::span<const VersionId> clock(VersionId version) const;
  /// `candidates` is only room to work in.
  void find_lowest(std::span<const VersionId> our_clock, std::span<const VersionId> their_clock,
                   std::vector<VersionId>& candidates, std::vector<VersionId>& lowest) const;
  [[nodiscard]] VersionId newest_ancestor(VersionId version, Replica branch) const;
  [[nodiscard]] VersionId newest_common_ancestor(VersionId ours, VersionId theirs, Replica branch) const;
  [[nodiscard]] std::optional<VersionId> only_lowest_common_ancestor(VersionId ours, VersionId theirs) const;
  [[nodiscard]] bool sees_events_of(VersionId version, VersionId other) const;
  [[nodiscard]] VersionId find_virtual(VersionId ours, VersionId theirs) const;
  VersionId add_virtual(VersionId ours, VersionId theirs);
  VersionId add_join(VersionId ours, VersionId theirs);
  VersionId add_to_branch(Replica branch, VersionId other_parent);

  bool fast_forward_;
  std::vector<Version> versions_;
  std::vector<VersionId> clocks_;
  std::vector<VersionId> heads_;
  std::vector<VersionId> updates_by_time_;
  std::vector<std::vector<VersionId>> updates_;  // by branch, and empty for those that were rewound
};

}  // namespace mrdt::detail
