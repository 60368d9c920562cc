#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "mrdt/detail/generator.hpp"
#include "run/runner.hpp"

namespace mrdt::detail {

struct Budget {
  std::uint64_t histories = 0;
  std::optional<std::chrono::steady_clock::time_point> deadline = std::nullopt;
};

struct SearchResult {
  std::uint64_t histories = 0;
  bool timed_out = false;
  /// Not shrunk.
  std::optional<Counterexample> failure;
  /// Whether the failure came again when its history was run again.
  bool stable = true;
};

/// Runs random histories until one fails. The nth history depends only on the seed, the bounds and n.
SearchResult random_search(const Target& target, const Checks& checks, const Bounds& bounds, std::uint64_t seed,
                           const Budget& budget);

}  // namespace mrdt::detail
