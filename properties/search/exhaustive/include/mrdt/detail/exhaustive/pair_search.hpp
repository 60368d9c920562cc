#pragma once

#include <string>
#include <vector>

#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// A *start* is a small state, given by the updates that make it on the first branch. It has at most so many.
inline constexpr std::size_t kLongestStart = 6;

/// The concurrent updates that a search tries from each start.
struct PairSpace {
  /// 2 for pairs, or 3 for triples.
  std::size_t updates = 2;
  Model model = Model::criss_cross;
  std::optional<std::size_t> values = std::nullopt;
  /// Of a whole history, with its start.
  std::size_t steps = kMaxSteps;
  /// Of all starts together.
  std::uint64_t histories = ~std::uint64_t{0};

  [[nodiscard]] Alphabet::Width width() const { return {.values = values, .fits_three_elements = true}; }
  /// The most forks, updates and merges that follow a start.
  [[nodiscard]] std::size_t steps_after_start() const { return updates == 2 ? kStepsToMergeRivals : 13; }
  [[nodiscard]] std::size_t branches() const { return updates == 2 ? 2 : 5; }
};

struct PairResult : SearchResult {
  /// The starts from which every history passed, each as the text of its updates.
  std::vector<std::vector<std::string>> completed = {};
};

/// Makes every pair or triple of concurrent updates from one start after another, until the histories are used up.
/// Each merge is also tried with its sides swapped. It asks the subject which updates a state offers and accepts, and
/// so reaches conflicts on a state of three elements with a few hundred histories. Going by steps would take millions.
PairResult pair_search(const Target& target, const RunOptions& options, const PairSpace& space,
                       const SearchControl& control = {});

}  // namespace mrdt::detail
