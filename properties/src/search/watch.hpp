#pragma once

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>

#include "mrdt/detail/supervision.hpp"

namespace mrdt::detail {

/// The terms on which an engine runs: its share of the work, its threads, when to stop, and whom to tell.
struct Watch {
  Supervision supervision = {};
  std::size_t jobs = 1;
  std::optional<Clock::time_point> deadline = std::nullopt;
  bool wider_model_failed = false;
  /// How many the settings ask for, in all shards together.
  std::optional<std::uint64_t> random_histories = std::nullopt;

  [[nodiscard]] bool is_interrupted() const {
    return supervision.interrupted != nullptr && supervision.interrupted->load(std::memory_order_relaxed);
  }
  [[nodiscard]] bool must_stop() const { return is_interrupted() || (deadline && Clock::now() >= *deadline); }

  /// Fills in the times, for a run that began at `start` and is to make `expected` histories.
  void report(Progress progress, Clock::time_point start, double expected) const {
    if (!supervision.progress || progress.histories == 0) return;
    const Clock::time_point now = Clock::now();
    progress.seconds = Seconds(now - start).count();
    const double to_bound = progress.seconds * (expected / static_cast<double>(progress.histories) - 1);
    progress.seconds_left = std::max(deadline ? std::min(to_bound, Seconds(*deadline - now).count()) : to_bound, 0.0);
    progress.wider_model_failed = wider_model_failed;
    supervision.progress(progress);
  }
};

}  // namespace mrdt::detail
