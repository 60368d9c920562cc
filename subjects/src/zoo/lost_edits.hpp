#pragma once

// Merges after which every replica has lost the same edit. No two replicas disagree, so only a specification can tell.

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// Groups that can be moved into each other, as in a password manager. The latest move of each group wins. If two
/// replicas move two groups into each other, neither leads to the root any more, and both vanish. The repair takes the
/// moves in the order of their times, and leaves out one that would close a ring.
template <bool IsRepaired>
struct CrossedMoves {
  /// A group is named by the time at which it was made, and the root is 0.
  using Parents = std::map<Time, Time>;

  struct Read {};
  struct Groups {};
  struct Create {};
  struct Move {
    using Domains = mrdt::Domains<ElementOf<Groups>, ElementOf<Groups>>;
    Time group;
    Time parent;
  };
  using Signature = mrdt::Signature<Updates<Create, Move>, Queries<Read, Groups>>;

  /// By time: a group and its new parent.
  std::map<Time, std::pair<Time, Time>> placements;

  static bool is_under(const Parents& parents, Time group, Time top) {
    // A ring would be walked forever.
    for (std::size_t steps = 0; group != top && group != 0 && steps < parents.size(); ++steps) {
      group = parents.at(group);
    }
    return group == top;
  }

  [[nodiscard]] Parents parents() const {
    Parents all;
    for (const auto& [time, placement] : placements) {
      const auto [group, parent] = placement;
      if (!IsRepaired || !is_under(all, parent, group)) all[group] = parent;
    }
    return all;
  }

  [[nodiscard]] bool accepts(Move move) const {
    const Parents shown = query(Read{});
    return shown.contains(move.group) && shown.contains(move.parent) && !is_under(shown, move.parent, move.group);
  }
  void apply(Create, Context at) { placements[at.time] = {at.time, 0}; }
  void apply(Move move, Context at) { placements[at.time] = {move.group, move.parent}; }

  [[nodiscard]] Parents query(Read) const {
    const Parents all = parents();
    Parents shown = all;
    std::erase_if(shown, [&](const auto& edge) { return !is_under(all, edge.first, 0); });
    return shown;
  }
  [[nodiscard]] std::vector<Time> query(Groups) const {
    std::vector<Time> groups;
    for (const auto& [group, parent] : query(Read{})) groups.push_back(group);
    return groups;
  }

  static CrossedMoves merge(CrossedMoves ours, const CrossedMoves& theirs) {
    ours.placements.insert(theirs.placements.begin(), theirs.placements.end());
    return ours;
  }
};

/// A paragraph that can be wrapped in blocks, as in a rich-text editor. A wrap names the outermost block that it goes
/// around. The later of two concurrent wraps is rebased onto the earlier, finds that block no longer outermost, and is
/// dropped. The repair puts it around whatever is outermost by then.
template <bool IsRepaired>
struct DroppedWrap {
  struct Read {};
  struct Wrap {
    using Domains = mrdt::Domains<Fresh>;
    int block;
  };
  using Signature = mrdt::Signature<Updates<Wrap>, Queries<Read>>;

  /// By time: the new block, and how many it went around.
  std::map<Time, std::pair<int, std::size_t>> wraps;

  void apply(Wrap wrap, Context at) { wraps[at.time] = {wrap.block, query(Read{}).size()}; }

  /// From the innermost.
  [[nodiscard]] std::vector<int> query(Read) const {
    std::vector<int> blocks;
    for (const auto& [time, wrap] : wraps) {
      if (IsRepaired || wrap.second == blocks.size()) blocks.push_back(wrap.first);
    }
    return blocks;
  }

  static DroppedWrap merge(DroppedWrap ours, const DroppedWrap& theirs) {
    ours.wraps.insert(theirs.wraps.begin(), theirs.wraps.end());
    return ours;
  }
};

}  // namespace mrdt::faulty
