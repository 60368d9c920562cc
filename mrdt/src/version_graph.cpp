#include "mrdt/detail/version_graph.hpp"

#include <algorithm>
#include <utility>

namespace mrdt::detail {
namespace {

void join(std::span<VersionId> clock, std::span<const VersionId> other) {
  std::transform(other.begin(), other.end(), clock.begin(), clock.begin(),
                 [](VersionId their, VersionId our) { return std::max(our, their); });
}

}  // namespace

/// Several lowest common ancestors on their way to becoming one version. It starts from the newest: among 64 branches
/// that all cross, starting from the oldest takes ten times as many virtual versions. Those would fill the memory with
/// their clocks, so only the fold knows the clock of the one that it has reached.
class VersionGraph::Fold {
 public:
  void start(const VersionGraph& graph, std::span<const VersionId> ours, std::span<const VersionId> theirs) {
    graph.find_lowest(ours, theirs, clock_, left_);
    clock_.assign(graph.branches(), 0);
    advance(graph, next());
  }

  [[nodiscard]] bool done() const { return left_.empty(); }
  [[nodiscard]] VersionId next() const { return left_.back(); }
  [[nodiscard]] VersionId merged() const { return merged_; }
  [[nodiscard]] std::span<const VersionId> clock() const { return clock_; }
  void advance(const VersionGraph& graph, VersionId result) {
    merged_ = result;
    if (left_.size() > 1) join(clock_, graph.clock(next()));
    left_.pop_back();
  }

 private:
  std::vector<VersionId> left_;
  std::vector<VersionId> clock_;
  VersionId merged_ = 0;
};

VersionGraph::VersionGraph(bool fast_forward) : fast_forward_(fast_forward), versions_(1), heads_(1), updates_(1) {}

void VersionGraph::rewind(const Mark& mark) {
  for (; versions() > mark.versions; versions_.pop_back()) {
    const Version& entry = versions_.back();
    if (entry.virtual_theirs != 0) versions_[entry.virtual_theirs].first_virtual = entry.next_virtual;
    if (entry.last_update == versions() - 1) {
      updates_[entry.branch].pop_back();
      updates_by_time_.pop_back();
    }
    clocks_.resize(entry.clock_start);
  }
  heads_.resize(mark.branches);
  heads_[mark.branch] = mark.head;
}

Replica VersionGraph::fork(Replica source) {
  heads_.push_back(head(source));
  if (updates_.size() < branches()) updates_.emplace_back();
  return static_cast<Replica>(heads_.size() - 1);
}

void VersionGraph::start_branches(std::size_t count) {
  heads_.resize(std::max(count, branches()));
  if (updates_.size() < branches()) updates_.resize(branches());
}

VersionId VersionGraph::update(Replica branch) {
  const VersionId version = add_to_branch(branch, head(branch));
  versions_[version].last_update = version;
  updates_[branch].push_back(version);
  updates_by_time_.push_back(version);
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
  std::vector<VersionId> candidates;
  std::vector<VersionId> lowest;
  find_lowest(clock(ours), clock(theirs), candidates, lowest);
  return lowest;
}

void VersionGraph::find_lowest(std::span<const VersionId> our_clock, std::span<const VersionId> their_clock,
                               std::vector<VersionId>& candidates, std::vector<VersionId>& lowest) const {
  candidates.resize(std::min(our_clock.size(), their_clock.size()));
  VersionId newest = 0;
  for (std::size_t branch = 0; branch < candidates.size(); ++branch) {
    candidates[branch] = std::min(our_clock[branch], their_clock[branch]);
    newest = std::max(newest, candidates[branch]);
  }
  // The newest candidate is no ancestor of another, and it rules out its own ancestors.
  lowest.clear();
  do {
    lowest.push_back(newest);
    const std::span<const VersionId> covered = clock(std::exchange(newest, 0));
    for (std::size_t branch = 0; branch < candidates.size(); ++branch) {
      const VersionId ruled_out = branch < covered.size() ? covered[branch] : 0;
      candidates[branch] *= static_cast<VersionId>(candidates[branch] > ruled_out);
      newest = std::max(newest, candidates[branch]);
    }
  } while (newest != 0);
  std::reverse(lowest.begin(), lowest.end());
}

std::optional<VersionId> VersionGraph::only_lowest_common_ancestor(VersionId ours, VersionId theirs) const {
  VersionId newest = 0;
  for (Replica branch = 0; branch < branches(); ++branch) {
    newest = std::max(newest, newest_common_ancestor(ours, theirs, branch));
  }
  for (Replica branch = 0; branch < branches(); ++branch) {
    if (newest_common_ancestor(ours, theirs, branch) != newest_ancestor(newest, branch)) return std::nullopt;
  }
  return newest;
}

Model VersionGraph::model(VersionId ours, VersionId theirs) const {
  const std::optional<VersionId> only = only_lowest_common_ancestor(ours, theirs);
  if (!only) return Model::criss_cross;
  const VersionId base = *only;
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
  if (const std::optional<VersionId> only = only_lowest_common_ancestor(ours, theirs)) return *only;
  // Bases of bases can nest as deep as the history is long, so the recursion keeps its own stack.
  std::vector<Fold> folds(1);
  folds[0].start(*this, clock(ours), clock(theirs));
  for (std::size_t depth = 0; depth > 0 || !folds[0].done();) {
    if (folds[depth].done()) {
      Fold& outer = folds[--depth];
      merge_states(static_cast<VersionId>(versions()), folds[depth + 1].merged(), outer.next(), outer.merged());
      outer.advance(*this, add_virtual(outer.next(), outer.merged()));
    } else if (const VersionId known = find_virtual(folds[depth].next(), folds[depth].merged()); known != 0) {
      folds[depth].advance(*this, known);
    } else {
      if (++depth == folds.size()) folds.emplace_back();
      folds[depth].start(*this, clock(folds[depth - 1].next()), folds[depth - 1].clock());
    }
  }
  return folds[0].merged();
}

std::span<const VersionId> VersionGraph::clock(VersionId version) const {
  return std::span(clocks_).subspan(versions_[version].clock_start, versions_[version].clock_width);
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
  clocks_.resize(start + branches());
  for (const VersionId side : {ours, theirs}) join(std::span(clocks_).subspan(start), clock(side));
  versions_.push_back({.clock_start = start, .clock_width = static_cast<std::uint32_t>(branches())});
  return static_cast<VersionId>(versions() - 1);
}

VersionId VersionGraph::find_virtual(VersionId ours, VersionId theirs) const {
  VersionId found = versions_[theirs].first_virtual;
  while (found != 0 && versions_[found].virtual_ours != ours) found = versions_[found].next_virtual;
  return found;
}

VersionId VersionGraph::add_virtual(VersionId ours, VersionId theirs) {
  const auto version = static_cast<VersionId>(versions());
  versions_.push_back({.clock_start = clocks_.size()});
  versions_[version].virtual_ours = ours;
  versions_[version].virtual_theirs = theirs;
  versions_[version].next_virtual = std::exchange(versions_[theirs].first_virtual, version);
  return version;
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
