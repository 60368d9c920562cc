#pragma once

// The definitions, with explicit sets and no clocks, to compare the real code with.

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "mrdt/detail/history/history.hpp"

namespace support {

using Set = std::set<std::size_t>;

inline Set intersection(const Set& one, const Set& other) {
  Set both;
  std::set_intersection(one.begin(), one.end(), other.begin(), other.end(), std::inserter(both, both.end()));
  return both;
}

inline bool includes(const Set& whole, const Set& part) {
  return std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

class PlainGraph {
 public:
  struct Version {
    Set ancestors;  // itself included
    Set events;     // named by the versions that they made
  };

  std::vector<Version> versions{{{0}, {}}};
  std::vector<std::size_t> heads{0};

  void take(const mrdt::detail::Step& step, bool fast_forward) {
    using Kind = mrdt::detail::Step::Kind;
    if (step.kind == Kind::fork) heads.push_back(heads[step.source]);
    if (step.kind == Kind::fork || step.kind == Kind::query) return;
    Version next = versions[heads[step.branch]];
    if (step.kind == Kind::update) next.events.insert(versions.size());
    if (step.kind == Kind::merge) {
      const Version& theirs = versions[heads[step.source]];
      if (fast_forward && next.ancestors.contains(heads[step.source])) return;
      if (fast_forward && theirs.ancestors.contains(heads[step.branch])) {
        heads[step.branch] = heads[step.source];
        return;
      }
      next.ancestors.insert(theirs.ancestors.begin(), theirs.ancestors.end());
      next.events.insert(theirs.events.begin(), theirs.events.end());
    }
    next.ancestors.insert(heads[step.branch] = versions.size());
    versions.push_back(next);
  }

  Set lowest_common_ancestors(std::size_t ours, std::size_t theirs) const {
    const Set common = intersection(versions[ours].ancestors, versions[theirs].ancestors);
    Set lowest = common;
    for (const std::size_t version : common) {
      std::erase_if(lowest,
                    [&](std::size_t other) { return other != version && versions[version].ancestors.contains(other); });
    }
    return lowest;
  }

  mrdt::Model model(std::size_t ours, std::size_t theirs) const {
    if (lowest_common_ancestors(ours, theirs).size() > 1) return mrdt::Model::criss_cross;
    const Set shared = intersection(versions[ours].events, versions[theirs].events);
    for (const std::size_t side : {ours, theirs}) {
      for (const std::size_t event : versions[side].events) {
        if (!shared.contains(event) && !includes(versions[event].events, shared)) return mrdt::Model::single_base;
      }
    }
    return mrdt::Model::nested;
  }
};

}  // namespace support
