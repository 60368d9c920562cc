#pragma once

#include "mrdt/detail/run/executor.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "mrdt/detail/run/shape_set.hpp"

namespace mrdt::detail {

/// The state and the call that are being checked. It is set before each call into the subject, so that a crash can be
/// placed like any other failure.
struct Focus {
  Site site = {};
  /// It must outlive the check.
  const CallPtr* call = nullptr;
  /// How many earlier repeats of this call were made on the state.
  std::size_t repeats = 0;
  /// If the right answers to those repeats are known, they are in this list, from this place.
  const std::vector<Value>* right_answers = nullptr;
  std::size_t first_answer = 0;
};

/// Hands states to the checks of all properties, and keeps the first failure. Every engine has one. A method returns
/// false once a property has failed.
class Judge {
 public:
  Judge(const Target& judged, const RunOptions& how, Executor& calls, oracle::detail::Execution& events)
      : target(judged), options(how), executor(calls), execution(events), checks_(checks_for(judged, how)) {}

  /// Starts a new history, with its initial state in focus.
  void restart();
  /// Must be told of each step that is taken, before its version is inspected.
  void follow(const Step& step, const oracle::detail::Cut& seen = {}) {
    for (const auto& check : checks_) check->follow(step, seen);
  }

  /// Whether it must be told of each update, before a version that has it is inspected.
  [[nodiscard]] bool needs_updates() const { return needs_updates_; }
  void note_update(const MadeUpdate& update) {
    for (const auto& check : checks_) check->note_update(update);
  }

  bool inspect(const Inspection& what) {
    return all_agree([&](PropertyCheck& check) { return check.holds(*this, what); });
  }
  /// See `PropertyCheck::holds_without_probes`.
  bool glance_at(const State& state, bool may_ask) {
    return all_agree([&](PropertyCheck& check) { return check.holds_without_probes(*this, state, may_ask); });
  }
  /// For the merge in focus.
  bool accepts(const MergeOutcome& merge) {
    return all_agree([&](PropertyCheck& check) { return check.accepts(*this, merge); });
  }
  /// After the inspection of a merge's result: inspects the same merge with its sides swapped.
  bool inspect_swapped(const Inspection& merged, const MergeInputs& inputs);

  /// The call with arguments that the state offers, or null. The state comes into focus.
  CallPtr fit(const CallPtr& call, const State& state, Offers& offers);
  /// Makes the merge in focus again, with its sides swapped, in `kSwappedSlot`. Gives false if that conflicts.
  bool merge_swapped(const MergeInputs& inputs);
  /// Whether the right answers on one branch are the right ones on another too.
  [[nodiscard]] bool answers_carry_over(Replica from, Replica to) const {
    return from == to || (ignores_branch_ && !oracle::detail::Asker::was_read);
  }

  /// Records a failure of what is in focus, and gives false.
  bool fail(Symptom symptom, const std::optional<Site>& twin = std::nullopt);
  bool fail(const Crash& crash);
  /// Fails the answer of the call in focus. The reason completes "It gave ..., ".
  bool fail_answer(Property property, const Value& actual, const std::string& reason);
  /// Fails the merge in focus. The written history states a conflict after it, or states none.
  bool fail_merge(Property property, bool states_conflict, const std::string& message);

  [[nodiscard]] const Call& call() const { return **focus.call; }
  [[nodiscard]] bool gave_up() const {
    return !all_agree([](const PropertyCheck& check) { return !check.gave_up(); });
  }

  const Target& target;
  const RunOptions& options;
  Executor& executor;
  oracle::detail::Execution& execution;

  Focus focus;
  /// Only once something has failed.
  Finding finding;
  /// The probes of the state under inspection that take their arguments from it, as the first check fitted them.
  std::vector<CallPtr> fitted_probes;

  /// Whether `most_repeats` stopped some repeated update of this history that was still answering.
  bool cut_a_probe_short = false;
  /// Whether some probe has given two different answers within one history. Absent if none has given any.
  std::optional<bool> answers_differed;
  /// The checks add what their probes show, and whoever takes the steps adds the rest.
  OperationsSeen operations;

 private:
  template <class Agrees>
  bool all_agree(Agrees agrees) const {
    for (const auto& check : checks_) {
      if (!agrees(*check)) return false;
    }
    return true;
  }

  PropertyChecks checks_;
  bool needs_updates_ = !all_agree([](const PropertyCheck& check) { return !check.traits.needs_updates; });
  // A probe that is an update makes events, and the specification can see their replica.
  bool ignores_branch_ = !target.has_answering_update() || (target.spec != nullptr && target.spec->ignores.replicas);
  CallPtr query_for_offers_;  // keeps the call in focus alive
};

inline constexpr auto kConflictsOneWay = "the merge conflicts, but not with its sides swapped";

/// An answer as a message shows it.
std::string brief(const Value& value);
/// A remark for two unequal answers that a message could not tell apart. For others it is empty.
std::string remark_if_alike(const Value& one, const Value& other);

}  // namespace mrdt::detail
