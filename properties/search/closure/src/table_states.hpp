#pragma once

#include <algorithm>
#include <array>

#include "state_table.hpp"

namespace mrdt::detail {

/// Shows the table to a judge as if it were a subject, so that the judge's calls are made only once for each state.
/// Each state of the table has a slot. A judge writes only to the slots below those.
class TableStates final : public States {
 public:
  /// The probes must outlive it.
  TableStates(StateTable& table, std::span<const CallPtr> probes) : table_(table) {
    for (const CallPtr& probe : probes) numbers_.emplace_back(probe.get(), table.number_of(*probe));
    std::sort(numbers_.begin(), numbers_.end());
  }

  static Slot slot_of(StateId state) { return kFirstVersionSlot + state; }

  void init(Slot to) override { copies_.at(to) = table_.result_of({}); }
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    copies_.at(to) = table_.merge(state_in(base), state_in(ours), state_in(theirs), 0, *sync.replica, *sync.source);
  }
  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    Value answer;
    copies_.at(to) = table_.result_of(
        {.kind = StateCall::Kind::apply, .ours = state_in(from), .choice = number_of(update), .at = at}, &answer);
    declined_ = copies_.at(to) == StateTable::kRefused;
    return answer;
  }
  Value query(Slot from, const Call& query) override { return table_.answer(state_in(from), number_of(query)); }
  [[nodiscard]] bool declined() const override { return declined_; }
  std::optional<std::string> broken_invariant(Slot slot) override {
    return table_.is_broken(state_in(slot)) ? std::optional<std::string>("") : std::nullopt;
  }
  bool equal(Slot one, Slot other) override { return table_.executor().equal(real_slot(one), real_slot(other)); }
  bool simulates(Slot slot, const oracle::Events& events) override {
    if (table_.before_call) table_.before_call();
    return table_.executor().simulates(real_slot(slot), events);
  }

 private:
  [[nodiscard]] StateId state_in(Slot slot) const {
    return slot < kFirstVersionSlot ? copies_.at(slot) : slot - kFirstVersionSlot;
  }
  [[nodiscard]] Slot real_slot(Slot slot) const { return table_.slot(state_in(slot)); }
  std::uint32_t number_of(const Call& call) {
    const auto known = std::lower_bound(numbers_.begin(), numbers_.end(), std::pair(&call, std::uint32_t{0}));
    return known != numbers_.end() && known->first == &call ? known->second : table_.number_of(call);
  }

  StateTable& table_;
  std::vector<std::pair<const Call*, std::uint32_t>> numbers_;  // of the probes, sorted, for speed
  std::array<StateId, kFirstVersionSlot> copies_{};
  bool declined_ = false;
};

}  // namespace mrdt::detail
