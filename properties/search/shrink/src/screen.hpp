#pragma once

#include <memory>
#include <vector>

#include "mrdt/detail/run/runner.hpp"

namespace mrdt::detail {

/// Nearly all of the shrinker's candidates pass, and an adapter is several times as fast if it gets many at once. So a
/// screen runs them side by side first, and the shrinker runs only those that it cannot rule out.
class Screen {
 public:
  Screen(const Target& target, const RunOptions& options, std::size_t lanes)
      : target_(target), options_(options), runners_(lanes) {}

  /// How many candidates are worth running at once.
  [[nodiscard]] std::size_t lanes() const { return runners_.size(); }

  /// Whether each history is known to pass. That is false for a null one.
  std::vector<bool> passes(const std::vector<const History*>& histories);

 private:
  const Target& target_;
  RunOptions options_;
  std::vector<std::unique_ptr<Runner>> runners_;  // by lane
};

}  // namespace mrdt::detail
