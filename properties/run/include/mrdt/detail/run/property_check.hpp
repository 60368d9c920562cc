#pragma once

// A property is an object that says what is wrong with a state. Every engine reaches these objects through a `Judge`.
// docs/architecture.md shows how to add one.

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/run/finding.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

class Judge;

struct State {
  Slot slot;
  Site site;
};

/// The right answers to one state's probes, in order. Another state with the same events can reuse them.
struct RightAnswers {
  std::vector<Value> values;
  bool known = false;
};

/// A state to check, and how.
struct Inspection {
  State state;
  const oracle::Events& events;
  std::span<const CallPtr> probes;
  /// Is read if it is `known`, and otherwise filled.
  RightAnswers& right_answers;
  /// A probe that is an update is repeated on a copy until it answers null, but at most so often.
  std::size_t most_repeats = kMaxSteps + 1;
  /// An earlier state with the same events, to compare this one with.
  std::optional<State> twin = std::nullopt;
  /// How many branches the history has by now.
  Replica branches = 1;
  /// After a merge that brought no new event: the branch's head before it.
  std::optional<Slot> before_merge = std::nullopt;

  /// One repeat more than the state has events empties any container.
  [[nodiscard]] std::size_t repeats_to_empty() const {
    return oracle::detail::Execution::identity(events).size_at_most() + 1;
  }
  /// A query is asked once. So is an update with arguments from the state, since a repeat would need other arguments.
  [[nodiscard]] std::size_t repeats_of(const Call& probe) const {
    return !probe.shape->is_update || probe.shape->is_fitted ? 1 : std::min(most_repeats, repeats_to_empty());
  }
};

/// An update that was made, with the states around it.
struct MadeUpdate {
  CallPtr call;
  Context at;
  oracle::detail::EarlyEvents sees = 0;
  Slot before = 0;
  Slot after = 0;
};

/// What a merge was given.
struct MergeInputs {
  Slot base;
  Slot ours;
  Slot theirs;
  Sync sync;
};

/// A merge, before its result is inspected.
struct MergeOutcome {
  MergeInputs inputs;
  const oracle::Events& ours;
  const oracle::Events& theirs;
  bool conflicted;

  /// Whether each side has an event that the other lacks.
  [[nodiscard]] bool is_concurrent() const {
    using oracle::detail::Execution;
    const oracle::Events both = Execution::merge(ours, theirs);
    return Execution::identity(both) != Execution::identity(ours) &&
           Execution::identity(both) != Execution::identity(theirs);
  }
};

/// Checks one property. Only `holds` must be written. Each method that returns a bool gives true, or else the result of
/// `judge.fail`. Before a call into the subject it sets the judge's focus, and it need not catch a `Crash`.
class PropertyCheck {
 public:
  struct Traits {
    Property property;
    /// Whether reports list the property. An unlisted one can still fail.
    bool is_listed = true;
    /// It looks at `Inspection::twin`, so the engines must bring versions to the same events.
    bool needs_twins = false;
    /// It must `follow` each step, so the engines must run each history from its start.
    bool follows_histories = false;
    /// It also runs the subject on states of its own, and builds on what it found for earlier versions. So no version
    /// may be skipped, and a search has only one lane, since each would need another process.
    bool reruns_subject = false;
    /// It must hear of each update in `note_update`, and judges a version from those alone. Every engine can do that.
    bool needs_updates = false;
  };

  explicit PropertyCheck(Traits own) : traits(own) {}
  virtual ~PropertyCheck() = default;

  virtual bool holds(Judge& judge, const Inspection& what) = 0;
  /// Stands in for `holds` on the versions that get no probes, such as most of a long history. It should be quick, and
  /// ask the subject a query only if it `may_ask`.
  virtual bool holds_without_probes(Judge& /*judge*/, const State& /*state*/, bool /*may_ask*/) { return true; }
  /// Whether the merge in focus was right to conflict, or not to.
  virtual bool accepts(Judge& /*judge*/, const MergeOutcome& /*merge*/) { return true; }

  /// Takes the place of an earlier update with the same time. Its states stay until it is replaced or the check
  /// restarts. A long history drops old states, and so tells of no update.
  virtual void note_update(const MadeUpdate& /*update*/) {}

  /// Is called when a whole history starts.
  virtual void restart() {}
  /// These two are for a check that `follows_histories`. `seen` is what an update sees.
  virtual void follow(const Step& /*step*/, const oracle::detail::Cut& /*seen*/) {}
  /// Whether it left some version of this history undecided.
  [[nodiscard]] virtual bool gave_up() const { return false; }

  const Traits traits;
};

using PropertyChecks = std::vector<std::unique_ptr<PropertyCheck>>;

/// The checks that apply, in the order in which they run. Throws `Error` if a requested one cannot.
PropertyChecks checks_for(const Target& target, const RunOptions& options);

/// The properties that a report lists. Throws `Error` if the subject lacks what the options need, or nothing could
/// fail.
std::vector<Property> properties_checked(const Target& target, const RunOptions& options);
/// Whether some check that applies has this trait.
bool some_check_has(bool PropertyCheck::Traits::*trait, const Target& target, const RunOptions& options);
/// Whether some fault could show only between two versions with the same events.
bool compares_versions(const Target& target, const RunOptions& options);
/// A property that cannot be judged from one version and its events alone, if there is one.
std::optional<Property> property_of_whole_histories(const Target& target, const RunOptions& options);

/// Whether the subject has a query that `keeps-edits` can judge.
bool keeps_edits_can_judge(const Target& target);

/// In how many lanes the subject may be run: see lanes.hpp.
inline std::size_t lanes_of(const Target& target, const RunOptions& options) {
  return some_check_has(&PropertyCheck::Traits::reruns_subject, target, options) ? 1 : target.subject->lanes;
}

inline bool needs_whole_histories(const Target& target, const RunOptions& options) {
  return target.replicas().has_identity || property_of_whole_histories(target, options);
}

}  // namespace mrdt::detail
