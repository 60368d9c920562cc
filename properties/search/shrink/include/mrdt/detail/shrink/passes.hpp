#pragma once

// A *pass* is one kind of change that the shrinker tries. To write one:
//
// 1. Write a function of type `Edit`, in the file for what it changes. It copies the history, changes the copy, and
//    offers it. It returns true as soon as `offer` does, and false once it has nothing left to offer.
// 2. Call `repair` on the copy if steps were removed, moved or given other branches. That renumbers the branches and
//    drops the steps that make no sense any more. Do not offer the copy if it gives false.
// 3. Offer the boldest changes first. A candidate need not be simpler or within the model: the shrinker decides that.
// 4. Add it to the table in passes.cpp, and see in the benchmark `shrinker_passes` that it is worth its time.

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// Takes a candidate history, and gives true if no more are wanted.
using Offer = std::function<bool(History)>;

using Edit = bool(const History& history, const Vocabulary& vocabulary, const Offer& offer);

struct Pass {
  std::string_view name;
  Edit* edit;
  /// Whether it is also tried on other failures of about the same length, to get out of a local minimum.
  bool helps_to_escape = true;
};

/// In the order in which they are tried.
std::span<const Pass> all_passes();

/// What tells a step from others of its kind between the same branches, apart from its call.
inline std::uint64_t way_or_time(const Step& step) {
  return step.way != nullptr ? step.way->number + 1 : step.delivers() ? step.time : 0;
}

/// Compared as sequences, the keys put histories in a strict order, simplest first: by length, branches, the order of
/// the steps, their arguments, and then their clocks.
std::vector<std::uint64_t> simplicity_key(const History& history);

}  // namespace mrdt::detail
