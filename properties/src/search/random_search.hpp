#pragma once

#include <cstdint>

#include "mrdt/detail/generator.hpp"
#include "search/search_result.hpp"
#include "search/watch.hpp"

namespace mrdt::detail {

/// The history with this number, from 0, in a search with this seed.
History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number);

/// Runs the random histories from `first` to before `end`, until one fails. The shards take them in turn.
SearchResult random_search(const Target& target, const Checks& checks, const Bounds& bounds, std::uint64_t seed,
                           std::uint64_t first, std::uint64_t end, const Watch& watch = {});

}  // namespace mrdt::detail
