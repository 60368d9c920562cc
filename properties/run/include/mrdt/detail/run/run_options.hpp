#pragma once

#include <algorithm>
#include <cstddef>
#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/property.hpp"

namespace mrdt::detail {

/// A longer history is checked only where it asks and at its final heads: probing every version is quadratic.
inline constexpr std::size_t kLongestShortHistory = 2'000;
/// Each probe reads the whole text, so a history with a large paste counts as long after fewer steps.
inline constexpr std::size_t kMostLettersProbed = 200'000'000;

inline bool is_short_history(const History& history) {
  const std::size_t length = length_of(history);
  if (length > kLongestShortHistory) return false;
  std::size_t letters = 0;
  for (const Step& step : history) letters += step.has_call() ? letters_typed_by(*step.call) : 0;
  return length * letters <= kMostLettersProbed;
}

/// About how many probes of one shape a history gets. A search gains more from further histories than from further
/// probes, while a replay has only the one.
inline constexpr std::size_t kSearchProbes = 1 << 9;
inline constexpr std::size_t kReplayProbes = 1 << 18;
inline constexpr std::size_t kFewestProbesPerVersion = 4;
/// An operation with more combinations of arguments is probed with a sample of them.
inline constexpr std::size_t kMostProbes = 1024;

/// How a history is run, and which of the optional properties are checked on it.
struct RunOptions {
  bool fast_forward = false;
  Requested requested = {};
  bool simulation = true;
  bool swapped_merges = true;
  std::size_t probes = kSearchProbes;
  Purpose purpose = Purpose::plain;
  /// A search's history is only a plan. Its arguments are fitted to each state, its stated conflicts count for nothing,
  /// and a merge is left out if refused steps have moved it out of `model`. A history file is run as it stands.
  bool is_planned = true;
  Model model = Model::criss_cross;
  /// No replica beyond these is made, neither to ask a probe nor to write out a failure.
  std::size_t branches = kMaxBranches;
  /// Each earlier version of the history has been judged as the last one of a shorter history.
  bool judges_last_step_only = false;
  /// Where some query has no arguments, only those are asked. That suits a history with many versions of few events.
  bool probes_briefly = false;
  /// Whether `keeps-edits` may make an update after one with a later time. No history does that to a replica.
  bool times_may_fall = true;

  [[nodiscard]] std::size_t probes_per_version(std::size_t length) const {
    return std::max(probes / (length + 1), kFewestProbesPerVersion);
  }
  /// Drops the other optional properties, which could fail first and hide this one.
  [[nodiscard]] RunOptions only_for(Property property) const {
    return with(&RunOptions::requested, Requested(property))
        .with(&RunOptions::simulation, property == Property::simulation);
  }
  [[nodiscard]] RunOptions without_swaps() const { return with(&RunOptions::swapped_merges, false); }
  [[nodiscard]] RunOptions searching(Model widest) const {
    return with(&RunOptions::model, widest).with(&RunOptions::purpose, Purpose::searching);
  }
  [[nodiscard]] RunOptions as_in_replay() const {
    return with(&RunOptions::probes, kReplayProbes).with(&RunOptions::is_planned, false);
  }

  template <class T>
  [[nodiscard]] RunOptions with(T RunOptions::*member, T value) const {
    RunOptions changed = *this;
    changed.*member = value;
    return changed;
  }
};

}  // namespace mrdt::detail
