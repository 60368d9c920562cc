#pragma once

#include <cstddef>
#include <optional>

#include "mrdt/detail/exhaustive/walk.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// The histories of an exhaustive search, apart from their length.
struct Breadth {
  Model model = Model::criss_cross;
  std::size_t branches = 1;
  std::optional<std::size_t> values = std::nullopt;
  bool reduce = true;
};

Space space_of(const Target& target, const RunOptions& options, const Breadth& breadth);

/// Checks the histories of each length from `first` to `last` in turn, until one fails. Those of the lengths before
/// `first` must have passed. Which shard runs a history does not depend on the model or on the checks, so shards that
/// went on to different models still cover the narrower one between them.
SearchResult exhaustive_search(const Target& target, const RunOptions& options, const Breadth& breadth,
                               std::size_t first, std::size_t last, const SearchControl& control = {});

}  // namespace mrdt::detail
