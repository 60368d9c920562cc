#pragma once

// Splits a fuzzer's bytes into steps, without knowing the subject's operations.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kOrdinals = 4;

/// A step before its meaning is fixed. Branches go by names, below `kMaxBranches`, so that adding or dropping a fork
/// leaves the other steps as they are.
struct EncodedStep : Move {
  /// For a merge: its way to sync, or for a merge with itself, which upkeep or whether it is a receive.
  std::size_t operation = 0;
  /// Which simple value an update's last argument is, if it has no literal.
  std::size_t ordinal = 0;
  std::vector<std::string> literals = {};

  bool operator==(const EncodedStep&) const = default;
};

using EncodedSteps = std::vector<EncodedStep>;

EncodedSteps read_steps(std::string_view bytes);
/// As many whole steps as fit.
std::string write_steps(const EncodedSteps& steps, std::size_t most_bytes = std::string::npos);

}  // namespace mrdt::detail
