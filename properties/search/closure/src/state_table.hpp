#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <unordered_map>
#include <vector>
#include "mrdt/detail/run/executor.hpp"
#include "variations.hpp"

namespace mrdt::detail {

/// The closure engine cannot go on. The text says why, as a clause.
struct GivesUp {
  std::string why;
};

/// The subject's distinct states, and the result of every call that was made on them.
class StateTable {
 public:
  /// In place of a state: the update was refused, or the call waits for `make_waiting_calls`.
  static constexpr StateId kRefused = ~StateId{0};
  static constexpr StateId kWaiting = kRefused - 1;

  /// Past these, the engine starts a new table between two tasks.
  static constexpr std::size_t kMostStates = 200'000;
  static constexpr std::size_t kMostCalls = 2'000'000;

  /// Its results must hold in histories with at most so many `branches`. Each new state is asked those of the probes
  /// that are queries with fixed arguments.
  StateTable(const Target& target, Replica branches, std::size_t lanes, std::span<const CallPtr> probes);

  /// While this is set, a new call is only noted, so that the lanes can make many at once.
  bool defers = false;
  /// Is called just before each call into the subject that is not deferred.
  std::function<void()> before_call;

  /// `kWaiting` unless the default merge of these states has given a state before.
  [[nodiscard]] StateId known_merge(StateId base, StateId ours, StateId theirs) const {
    const std::uint64_t key = merge_key(base, ours, theirs, 0);
    for (std::size_t at = place_of(key); merges_[at].key != 0; at = (at + 1) & (merges_.size() - 1)) {
      if (merges_[at].key == key) return merges_[at].result;
    }
    return kWaiting;
  }

  /// The look-ups are inlined, since nearly all of the engine's time goes to merges whose results are known.
  StateId merge(StateId base, StateId ours, StateId theirs, std::uint32_t way, Replica replica, Replica source) {
    const std::uint64_t key = merge_key(base, ours, theirs, way);
    for (std::size_t at = place_of(key); merges_[at].key != 0; at = (at + 1) & (merges_.size() - 1)) {
      if (merges_[at].key == key) {
        return merges_[at].result < kCrashed ? merges_[at].result : unusual(merges_[at].result);
      }
    }
    return make({StateCall::Kind::merge, ours, base, theirs, way, {0, replica}, source});
  }

  /// The other states that a merge gives if identical inputs are separate objects.
  [[nodiscard]] std::span<const StateId> further_results(const StateCall& merge) const;
  [[nodiscard]] bool has_further_results() const { return !further_results_.empty(); }

  /// Any call but a merge. `answer` gets an update's answer. Throws `Crash` and `GivesUp`.
  StateId result_of(const StateCall& call, Value* answer = nullptr);

  /// Gives false if there were none.
  bool make_waiting_calls();

  /// Equal calls have one number. The queries that each state is asked have the lowest.
  std::uint32_t number_of(const Call& call);

  const Value& answer(StateId state, std::uint32_t query);
  [[nodiscard]] bool is_broken(StateId state) const { return states_[state].is_broken; }
  [[nodiscard]] Slot slot(StateId state) const { return states_[state].slot; }
  Executor& executor() { return executor_; }

  [[nodiscard]] bool is_full() const {
    return states_.size() > kMostStates || merge_count_ + others_.size() > kMostCalls;
  }
  [[nodiscard]] std::uint64_t calls_made() const { return calls_made_; }
  [[nodiscard]] std::optional<bool> answers_differed() const { return answers_differed_; }

  /// Why a history may make states that the sets lack, as a clause. The search goes on, since the failures that it
  /// finds are real, but it claims nothing. It is empty if there is no doubt.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }
  void raise_doubt(std::string_view why) {
    if (doubt_.empty()) doubt_ = why;
  }

  /// Makes the call on these slots, without the table. It gives the slot of the result, which stays in use.
  Slot call_on(const StateCall& call, Slot base, Slot ours, Slot theirs);

 private:
  static constexpr unsigned kIdBits = 20;
  /// A result from here up, other than the two above, stands for the crash of that number.
  static constexpr StateId kCrashed = StateId{1} << kIdBits;

  struct MergeEntry {
    std::uint64_t key = 0;
    StateId result = 0;
  };

  struct Known {
    Slot slot;
    bool is_broken;
    /// The call that first made it, which also makes its copies.
    Variation origin;
    std::vector<Slot> copies = {};
  };

  /// A call that must give a known state again.
  struct Repeat {
    Variation variation;
    /// Only if its result is kept, as a copy of that state.
    std::optional<Slot> to;
    StateId result;
  };

  struct Outcome {
    StateId result = kWaiting;
    Value answer = {};
  };

  /// A call on its way through the subject.
  struct Attempt {
    StateCall call;
    Copies copies = {};
    Slot slot = 0;
    Outcome outcome = {};
    std::vector<Value> answers = {};
    bool is_broken = false;
  };

  using OtherKey = std::pair<std::uint64_t, std::uint64_t>;
  struct OtherHash {
    std::size_t operator()(const OtherKey& key) const { return key.first * 0x9E3779B97F4A7C15U + key.second; }
  };

  /// It is never 0, since the bases count from 1.
  static std::uint64_t merge_key(std::uint64_t base, std::uint64_t ours, std::uint64_t theirs, std::uint64_t way) {
    return ((way << kIdBits | (base + 1)) << kIdBits | ours) << kIdBits | theirs;
  }
  static OtherKey other_key(const StateCall& call);
  [[nodiscard]] std::size_t place_of(std::uint64_t key) const { return (key * 0x9E3779B97F4A7C15U) >> shift_; }

  [[nodiscard]] StateId unusual(StateId result) const;
  StateId make(const StateCall& call);
  void make_all(std::span<Attempt> attempts);
  void make_and_intern(std::span<Attempt> attempts);
  void repeat_in_other_ways(std::span<const Attempt> attempts);
  bool plan_copies(StateId state, std::size_t count);
  bool reproduces_result(const Repeat& repeat, Slot to);
  void add_further_results(std::span<Attempt> attempts);
  Value call_on_copies(const StateCall& call, const Copies& copies, Slot to);
  Value call_subject(const StateCall& call, Slot to, Slot base, Slot ours, Slot theirs);
  void make_state(Attempt& attempt);
  StateId intern(Attempt& attempt);
  void remember(const StateCall& call, Outcome outcome);
  Slot free_slot();

  const Target& target_;
  Replica branches_;
  std::size_t lanes_;
  Executor executor_;
  std::size_t queries_ = 0;
  std::vector<Known> states_;
  std::vector<Value> answers_;  // by state, and then by query
  std::unordered_multimap<std::uint64_t, StateId> by_hash_;
  std::vector<MergeEntry> merges_;  // an open hash table
  unsigned shift_;
  std::size_t merge_count_ = 0;
  std::unordered_map<std::uint64_t, std::vector<StateId>> further_results_;  // by the key of the merge
  std::unordered_map<OtherKey, Outcome, OtherHash> others_;
  std::map<std::pair<StateId, std::uint32_t>, Value> other_answers_;
  std::deque<Call> calls_;  // by number
  std::map<std::pair<std::size_t, std::vector<Value>>, std::uint32_t> call_numbers_;
  std::vector<Crash> crashes_;
  std::vector<Attempt> waiting_;
  std::vector<Variation> variations_;
  std::vector<Repeat> copies_to_make_;
  std::vector<Repeat> repeats_;
  std::string doubt_;
  std::vector<Slot> free_slots_;
  Slot next_slot_ = 0;
  std::uint64_t calls_made_ = 0;
  std::optional<bool> answers_differed_;
  std::optional<Value> first_answer_of_update_;
};

}  // namespace mrdt::detail
