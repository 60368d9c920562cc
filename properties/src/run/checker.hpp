#pragma once

#include <cstddef>
#include <optional>

#include "mrdt/detail/target.hpp"
#include "run/finding.hpp"

namespace mrdt::detail {

/// A longer history is checked only where it asks and at its final heads: probing every version is quadratic.
inline constexpr std::size_t kLongestShortHistory = 2'000;

/// About how many probes of one shape a history gets. A search gains more from further histories than from further
/// probes, while a replay has only the one.
inline constexpr std::size_t kSearchProbes = 1 << 9;
inline constexpr std::size_t kReplayProbes = 1 << 18;

struct Checks {
  bool fast_forward = false;
  bool strict = false;
  bool simulation = true;
  bool swapped_merges = true;
  std::size_t probes = kSearchProbes;
};

/// Runs the history, and gives the first failure. Every engine comes through here.
std::optional<Finding> first_failure(const Target& target, States& states, const History& history,
                                     const Checks& checks);

}  // namespace mrdt::detail
