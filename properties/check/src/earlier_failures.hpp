#pragma once

#include <cstdint>
#include <optional>

#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/run/finding.hpp"

namespace mrdt::detail {

/// What became of the subject's histories in the folder `Settings::failures`.
struct EarlierFailures {
  /// Of the first one that still fails.
  std::optional<Counterexample> failure;
  std::uint64_t passed = 0;
  /// They name that file, and each one that was skipped.
  Notes notes;
};

/// A file gives only its steps. The present check judges them as it would a history of its own search, since the
/// subject, its specification and the settings may all have changed.
EarlierFailures replay_earlier_failures(const Target& target, const Settings& settings, const Plan& plan);

}  // namespace mrdt::detail
