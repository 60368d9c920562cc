#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "run/checks.hpp"
#include "run/finding.hpp"
#include "run/machine.hpp"

namespace mrdt::detail {

struct State {
  Slot slot;
  Site site;
};

/// The right answers to one state's probes, in order. They serve the next state that has the same events and probes.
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
  /// The first state with the same events, if that is another one.
  std::optional<State> twin = std::nullopt;
  /// How many branches the history has by now.
  Replica branches = 1;
};

/// What a merge was given.
struct MergeInputs {
  Slot base;
  Slot ours;
  Slot theirs;
  Replica source;
  /// `ours` already had all the events.
  bool brings_nothing;
};

/// True without a specification. If it has one right answer and that is another, `right` gets it.
bool spec_allows(const Target& target, const Call& call, const Value& answer, const oracle::Events& events,
                 std::optional<Value>& right);

/// Puts questions to states and judges the answers, for every engine. A method returns false once a property has
/// failed. What is in focus is kept up to date before each call into the subject, so that a crash is placed too.
class Observer {
 public:
  /// Slots from this one on are not used here.
  static constexpr Slot kSlotsUsed = 3;

  Observer(const Target& target, const Checks& checks, States& states, oracle::detail::Execution& execution);

  /// For a new history, whose initial state comes into focus.
  void restart() {
    focus({});
    cut_short_ = false;
    first_answers_.clear();
  }
  /// Notes what is about to be checked. The call must outlive the check.
  void focus(const Site& site, const CallPtr* call = nullptr, std::size_t repeats = 0) {
    site_ = site;
    call_ = call;
    repeats_ = repeats;
  }
  [[nodiscard]] std::size_t steps_in_focus() const { return site_.taken; }

  /// Every property of one state.
  bool inspect(const Inspection& what, RightAnswers& answers);
  /// What a merge adds to the inspection of its result: the same merge with its sides swapped if `swaps`, and the
  /// comparison with the branch's previous head.
  bool inspect_merge(const Inspection& merged, const MergeInputs& inputs, bool swaps, RightAnswers& answers);
  /// Whether the answers on one branch are the right ones on another too.
  [[nodiscard]] bool answers_carry_over(Replica from, Replica to) const { return from == to || on_any_branch_; }

  /// `spec`, for the call in focus. `stated` is the history's own answer, or null.
  bool judge(const Value& actual, const oracle::Events& events, const Value* stated = nullptr);
  /// `convergence`, for the call in focus.
  bool agree(const Site& twin, const Value& twin_answer, const Value& answer);
  /// For the call in focus, whose answer another judge refused. The reason goes on from "it gave ..., ".
  bool fail_for(Property property, const Value& actual, const std::string& reason);
  void fail(const Crash& crash);

  /// Once something has failed.
  [[nodiscard]] const Finding& finding() const { return finding_; }
  /// Whether some repeated update was still answering when `most_repeats` stopped it.
  [[nodiscard]] bool cut_a_probe_short() const { return cut_short_; }
  /// Whether some probe has given two different answers within one history. Absent if none has given any.
  [[nodiscard]] std::optional<bool> answers_differed() const { return answers_differed_; }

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
  Value ask(Slot& slot, Slot copy, Context at) { return probe_once(target_, states_, call(), slot, copy, at); }
  bool probe(const Inspection& what, RightAnswers& answers);
  bool probe_again(const Inspection& what, const RightAnswers& answers);
  void note_whether_it_differs(const Value& answer);

  bool converges(const Inspection& what, const State& twin);
  std::optional<Disagreement> disagreement(const Asked& twin, const Asked& asked, std::size_t depth);
  bool agree_as_one_of_their_replicas(const State& twin, const State& state, std::size_t depth);
  bool answers_the_same_later(const State& state, const Disagreement& found);

  bool simulates(const State& state, const oracle::Events& events);
  bool equals(const State& state, const State& twin);
  [[nodiscard]] Value likely_answer(const oracle::Events& events) const;
  bool judge_stated(const Value& actual, const oracle::Events& events, const Value& as_written);
  bool fail_spec(const Value& actual, const std::optional<Value>& right);
  bool fail(Symptom symptom, const std::optional<Site>& twin = std::nullopt);

  const Target& target_;
  const Checks& checks_;
  States& states_;
  oracle::detail::Execution& execution_;
  bool determines_answers_;
  bool has_answering_update_;
  bool on_any_branch_;

  Site site_;
  const CallPtr* call_ = nullptr;
  std::size_t repeats_ = 0;                // of the call, before the one in focus
  const RightAnswers* answers_ = nullptr;  // those repeats' right answers, if known, end at `answered_`
  std::size_t answered_ = 0;
  Finding finding_;
  bool cut_short_ = false;

  std::optional<bool> answers_differed_;
  std::map<const Call*, Value> first_answers_;  // by probe, until two answers have differed
};

}  // namespace mrdt::detail
