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
  /// The size of `Replicas::full_sync`.
  std::size_t steps_of_full_sync = 0;

  [[nodiscard]] Alphabet::Width width() const { return {.values = values, .fits_three_elements = true}; }
  /// The most steps that follow a start. Two clients take two full syncs to share it, and three to share their updates.
  [[nodiscard]] std::size_t steps_after_start() const {
    if (steps_of_full_sync > 0) return updates + 5 * steps_of_full_sync;
    return updates == 2 ? kStepsToMergeRivals : 13;
  }
  [[nodiscard]] std::size_t branches() const { return updates == 2 ? 2 : 5; }
};

struct PairResult : SearchResult {
  /// The starts from which every history passed, each as the text of its updates.
  std::vector<std::vector<std::string>> completed = {};
};

/// Makes every pair or triple of concurrent updates from one start after another, until the histories are used up.
/// Each merge is also tried with its sides swapped, or with a server in both orders of syncing. A pair is also tried
/// with tied clocks, if the subject has a clock. It asks the subject which updates a state offers and accepts, and
/// so reaches conflicts on a state of three elements with a few hundred histories. Going by steps would take millions.
PairResult pair_search(const Target& target, const RunOptions& options, const PairSpace& space,
                       const SearchControl& control = {});

}  // namespace mrdt::detail
