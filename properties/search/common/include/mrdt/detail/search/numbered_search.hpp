#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// Histories with numbers from 0. Each belongs to a group, which has its own options and its own counts.
struct NumberedHistories {
  /// For the progress line.
  std::string name;
  Model model = Model::criss_cross;
  std::uint64_t seed = 0;
  std::vector<RunOptions> groups;
  std::function<std::size_t(std::uint64_t number)> group_of;
  /// The draw follows from the seed and the number, or comes from the control's sampler.
  std::function<History(std::uint64_t number, const Draw& draw)> history;
};

/// The seed of the draw for this number, if there is no sampler.
std::uint64_t seed_of_draw(std::uint64_t seed, Model model, std::uint64_t number);

/// Runs the histories from `first` to before `end`, until one fails. The shards take them in turn.
SearchResult numbered_search(const Target& target, const NumberedHistories& histories, std::uint64_t first,
                             std::uint64_t end, const SearchControl& control);

}  // namespace mrdt::detail
