#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/history.hpp"
#include "mrdt/detail/target.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// Where a state was: on this branch, after so many entries of the history.
struct Site {
  std::size_t taken = 0;
  Replica branch = 0;
  /// The state is what the last of those entries, a merge, gives with its sides swapped.
  bool swapped = false;
  /// The state was asked as a new replica, which a fork from the branch would make.
  bool as_new_replica = false;
};

/// How a property failed.
struct Symptom {
  Property property = Property::spec;
  std::optional<Value> expected = std::nullopt;
  std::optional<Value> actual = std::nullopt;
  std::string message = {};
  /// Only an answer written in the history says that this is wrong.
  bool rests_on_stated_answer = false;
  std::optional<Crash> crash = std::nullopt;
};

/// A failure as the checker met it, perhaps in a probe that the history does not show.
struct Finding {
  struct Observation {
    CallPtr call;
    std::optional<Value> right_answer = std::nullopt;
  };

  Symptom symptom;
  Site site;
  /// For the two kinds of convergence: the earlier state with the same events.
  std::optional<Site> twin;
  /// No history can make the calls on both states as they were made: as one replica, or at the same times.
  bool calls_exclude_each_other = false;
  /// Made on the state in turn; the last one shows the fault.
  std::vector<Observation> observations;
  /// Of the step that was being checked, if it came from a file.
  std::size_t line = 0;
};

}  // namespace mrdt::detail
