#include "mrdt/detail/version_graph.hpp"

#include <algorithm>
#include <utility>

namespace mrdt::detail {
namespace {

std::uint64_t parents_key(VersionId ours, VersionId theirs) { return std::uint64_t{ours} << 32U | theirs; }

/// Several lowest common ancestors on their way to becoming one version.
struct Fold {
  explicit Fold(std::vector<VersionId> lowest) : ancestors(std::move(lowest)), merged(ancestors.front()) {}

  [[nodiscard]] bool done() const { return position == ancestors.size(); }
  [[nodiscard]] VersionId next() const { return ancestors[position]; }
  void advance(VersionId result) {
    merged = result;
    ++position;
  }

  std::vector<VersionId> ancestors;
  VersionId merged;
  std::size_t position = 1;
};

}  // namespace

VersionGraph::VersionGraph(bool fast_forward) : fast_forward_(fast_forward), versions_(1), heads_(1), updates_(1) {}

Replica VersionGraph::fork(Replica source) {
  heads_.push_back(head(source));
  updates_.emplace_back();
  return static_cast<Replica>(heads_.size() - 1);
}

VersionId VersionGraph::update(Replica branch) {
  const VersionId version = add_to_branch(branch, head(branch));
  versions_[version].last_update = version;
  updates_[branch].push_back(version);
  return version;
}

VersionId VersionGraph::merge(Replica into, Replica from) {
  if (!skips_merge(into, from)) return add_to_branch(into, head(from));
  return heads_[into] = std::max(head(into), head(from));
}

bool VersionGraph::skips_merge(Replica into, Replica from) const {
  return fast_forward_ && in_line(head(into), head(from));
}

bool VersionGraph::in_line(VersionId ours, VersionId theirs) const {
  return is_ancestor(std::min(ours, theirs), std::max(ours, theirs));
}

std::vector<VersionId> VersionGraph::lowest_common_ancestors(VersionId ours, VersionId theirs) const {
  std::vector<VersionId> lowest(branches());
  for (Replica branch = 0; branch < branches(); ++branch) lowest[branch] = newest_common_ancestor(ours, theirs, branch);
  // Newest first, a candidate can only be an ancestor of one that is already kept.
  std::sort(lowest.rbegin(), lowest.rend());
  auto kept_end = lowest.begin();
  for (const VersionId candidate : lowest) {
    const auto descends = [&](VersionId kept) { return is_ancestor(candidate, kept); };
    if (std::none_of(lowest.begin(), kept_end, descends)) *kept_end++ = candidate;
  }
  lowest.erase(kept_end, lowest.end());
  std::reverse(lowest.begin(), lowest.end());
  return lowest;
}

Model VersionGraph::model(VersionId ours, VersionId theirs) const {
  VersionId base = 0;
  for (Replica branch = 0; branch < branches(); ++branch) {
    base = std::max(base, newest_common_ancestor(ours, theirs, branch));
  }
  for (Replica branch = 0; branch < branches(); ++branch) {
    if (newest_common_ancestor(ours, theirs, branch) != newest_ancestor(base, branch)) return Model::criss_cross;
  }
  // Of a branch's updates outside the base, the first sees the least.
  for (Replica branch = 0; branch < branches(); ++branch) {
    const std::vector<VersionId>& updates = updates_[branch];
    const auto first = std::upper_bound(updates.begin(), updates.end(), newest_ancestor(base, branch));
    const VersionId newest = std::max(newest_ancestor(ours, branch), newest_ancestor(theirs, branch));
    if (first != updates.end() && *first <= newest && !sees_events_of(*first, base)) return Model::single_base;
  }
  return Model::nested;
}

VersionId VersionGraph::base(VersionId ours, VersionId theirs, const MergeStates& merge_states) {
  // Bases of bases can nest as deep as the history is long, so the recursion keeps its own stack.
  Fold fold(lowest_common_ancestors(ours, theirs));
  std::vector<Fold> waiting;
  while (!fold.done() || !waiting.empty()) {
    if (fold.done()) {
      const VersionId inner_base = fold.merged;
      fold = std::move(waiting.back());
      waiting.pop_back();
      merge_states(static_cast<VersionId>(versions()), inner_base, fold.merged, fold.next());
      const VersionId result = add_join(fold.merged, fold.next());
      virtual_versions_.emplace(parents_key(fold.merged, fold.next()), result);
      fold.advance(result);
    } else if (const auto known = virtual_versions_.find(parents_key(fold.merged, fold.next()));
               known != virtual_versions_.end()) {
      fold.advance(known->second);
    } else {
      Fold inner(lowest_common_ancestors(fold.merged, fold.next()));
      waiting.push_back(std::exchange(fold, std::move(inner)));
    }
  }
  return fold.merged;
}

VersionId VersionGraph::newest_ancestor(VersionId version, Replica branch) const {
  const Version& entry = versions_[version];
  return branch < entry.clock_width ? clocks_[entry.clock_start + branch] : 0;
}

VersionId VersionGraph::newest_common_ancestor(VersionId ours, VersionId theirs, Replica branch) const {
  return std::min(newest_ancestor(ours, branch), newest_ancestor(theirs, branch));
}

bool VersionGraph::is_ancestor(VersionId ancestor, VersionId version) const {
  return ancestor <= newest_ancestor(version, versions_[ancestor].branch);
}

bool VersionGraph::sees_events_of(VersionId version, VersionId other) const {
  for (Replica branch = 0; branch < branches(); ++branch) {
    if (versions_[newest_ancestor(other, branch)].last_update > newest_ancestor(version, branch)) return false;
  }
  return true;
}

VersionId VersionGraph::add_join(VersionId ours, VersionId theirs) {
  const std::size_t start = clocks_.size();
  for (Replica branch = 0; branch < branches(); ++branch) {
    clocks_.push_back(std::max(newest_ancestor(ours, branch), newest_ancestor(theirs, branch)));
  }
  versions_.push_back({.clock_start = start, .clock_width = static_cast<std::uint32_t>(branches())});
  return static_cast<VersionId>(versions() - 1);
}

VersionId VersionGraph::add_to_branch(Replica branch, VersionId other_parent) {
  const VersionId version = add_join(head(branch), other_parent);
  Version& entry = versions_[version];
  entry.branch = branch;
  entry.last_update = updates_[branch].empty() ? 0 : updates_[branch].back();
  clocks_[entry.clock_start + branch] = version;
  return heads_[branch] = version;
}

}  // namespace mrdt::detail
