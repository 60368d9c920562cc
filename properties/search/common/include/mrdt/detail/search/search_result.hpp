#pragma once

#include <cstdint>
#include <optional>

#include "mrdt/detail/report/stage.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "mrdt/detail/run/situations.hpp"

namespace mrdt::detail {

/// What an engine found, in all of a search or in a part.
struct SearchResult {
  Tally tally = {};
  /// The engine was told to stop before its end.
  bool cut_short = false;
  /// Not shrunk.
  std::optional<Counterexample> failure = std::nullopt;
  /// Whether the failure came again when its history was run again. Absent if there was no time to find out.
  std::optional<bool> stable = true;
  /// Where the engine would go on: the first length, or the first random history, that it did not complete.
  std::uint64_t next = 0;
  OperationsSeen operations = {};
  /// Only from `numbered_search`: how far the histories of each group went.
  std::vector<Extent> reached = {};

  /// Adds the history that the runner has just run.
  void count(const Runner& runner) {
    runner.count_in(tally);
    operations.add(runner.operations());
  }

  void confirm(const std::function<bool()>& fails_again) { stable = if_in_time(fails_again, std::optional<bool>()); }

  /// Adds the part that follows. Gives false if the search ends with it.
  bool append(SearchResult part) {
    tally.add(part.tally);
    operations.add(part.operations);
    reached.resize(std::max(reached.size(), part.reached.size()));
    for (std::size_t group = 0; group < part.reached.size(); ++group) reached[group].add(part.reached[group]);
    cut_short = part.cut_short;
    failure = std::move(part.failure);
    return !cut_short && !failure;
  }
};

}  // namespace mrdt::detail
