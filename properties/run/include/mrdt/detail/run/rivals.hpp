#pragma once

#include <vector>

#include "mrdt/detail/run/shape_set.hpp"
#include "mrdt/oracle/detail/cut.hpp"

namespace mrdt::detail {

/// Finds the concurrent updates that a merge brings together, and the *rivals* among them: those of one element.
class Rivals {
 public:
  /// Notes the update that has this time, and forgets any later ones. The element must stay where it is.
  void note(std::size_t time, Replica replica, const Shape& shape, const Value& element) {
    updates_.resize(time);
    updates_.back() = {replica, &shape, &element};
  }

  /// Adds the operations of the early events that only one side has, if each side has some.
  void add_concurrent(const oracle::detail::Cut& ours, const oracle::detail::Cut& theirs, ShapeSet& shapes) const {
    if ((ours.early() & ~theirs.early()) == 0 || (theirs.early() & ~ours.early()) == 0) return;
    for (oracle::detail::EarlyEvents left = ours.early() ^ theirs.early(); left != 0; left &= left - 1) {
      shapes.add(*updates_[oracle::detail::earliest_of(left) - 1].shape);
    }
  }

  /// Whether a merge of these two sets of events brings two rivals together.
  [[nodiscard]] bool meet_in(const oracle::detail::Cut& ours, const oracle::detail::Cut& theirs) const {
    return any_only_in(ours, theirs, [&](const Value& our) {
      return any_only_in(theirs, ours, [&](const Value& their) { return &our == &their || our == their; });
    });
  }

 private:
  struct Update {
    Replica replica;
    const Shape* shape;
    const Value* element;
  };

  template <class Fits>
  [[nodiscard]] bool any_only_in(const oracle::detail::Cut& side, const oracle::detail::Cut& other, Fits fits) const {
    for (oracle::detail::EarlyEvents left = side.early() & ~other.early(); left != 0; left &= left - 1) {
      if (fits(*updates_[oracle::detail::earliest_of(left) - 1].element)) return true;
    }
    for (auto time = oracle::detail::kLastEarlyTime + 1; time <= updates_.size(); ++time) {
      const auto [replica, shape, element] = updates_[time - 1];
      if (side.contains(replica, time) && !other.contains(replica, time) && fits(*element)) return true;
    }
    return false;
  }

  std::vector<Update> updates_;  // by time
};

}  // namespace mrdt::detail
