#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/run/executor.hpp"
#include "mrdt/detail/run/finding.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/detail/run/shape_set.hpp"
#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::detail {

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
  /// A probe that is an update is repeated on a copy until it answers null, but at most so often, and at most once more
  /// than the state has events: that empties any container.
  std::size_t most_repeats = kMaxSteps + 1;
  /// The twin is the first state with the same events, if that is another one.
  std::optional<State> twin = std::nullopt;
  /// How many branches the history has by now.
  Replica branches = 1;

  [[nodiscard]] std::size_t repeats_to_empty() const {
    return oracle::detail::Execution::identity(events).size_at_most() + 1;
  }
  [[nodiscard]] std::size_t depth() const { return std::min(most_repeats, repeats_to_empty()); }
};

/// What a merge was given.
struct MergeInputs {
  Slot base;
  Slot ours;
  Slot theirs;
  Sync sync;
  /// `ours` already had all the events.
  bool brings_nothing;
};

/// Whether each side has an event that the other lacks.
inline bool are_concurrent(const oracle::Events& ours, const oracle::Events& theirs) {
  using oracle::detail::Execution;
  const oracle::Events both = Execution::merge(ours, theirs);
  return Execution::identity(both) != Execution::identity(ours) &&
         Execution::identity(both) != Execution::identity(theirs);
}

/// True without a specification. If the answer is not the specification's one right answer, `right` gets that.
bool spec_allows(const Target& target, const Question& question, const Value& answer, std::optional<Value>& right);

/// Probes states and judges their answers, for every engine. A method returns false once a property has failed.
///
/// The *focus* is the state and the call that are being checked. It is set before each call into the subject, so that a
/// crash can be placed like any other failure.
class Judge {
 public:
  Judge(const Target& target, const RunOptions& options, Executor& executor, oracle::detail::Execution& execution);

  /// Starts a new history, with its initial state in focus.
  void restart() {
    focus({});
    cut_short_ = false;
    first_answers_.clear();
    ran.clear();
    answer_by_replica.clear();
  }
  /// The call must outlive the check.
  void focus(const Site& site, const CallPtr* call = nullptr, std::size_t repeats = 0) {
    site_ = site;
    call_ = call;
    repeats_ = repeats;
  }

  /// Checks every property of one state.
  bool inspect(const Inspection& what, RightAnswers& answers);
  /// After the inspection of a merge's result: compares it with the branch's previous head, and if `swaps`, inspects
  /// the same merge with its sides swapped.
  bool inspect_merge(const Inspection& merged, const MergeInputs& inputs, bool swaps, RightAnswers& answers);
  /// Compares a state that has been inspected with another that has the same events.
  bool agrees_with(const Inspection& what, const State& twin);

  /// Adds to the message of the failure.
  void remark(const std::string& text) { finding_.symptom.message += text; }

  /// Fails `convergence` for the state in focus, with no answer at stake.
  bool fail_convergence(const std::string& message) {
    return fail({.property = Property::convergence, .message = message});
  }
  /// The same, for a step that ends otherwise in the history without its upkeep.
  bool fail_without_upkeep(const std::string& message) {
    return fail({.property = Property::convergence, .message = message, .rests_on_upkeep = true});
  }

  /// Compares a state with the one that the same history makes without its upkeep.
  bool agrees_without_upkeep(const Inspection& what, Slot without);

  /// Checks `invariant` alone.
  bool keeps_invariant(const State& state);
  /// For the merge in focus: checks that it did or did not conflict as it must. It also swaps the sides of a conflict.
  bool accepts_merge(const MergeInputs& inputs, const oracle::Events& ours, const oracle::Events& theirs,
                     bool conflicted);
  /// For the merge in focus, which was stated to conflict and did not.
  bool fail_stated_conflict();
  /// For the update in focus, which was refused although the history states its answer.
  bool fail_stated_refusal(const Value& stated);
  /// The call with arguments that the state offers, or null. The state comes into focus.
  CallPtr fit(const CallPtr& call, const State& state, Offers& offers);
  /// Whether the right answers on one branch are the right ones on another too.
  [[nodiscard]] bool answers_carry_over(Replica from, Replica to) const {
    return from == to || (ignores_branch_ && !oracle::detail::Asker::was_read);
  }

  /// Checks `spec` for the call in focus. `stated` is the history's own answer, or null.
  bool accepts(const Value& actual, const oracle::Events& events, const Value* stated = nullptr);
  /// Checks `convergence` for the call in focus.
  bool agree(const Site& twin, const Value& twin_answer, const Value& answer);
  /// Fails the call in focus for another property. The reason completes "It gave ..., ".
  bool fail_for(Property property, const Value& actual, const std::string& reason);
  void fail(const Crash& crash);

  /// Only once something has failed.
  [[nodiscard]] const Finding& finding() const { return finding_; }
  /// Whether `most_repeats` stopped some repeated update that was still answering.
  [[nodiscard]] bool cut_a_probe_short() const { return cut_short_; }
  /// Whether some probe has given two different answers within one history. Absent if none has given any.
  [[nodiscard]] std::optional<bool> answers_differed() const { return answers_differed_; }

  /// The operations that have run. The judge adds the queries with arguments from the state, and whoever takes the
  /// steps adds the updates.
  ShapeSet ran;
  /// The updates that two live replicas with the same events answered differently, where new forks of them agreed.
  ShapeSet answer_by_replica;

 private:
  /// A state, and the replica as which it is asked.
  struct Asked {
    State state;
    Replica replica;
  };

  struct Disagreement {
    std::size_t repeats;
    Value twin_answer;
    Value answer;

    bool operator==(const Disagreement&) const = default;
  };

  [[nodiscard]] const Call& call() const { return **call_; }
  bool probe(const Inspection& what, RightAnswers& answers);
  bool probe_with_fitted_arguments(const Inspection& what);
  bool inspect_swapped(const Inspection& merged, const MergeInputs& inputs, RightAnswers& answers);
  void merge_swapped(const MergeInputs& inputs);
  bool fail_merge(Property property, bool states_conflict, const std::string& message);
  bool probe_with_known_answers(const Inspection& what, const RightAnswers& answers);

  bool converges(const Inspection& what, const State& twin);
  std::optional<Disagreement> disagreement(const Asked& twin, const Asked& asked, std::size_t depth);
  std::optional<Disagreement> disagreement_of_forks(const Asked& twin, const Asked& asked, std::size_t depth);
  bool agree_as_one_of_their_replicas(const State& twin, const State& state, std::size_t depth);
  bool answers_the_same_later(const State& state, const Disagreement& found);

  bool simulates(const State& state, const oracle::Events& events);
  bool equals(const State& state, const State& twin);
  bool accepts_stated(const Value& actual, const oracle::Events& events, Value stated);
  bool fail_spec(const Value& actual, const std::optional<Value>& right);
  bool fail(Symptom symptom, const std::optional<Site>& twin = std::nullopt);

  const Target& target_;
  const RunOptions& options_;
  Executor& executor_;
  oracle::detail::Execution& execution_;
  bool determines_answers_;
  bool has_answering_update_;
  bool ignores_branch_;
  bool reuses_answers_;
  CallPtr own_call_;  // for the focus, if no caller keeps the call

  Site site_;
  const CallPtr* call_ = nullptr;
  std::size_t repeats_ = 0;                // how often the call was made before the time in focus
  const RightAnswers* answers_ = nullptr;  // the answers of those repeats end at `answered_`
  std::size_t answered_ = 0;
  Finding finding_;
  bool cut_short_ = false;

  std::optional<bool> answers_differed_;
  std::map<const Call*, Value> first_answers_;  // by probe, until two answers have differed
};

}  // namespace mrdt::detail
