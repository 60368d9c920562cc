#pragma once

#include <cstdint>

#include "mrdt/context.hpp"
#include "mrdt/signatures/flag.hpp"

namespace mrdt::peepul {

/// The paper's flag: a count of enables and a boolean. Wrong outside the nested model: a side's count can exceed the
/// base's through enables that were disabled since, and the merge takes those for live ones.
struct EnableWinsFlag {
  using Signature = flag::Signature;

  std::int64_t enables = 0;
  bool enabled = false;

  void apply(flag::Enable, Context) { *this = {enables + 1, true}; }
  void apply(flag::Disable, Context) { enabled = false; }
  [[nodiscard]] bool query(flag::Read) const { return enabled; }

  static EnableWinsFlag merge(const EnableWinsFlag& base, const EnableWinsFlag& ours, const EnableWinsFlag& theirs) {
    const EnableWinsFlag& enabled_side = ours.enabled ? ours : theirs;
    return {ours.enables + theirs.enables - base.enables,
            ours.enabled == theirs.enabled ? ours.enabled : enabled_side.enables > base.enables};
  }

  bool operator==(const EnableWinsFlag&) const = default;
};

}  // namespace mrdt::peepul
