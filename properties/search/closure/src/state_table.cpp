#include "state_table.hpp"
#include <algorithm>
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/run/lanes.hpp"

namespace mrdt::detail {
namespace {

constexpr unsigned kFirstTableBits = 10;

std::uint64_t hash_of_answer(const Value& value) {
  if (const auto* integer = value.get_if<std::int64_t>()) return static_cast<std::uint64_t>(*integer);
  if (const auto* truth = value.get_if<bool>()) return *truth ? 1 : 0;
  if (const auto* text = value.get_if<std::string>()) return std::hash<std::string>{}(*text);
  std::uint64_t hash = 0;
  const auto* object = value.get_if<Value::Object>();
  if (const auto* parts = object != nullptr ? &object->values : value.get_if<Value::Array>()) {
    for (const Value& part : *parts) hash = mix(hash, hash_of_answer(part));
  }
  return hash;
}

}  // namespace

StateTable::StateTable(const Target& target, Replica branches, std::size_t lanes, std::span<const CallPtr> probes)
    : target_(target),
      branches_(branches),
      lanes_(lanes),
      executor_(target),
      merges_(std::size_t{1} << kFirstTableBits),
      shift_(64 - kFirstTableBits) {
  executor_.expect_reuse();
  for (const CallPtr& probe : probes) {
    if (!probe->shape->is_update && !probe->shape->is_fitted) number_of(*probe);
  }
  queries_ = calls_.size();
}

StateTable::OtherKey StateTable::other_key(const StateCall& call) {
  const std::uint64_t context =
      static_cast<std::uint64_t>(call.at.time) << 16U | call.at.replica << 8U | static_cast<std::uint64_t>(call.kind);
  return {std::uint64_t{call.ours} << 32U | call.choice, context};
}

StateId StateTable::unusual(StateId result) const {
  if (result < kWaiting) throw Crash(crashes_[result - kCrashed]);
  return result;
}

StateId StateTable::result_of(const StateCall& call, Value* answer) {
  auto known = others_.find(other_key(call));
  if (known == others_.end()) {
    make(call);
    known = others_.find(other_key(call));
  }
  const auto& [result, given] = known->second;
  if (answer != nullptr) *answer = given;
  return result < kCrashed ? result : unusual(result);
}

std::uint32_t StateTable::number_of(const Call& call) {
  const auto [known, is_new] = call_numbers_.try_emplace({call.shape->index, call.arguments}, calls_.size());
  if (is_new) calls_.push_back(call);
  return known->second;
}

const Value& StateTable::answer(StateId state, std::uint32_t query) {
  if (query < queries_) return answers_[state * queries_ + query];
  const std::pair key(state, query);
  if (const auto known = other_answers_.find(key); known != other_answers_.end()) return known->second;
  if (before_call) before_call();
  ++calls_made_;
  return other_answers_.emplace(key, executor_.query(slot(state), calls_[query])).first->second;
}

StateId StateTable::make(const StateCall& call) {
  Attempt attempt{call};
  if (defers) {
    remember(call, {});
    waiting_.push_back(std::move(attempt));
    return kWaiting;
  }
  if (before_call) before_call();
  make_all({&attempt, 1});
  return attempt.outcome.result < kCrashed ? attempt.outcome.result : unusual(attempt.outcome.result);
}

bool StateTable::make_waiting_calls() {
  std::vector<Attempt> attempts = std::exchange(waiting_, {});
  make_all(attempts);
  return !attempts.empty();
}

void StateTable::make_all(std::span<Attempt> attempts) {
  make_and_intern(attempts);
  for (const Attempt& attempt : attempts) remember(attempt.call, attempt.outcome);
  if (doubt_.empty()) repeat_in_other_ways(attempts);
}

void StateTable::make_and_intern(std::span<Attempt> attempts) {
  for (Attempt& attempt : attempts) attempt.slot = free_slot();
  for_each_in_lanes(std::min(lanes_, attempts.size()), attempts, [&](Attempt& attempt) {
    try {
      make_state(attempt);
    } catch (const Crash& crash) {
      if (crash.ended_process) throw;  // the states died with it
      attempt.outcome.result = kCrashed + static_cast<StateId>(crashes_.size());
      crashes_.push_back(crash);
    }
  });
  for (Attempt& attempt : attempts) {
    if (attempt.outcome.result == kWaiting) {
      attempt.outcome.result = intern(attempt);
    } else {
      free_slots_.push_back(attempt.slot);
    }
    calls_made_ += 1 + attempt.answers.size();
  }
}

Value StateTable::call_subject(const StateCall& call, Slot to, Slot base, Slot ours, Slot theirs) {
  const Replicas& replicas = target_.replicas();
  switch (call.kind) {
    case StateCall::Kind::init:
      executor_.init(to);
      break;
    case StateCall::Kind::apply:
      return executor_.apply(to, ours, calls_[call.choice], call.at);
    case StateCall::Kind::merge: {
      const std::string_view via = replicas.via(replicas.sync_numbered(call.choice));
      executor_.merge(to, base, ours, theirs,
                      call.is_virtual ? Sync{.via = via} : Sync{call.at.replica, call.source, via});
      break;
    }
    case StateCall::Kind::upkeep:
      executor_.upkeep(to, ours, replicas.upkeep[call.choice], call.at.replica);
      break;
  }
  return {};
}

Slot StateTable::call_on(const StateCall& call, Slot base, Slot ours, Slot theirs) {
  const Slot to = free_slot();
  call_subject(call, to, base, ours, theirs);
  return to;
}

Value StateTable::call_on_copies(const StateCall& call, const Copies& copies, Slot to) {
  const auto input = [&](StateId state, std::size_t copy) -> Slot {
    if (call.kind == StateCall::Kind::init) return 0;
    return copy == 0 ? slot(state) : states_[state].copies[copy - 1];
  };
  return call_subject(call, to, input(call.base, copies[0]), input(call.ours, copies[1]),
                      input(call.theirs, copies[2]));
}

void StateTable::make_state(Attempt& attempt) {
  const StateCall& call = attempt.call;
  Value answer = call_on_copies(call, attempt.copies, attempt.slot);
  if (call.kind == StateCall::Kind::merge && executor_.declined()) {
    throw GivesUp{"a merge conflicts, so not every union of two cuts has a state"};
  }
  if (call.kind == StateCall::Kind::apply && executor_.declined()) {
    attempt.outcome.result = kRefused;
    return;
  }
  if (call.kind == StateCall::Kind::apply && target_.form(*calls_[call.choice].shape) != AnswerForm::none) {
    if (!first_answer_of_update_) first_answer_of_update_ = answer;
    answers_differed_ = answers_differed_ == true || *first_answer_of_update_ != answer;
  }
  attempt.outcome.answer = std::move(answer);
  attempt.is_broken = executor_.broken_invariant(attempt.slot).has_value();
  // A state that turns out to be known is asked too: otherwise a wrong key, or a coarse `==`, could hide a wrong
  // answer. A broken one is not, since it may make a query hang.
  attempt.answers.resize(queries_);
  for (std::size_t i = 0; i < queries_ && !attempt.is_broken; ++i) {
    attempt.answers[i] = executor_.query(attempt.slot, calls_[i]);
  }
}

StateId StateTable::intern(Attempt& attempt) {
  const bool has_keys = target_.subject->answers_in_json;
  const std::optional<std::uint64_t> own_hash = executor_.hash(attempt.slot);
  if (!own_hash && attempt.call.kind != StateCall::Kind::init) {
    throw GivesUp{target_.subject->has_derived_keys ? "some states are not plain data, and the subject has no key"
                                                    : R"(some of the adapter's replies have no "key")"};
  }
  std::uint64_t hash = own_hash.value_or(0);
  for (std::size_t i = 0; !has_keys && i < queries_; ++i) hash = mix(hash, hash_of_answer(attempt.answers[i]));

  for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
    const StateId known = entry->second;
    if (is_broken(known) != attempt.is_broken || !executor_.identical(slot(known), attempt.slot)) continue;
    const auto [ours, theirs] = std::mismatch(attempt.answers.begin(), attempt.answers.end(),
                                              answers_.begin() + static_cast<std::ptrdiff_t>(known * queries_));
    if (ours == attempt.answers.end()) {
      free_slots_.push_back(attempt.slot);
      return known;
    }
    if (!has_keys) continue;
    if (target_.subject->has_derived_keys) throw GivesUp{"two states with equal contents answer differently"};
    throw Unusable("the adapter gave one \"key\" to two states that answer " +
                   in_quotes(call_text(calls_[static_cast<std::size_t>(ours - attempt.answers.begin())])) +
                   " differently, with " + printable(readable(*theirs), 200) + " and " +
                   printable(readable(*ours), 200) + ": make the key from the whole state");
  }
  if (states_.size() + 2 >= kCrashed) throw GivesUp{"one task made more than " + grouped(kCrashed) + " states"};
  if (queries_ > 0 && !states_.empty()) {
    answers_differed_ =
        answers_differed_ == true || !std::equal(attempt.answers.begin(), attempt.answers.end(), answers_.begin());
  }
  const auto id = static_cast<StateId>(states_.size());
  states_.push_back({attempt.slot, attempt.is_broken, {attempt.call, attempt.copies}});
  answers_.insert(answers_.end(), attempt.answers.begin(), attempt.answers.end());
  by_hash_.emplace(hash, id);
  return id;
}

void StateTable::remember(const StateCall& call, Outcome outcome) {
  if (call.kind != StateCall::Kind::merge) {
    others_[other_key(call)] = std::move(outcome);
    return;
  }
  const auto put = [&](const MergeEntry& entry) {
    std::size_t at = place_of(entry.key);
    while (merges_[at].key != 0 && merges_[at].key != entry.key) at = (at + 1) & (merges_.size() - 1);
    merge_count_ += merges_[at].key == 0 ? 1U : 0U;
    merges_[at] = entry;
  };
  if (3 * merge_count_ > merges_.size()) {
    --shift_;
    merge_count_ = 0;
    for (const MergeEntry& entry : std::exchange(merges_, std::vector<MergeEntry>(2 * merges_.size()))) {
      if (entry.key != 0) put(entry);
    }
  }
  put({merge_key(call.base, call.ours, call.theirs, call.choice), outcome.result});
}

Slot StateTable::free_slot() {
  if (free_slots_.empty()) return next_slot_++;
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  return slot;
}

}  // namespace mrdt::detail
