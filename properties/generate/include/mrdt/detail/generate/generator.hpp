#pragma once

#include <cstddef>
#include <cstdint>

#include <optional>

#include "mrdt/detail/generate/family.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kDefaultSteps = 400;
inline constexpr std::size_t kDefaultBranches = 16;

/// The histories that a search may try.
struct Bounds {
  Model model = Model::criss_cross;
  std::size_t steps = kDefaultSteps;
  std::size_t branches = kDefaultBranches;
  bool fast_forward = false;
  bool distinct_values = false;
  /// Whether random histories reach the same events by several routes, for a check that only has convergence to go by.
  bool detours = false;
  const Family* family = families().back();
  /// RapidCheck's size, if that is to set the length. The sizes from 0 to 100 together give the usual mix of lengths.
  std::optional<std::size_t> size = std::nullopt;

  /// Throws `Error` if the steps or branches are 0, or more than a history file may have.
  void validate() const;
  /// Whether the history is in the model, with distinct values if they are needed.
  [[nodiscard]] bool admits(const History& history) const;
};

/// The same seed gives the same history. Besides its steps, it holds a few queries with arguments.
History generate(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed);

}  // namespace mrdt::detail
