// How the table repeats each new call in the ways of variations.hpp.

#include "mrdt/detail/run/lanes.hpp"
#include "state_table.hpp"

namespace mrdt::detail {

void StateTable::repeat_in_other_ways(std::span<const Attempt> attempts) {
  copies_to_make_.clear();
  repeats_.clear();
  for (const Attempt& attempt : attempts) {
    if (attempt.outcome.result >= kCrashed) continue;
    variations_.clear();
    add_variations(attempt.call, target_, branches_, variations_);
    for (const Variation& variation : variations_) {
      const auto& [call, copies, doubt_if_different] = variation;
      if (plan_copies(call.base, copies[0]) && plan_copies(call.ours, copies[1]) &&
          plan_copies(call.theirs, copies[2])) {
        repeats_.push_back({variation, std::nullopt, attempt.outcome.result});
      }
    }
  }
  std::vector<Attempt> with_other_results;
  const auto make_again = [&](const Repeat& repeat) {
    if (!doubt_.empty()) return;
    const Slot to = repeat.to ? *repeat.to : free_slot();
    const bool is_same = reproduces_result(repeat, to);
    if (!repeat.to) free_slots_.push_back(to);
    if (is_same) return;
    if (repeat.variation.doubt_if_different != kComparesByIdentity) {
      return raise_doubt(repeat.variation.doubt_if_different);
    }
    with_other_results.push_back({repeat.variation.call, repeat.variation.copies});
  };
  // A copy is made from inputs that exist already, so the copies do not wait for each other.
  for (const std::vector<Repeat>* repeats : {&copies_to_make_, &repeats_}) {
    for_each_in_lanes(std::min(lanes_, repeats->size()), *repeats, make_again);
    calls_made_ += repeats->size();
  }
  if (doubt_.empty() && !with_other_results.empty()) add_further_results(with_other_results);
  if (const std::optional<std::string> objection = executor_.objection_to_reuse()) raise_doubt(*objection);
}

/// Gives false if there can be no copies: an adapter may forget all its states when it is asked for a new initial one.
bool StateTable::plan_copies(StateId state, std::size_t count) {
  Known& known = states_[state];
  if (count > 0 && known.origin.call.kind == StateCall::Kind::init && target_.subject->answers_in_json) return false;
  while (known.copies.size() < count) {
    const Slot copy = known.copies.emplace_back(free_slot());
    copies_to_make_.push_back(
        {{known.origin.call, known.origin.copies, "one call gave two different states"}, copy, state});
  }
  return true;
}

bool StateTable::reproduces_result(const Repeat& repeat, Slot to) {
  const StateCall& call = repeat.variation.call;
  try {
    call_on_copies(call, repeat.variation.copies, to);
  } catch (const Crash& crash) {
    if (crash.ended_process) throw;
    return false;
  }
  const bool can_decline = call.kind == StateCall::Kind::merge || call.kind == StateCall::Kind::apply;
  return !(can_decline && executor_.declined()) && executor_.identical(to, slot(repeat.result));
}

void StateTable::add_further_results(std::span<Attempt> attempts) {
  make_and_intern(attempts);
  for (const Attempt& attempt : attempts) {
    const StateCall& call = attempt.call;
    if (attempt.outcome.result >= kCrashed) return raise_doubt(kComparesByIdentity);
    further_results_[merge_key(call.base, call.ours, call.theirs, call.choice)].push_back(attempt.outcome.result);
  }
}

std::span<const StateId> StateTable::further_results(const StateCall& merge) const {
  const auto found = further_results_.find(merge_key(merge.base, merge.ours, merge.theirs, merge.choice));
  return found == further_results_.end() ? std::span<const StateId>() : found->second;
}

}  // namespace mrdt::detail
