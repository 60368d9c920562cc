#pragma once

#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/signatures/flag.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// A flag on which an enable beats a concurrent disable.
///
/// It keeps the times of the enables that no other event has seen, in order: at most one for each branch.
/// Updates and reads are O(1), and merge is linear in those entries.
struct EnableWinsFlag {
  using Signature = flag::Signature;

  std::vector<Time> enables;

  void apply(flag::Enable, Context at) { enables.assign(1, at.time); }
  void apply(flag::Disable, Context) { enables.clear(); }
  [[nodiscard]] bool query(flag::Read) const { return !enables.empty(); }

  static EnableWinsFlag merge(const EnableWinsFlag& base, const EnableWinsFlag& ours, const EnableWinsFlag& theirs) {
    return {three_way_merge(base.enables, ours.enables, theirs.enables)};
  }

  bool operator==(const EnableWinsFlag&) const = default;
};

}  // namespace mrdt
