#pragma once

#include <cstdint>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// The history with this number, from 0, in a search with this seed.
History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number);

/// Runs the random histories from `first` to before `end`, until one fails. The shards take them in turn.
SearchResult random_search(const Target& target, const RunOptions& options, const Bounds& bounds, std::uint64_t seed,
                           std::uint64_t first, std::uint64_t end, const SearchControl& control = {});

}  // namespace mrdt::detail
