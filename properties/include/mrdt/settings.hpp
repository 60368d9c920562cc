#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "mrdt/model.hpp"

namespace mrdt {

/// How to search. Set fields by name and in this order: `{.model = Model::nested, .seed = 7}`.
struct Settings {
  /// The widest model to search.
  Model model = Model::criss_cross;
  /// Skip the merges that Git would fast-forward.
  bool fast_forward = false;
  /// Also check `strict-convergence`. The type needs `==`.
  bool strict = false;
  /// The same seed gives the same run.
  std::uint64_t seed = 1;
  /// How many random histories to try. By default 10,000, or as many as fit in `seconds`.
  std::optional<std::uint64_t> histories = std::nullopt;
  /// The most steps in a history. By default 400.
  std::optional<std::size_t> steps = std::nullopt;
  /// The most branches in a history. By default 16.
  std::optional<std::size_t> branches = std::nullopt;
  /// When to stop searching. If `histories` is set and not reached by then, the verdict is inconclusive.
  std::optional<double> seconds = std::nullopt;
  /// A folder whose `*.history` files are replayed before the search.
  std::optional<std::string> corpus = std::nullopt;
};

}  // namespace mrdt
