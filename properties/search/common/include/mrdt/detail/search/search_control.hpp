#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <optional>

#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/progress.hpp"

namespace mrdt::detail {

/// What one random history is made from.
struct Draw {
  std::uint64_t seed = 0;
  std::optional<std::size_t> size = std::nullopt;
};

/// RapidCheck, as the random engine sees it.
struct Sampler {
  std::size_t max_size = 0;
  /// Checks the property on `count` draws of growing size, until it gives false. It is not thread-safe.
  std::function<void(std::uint64_t seed, std::uint64_t count, const std::function<bool(const Draw&)>& property)> check;
};

/// How an engine is to run: its share of the work, its threads, when to stop, and whom to tell of its progress.
struct SearchControl {
  Shard shard = {};
  std::size_t jobs = 1;
  std::optional<Clock::time_point> deadline = std::nullopt;
  const std::atomic<bool>* interrupted = nullptr;
  std::function<void(const Progress&)> progress = nullptr;
  bool wider_model_failed = false;
  /// How many random histories the settings ask for, in all shards together.
  std::optional<std::uint64_t> random_histories = std::nullopt;
  /// False for a subject without a base, whose reports leave the models out.
  bool names_model = true;
  /// If it is set, it draws the random histories.
  const Sampler* sampler = nullptr;
  /// Of each thread: see lanes.hpp.
  std::size_t lanes = 1;
  /// No further history is started after this. Unlike at the deadline, those that are running get to their end.
  std::optional<Clock::time_point> last_start = std::nullopt;

  [[nodiscard]] std::size_t workers() const { return jobs * lanes; }

  [[nodiscard]] bool is_interrupted() const {
    return interrupted != nullptr && interrupted->load(std::memory_order_relaxed);
  }
  [[nodiscard]] bool must_stop() const { return is_interrupted() || (deadline && Clock::now() >= *deadline); }
  [[nodiscard]] bool may_start() const { return !last_start || Clock::now() < *last_start; }

  /// Fills in the times, for a run that began at `start` and is to make `expected` histories.
  void report(Progress so_far, Clock::time_point start, double expected) const {
    if (!progress || so_far.histories == 0) return;
    const Clock::time_point now = Clock::now();
    so_far.seconds = Seconds(now - start).count();
    const double to_bound = so_far.seconds * (expected / static_cast<double>(so_far.histories) - 1);
    const std::optional<Clock::time_point> end = deadline ? deadline : last_start;
    so_far.seconds_left = std::max(end ? std::min(to_bound, Seconds(*end - now).count()) : to_bound, 0.0);
    so_far.wider_model_failed = wider_model_failed;
    if (!names_model) so_far.model.reset();
    progress(so_far);
  }
};

}  // namespace mrdt::detail
