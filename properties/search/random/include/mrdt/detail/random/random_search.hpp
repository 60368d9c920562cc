#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// The history with this number, from 0, in a search with this seed.
History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number);

/// The histories of one family in a search.
struct Portion {
  Bounds bounds;
  std::uint64_t histories = 1;
};

/// Runs the random histories from `first` to before `end`, until one fails. The portions are interleaved, so that a
/// fault which only the last one shows need not wait for the others. They must have one model.
SearchResult random_search(const Target& target, const RunOptions& options, std::span<const Portion> mix,
                           std::uint64_t seed, std::uint64_t first, std::uint64_t end,
                           const SearchControl& control = {});

inline SearchResult random_search(const Target& target, const RunOptions& options, const Bounds& bounds,
                                  std::uint64_t seed, std::uint64_t first, std::uint64_t end,
                                  const SearchControl& control = {}) {
  return random_search(target, options, std::array{Portion{bounds}}, seed, first, end, control);
}

}  // namespace mrdt::detail
