#pragma once

#include <cstdint>
#include <optional>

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
  /// The updates that were applied as steps, and the queries that were asked with arguments from the state.
  ShapeSet ran = {};
  /// As in `Judge`.
  ShapeSet replica_dependent_updates = {};

  /// Adds the history that the runner has just run.
  void count(const Runner& runner) {
    runner.count_in(tally);
    ran.add(runner.ran());
    replica_dependent_updates.add(runner.replica_dependent_updates());
  }

  void confirm(const std::function<bool()>& fails_again) { stable = if_in_time(fails_again, std::optional<bool>()); }

  /// Adds the part that follows. Gives false if the search ends with it.
  bool append(SearchResult part) {
    tally.add(part.tally);
    ran.add(part.ran);
    replica_dependent_updates.add(part.replica_dependent_updates);
    cut_short = part.cut_short;
    failure = std::move(part.failure);
    return !cut_short && !failure;
  }
};

}  // namespace mrdt::detail
