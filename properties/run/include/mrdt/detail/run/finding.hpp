#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/run/run_options.hpp"

namespace mrdt::detail {

/// Where a state was: at the head of `branch`, after `taken` entries of the history.
struct Site {
  std::size_t taken = 0;
  Replica branch = 0;
  /// The state is what the last of those entries, a merge, gives with its sides swapped.
  bool swapped = false;
  /// The state was asked as a new replica, which a fork from the branch would make.
  bool as_new_replica = false;
};

/// What a failure of `keeps-edits` rests on.
struct SerialOrders {
  struct Order {
    /// Of the updates in the history.
    std::vector<Time> times;
    std::vector<std::string> calls;
    std::string answer;
  };

  /// As in `Failure`.
  Value fact;
  /// The time of the update that was lost, undone or doubled, if one was.
  std::optional<Time> edit = std::nullopt;
  /// How many orders were run, and the first few.
  std::size_t runs = 0;
  std::vector<Order> shown = {};
};

/// How a property failed.
struct Symptom {
  Property property = Property::spec;
  std::optional<Value> expected = std::nullopt;
  std::optional<Value> actual = std::nullopt;
  std::string message = {};
  /// The answer is wrong only according to the history's own `->`.
  bool rests_on_stated_answer = false;
  std::optional<Crash> crash = std::nullopt;
  /// No two versions of the history disagree. It only ends otherwise than it does without its upkeep.
  bool rests_on_upkeep = false;
  std::shared_ptr<const SerialOrders> orders = nullptr;
};

/// A failure as the judge met it, perhaps in a probe that the history does not show.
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
  /// The calls that were made on the state, in order. The last one shows the fault.
  std::vector<Observation> observations;
  /// Of the step that was being checked, if it came from a file.
  std::size_t line = 0;
  /// For a failure of the last merge: whether the history is to say `-> conflict` after it.
  std::optional<bool> states_conflict = std::nullopt;
};

/// A failure written out as a plain history, in which every probe that mattered is a step.
struct Counterexample {
  Symptom symptom;
  History history;
  /// Where the final calls, which only observe the fault, begin.
  std::size_t observed_from = 0;
  std::size_t length = 0;
  Model model = Model::nested;
  std::size_t line = 0;
  /// A fork was added that the subject may notice: it has `forks`, or later replicas got other numbers.
  bool adds_noticeable_fork = false;
};

/// Where the finding needs a state that is no longer a head, a fork is added to keep that state.
Counterexample written_out(const History& history, const Finding& finding, const Target& target,
                           const RunOptions& options, bool may_be_noticed);

}  // namespace mrdt::detail
