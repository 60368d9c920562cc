#pragma once

#include "mrdt/oracle/events.hpp"

namespace mrdt::oracle::detail {

/// For a specification that goes through the events by time, and works out what each one meant from its past. `Memory`
/// has a `take` for each of the updates, and gets each event only once. So it holds the events of all branches, and a
/// question must skip those that its own version lacks.
template <class Memory, class... Update>
class Fold final : public Index {
 public:
  /// It has taken at least these events.
  static const Memory& over(const Events& events) {
    const Table& table = *events.table_;
    auto& fold = table.index<Fold>(tag_of<Fold>());
    const Tick horizon = events.cut_.latest();
    for (; fold.taken_ < table.entries().size() && table.entries()[fold.taken_].time <= horizon; ++fold.taken_) {
      const Entry& entry = table.entries()[fold.taken_];
      ((entry.type == tag_of<Update>() ? fold.memory_.take(events.event_of<Update>(entry)) : void()), ...);
    }
    return fold.memory_;
  }

  void forget(std::size_t position, const Entry& /*entry*/) override {
    if (position >= taken_) return;
    memory_ = {};
    taken_ = 0;
  }

 private:
  Memory memory_;
  std::size_t taken_ = 0;
};

}  // namespace mrdt::oracle::detail
