#pragma once

// The closure engine makes each merge and each upkeep once, and reuses the result wherever identical states meet again.
// In a real history, another replica may make that call, and identical inputs may be separate objects. So the engine
// also makes the call in those other ways. If copies give another state, that is a further result of the call. If other
// replicas do, there would be too many results to follow, and the engine claims nothing.

#include <array>
#include <string_view>
#include <vector>
#include "mrdt/detail/binding/target.hpp"
#include "state_call.hpp"

namespace mrdt::detail {

/// Which object stands for the base, for ours and for theirs: 0 is the state itself, and 1 and 2 are copies of it.
using Copies = std::array<std::uint8_t, 3>;

inline constexpr std::string_view kComparesByIdentity =
    "a merge tells equal states apart, as if it compared them by identity";

/// Another way to make a call.
struct Variation {
  StateCall call;
  Copies copies = {};
  /// What it means if the result differs, as a clause.
  std::string_view doubt_if_different = {};
};

/// Adds the variations of the call, for histories with at most so many branches.
void add_variations(const StateCall& call, const Target& target, Replica branches, std::vector<Variation>& variations);

}  // namespace mrdt::detail
