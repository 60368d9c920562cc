#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/step.hpp"
#include "mrdt/detail/run/time_limit.hpp"
#include "mrdt/detail/run/trail.hpp"

namespace mrdt::detail {

/// The first slots hold states that are no version: two copies that probes change, and the result of a swapped merge.
inline constexpr Slot kCopySlot = 0;
inline constexpr Slot kSecondCopySlot = 1;
inline constexpr Slot kSwappedSlot = 2;
inline constexpr Slot kFirstVersionSlot = 3;

/// What the exception being handled says.
std::string current_exception_text();

/// Makes every call into a subject, for all engines and reports. A call throws `Crash` if the subject fails to answer,
/// and `OutOfTime` if it is too late to start. Answers come in the form in which they are compared.
class Executor {
 public:
  explicit Executor(const Target& target, Purpose purpose = Purpose::plain)
      : target_(target), states_(target.subject->start(purpose)) {}
  /// For states that stand in front of another executor, which guards the calls and normalises the answers.
  Executor(const Target& target, std::unique_ptr<States> states)
      : target_(target), states_(std::move(states)), guards_calls_(false) {}

  [[nodiscard]] const Replicas& replicas() const { return target_.replicas(); }
  /// For a merge, a fork or an exchange. `latest` is the time of the latest update.
  [[nodiscard]] Sync sync_of(const Step& step, Time latest) const {
    return {step.branch, step.merges() ? std::optional(step.source) : std::nullopt, replicas().via(step.way),
            replicas().has_clock ? step.clock_at(latest) : 0};
  }

  void init(Slot to) {
    guarded([&] { states_->init(to); });
  }
  Value apply(Slot to, Slot from, const Call& update, Context at) {
    Value answer = guarded([&] { return states_->apply(to, from, update, at); });
    if (guards_calls_) target_.normalise(update, answer);
    return answer;
  }
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) {
    guarded([&] { states_->merge(to, base, ours, theirs, sync); });
  }
  void fork(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) {
    guarded([&] { states_->fork(child, parent, from, newcomer, clock); });
  }
  void upkeep(Slot to, Slot from, const Way& way, Replica own) {
    guarded([&] { states_->upkeep(to, from, way.name, own); });
  }
  void receive(Slot to, Slot from, Change change, Replica own) {
    guarded([&] { states_->receive(to, from, change, own); });
  }
  void create(Slot to, Replica client) {
    guarded([&] { states_->create(to, client); });
  }

  void init_server(Slot to) {
    guarded([&] { states_->init_server(to); });
  }

  void exchange(Ends to, Ends from, const Sync& sync) {
    guarded([&] { states_->exchange(to, from, sync); });
  }

  std::string show_server(Slot slot) {
    return guarded([&] { return replicas().has_own_exchanges ? states_->show_server(slot) : states_->show(slot); });
  }

  Value query(Slot from, const Call& query) {
    Value answer = guarded([&] { return states_->query(from, query); });
    if (guards_calls_) target_.normalise(query, answer);
    return answer;
  }
  /// Whether the last `apply` was refused, or the last `merge` or `exchange` was a conflict.
  [[nodiscard]] bool declined() const { return target_.subject->may_decline && states_->declined(); }
  std::optional<std::string> broken_invariant(Slot slot) {
    return target_.subject->has_invariant ? guarded([&] { return states_->broken_invariant(slot); }) : std::nullopt;
  }
  std::string show(Slot slot) {
    return guarded([&] { return states_->show(slot); });
  }
  bool equal(Slot one, Slot other) {
    return guarded([&] { return states_->equal(one, other); });
  }
  std::optional<std::uint64_t> hash(Slot slot) {
    return guarded([&] { return states_->hash(slot); });
  }
  bool identical(Slot one, Slot other) {
    return guarded([&] { return states_->identical(one, other); });
  }
  void expect_reuse() { states_->expect_reuse(); }
  [[nodiscard]] std::optional<std::string> objection_to_reuse() const { return states_->objection_to_reuse(); }
  bool simulates(Slot slot, const oracle::Events& events) {
    return guarded([&] { return states_->simulates(slot, events); });
  }

 private:
  template <class Action>
  std::invoke_result_t<Action> guarded(Action action) const {
    if (!guards_calls_) return action();
    TimeLimit::enforce();
    const CallMark mark;
    try {
      return action();
    } catch (...) {
      rethrow_as_crash();
    }
  }
  [[noreturn]] static void rethrow_as_crash();

  Target target_;
  std::unique_ptr<States> states_;
  bool guards_calls_ = true;
};

/// Asks one state one probe. A query is asked once. An update is applied to a copy again and again, at later and later
/// times, until it answers null or has been asked `most` times. That drains a queue.
class Drain {
 public:
  Drain(Executor& executor, const Call& probe, Slot state, Context first, std::size_t most, Slot copy = kCopySlot)
      : executor_(executor),
        probe_(probe),
        state_(state),
        copy_(copy),
        first_(first),
        most_(probe.shape->is_update ? most : 1) {}

  [[nodiscard]] bool has_next() const { return !is_empty_ && asked_ < most_; }
  [[nodiscard]] std::size_t asked() const { return asked_; }
  [[nodiscard]] bool was_cut_short() const { return !is_empty_ && probe_.shape->is_update; }

  Value next() {
    const Context at{first_.time + static_cast<Time>(asked_++), first_.replica};
    Value answer = probe_.shape->is_update ? executor_.apply(copy_, std::exchange(state_, copy_), probe_, at)
                                           : executor_.query(state_, probe_);
    is_empty_ = answer.is_null();
    return answer;
  }
  /// Whether the subject refused the last update. Its answer is then null.
  [[nodiscard]] bool was_refused() const { return probe_.shape->is_update && executor_.declined(); }
  /// All the answers that are left.
  std::vector<Value> rest();

 private:
  Executor& executor_;
  const Call& probe_;
  Slot state_;
  Slot copy_;
  Context first_;
  std::size_t most_;
  std::size_t asked_ = 0;
  bool is_empty_ = false;
};

}  // namespace mrdt::detail
