#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "mrdt/detail/history.hpp"
#include "mrdt/detail/time_limit.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// One of `count` parts of a search, from 1. The parts have no history in common.
struct Shard {
  std::uint64_t index = 1;
  std::uint64_t count = 1;
};

/// How far one engine has come in one model.
struct Progress {
  Engine engine = Engine::random;
  Model model = Model::criss_cross;
  std::size_t steps = 0;  // the length that the exhaustive engine is at
  std::uint64_t histories = 0;
  double seconds = 0;
  double seconds_left = 0;  // an estimate
  bool wider_model_failed = false;
};

/// How the process of a search ended, and the history that each of its threads was running.
struct Death {
  std::string cause;
  std::vector<History> histories;
};

/// What the command adds to the settings for a long run.
struct Supervision {
  Shard shard = {};
  /// Once this is true, the search stops and reports what it covered.
  const std::atomic<bool>* interrupted = nullptr;
  /// Called often, by one thread at a time.
  std::function<void(const Progress&)> progress = nullptr;
  /// If the search has been tried and its process died, those histories stand in for the widest model's search.
  std::optional<Death> death = std::nullopt;
  /// The settings' time counts from here.
  Clock::time_point start = Clock::now();
};

}  // namespace mrdt::detail
