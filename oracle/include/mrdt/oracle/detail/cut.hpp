#pragma once

#include <algorithm>
#include <bit>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <functional>

#include "mrdt/context.hpp"

namespace mrdt::oracle::detail {

/// A time, stored small.
using Tick = std::uint32_t;

/// Sets of events have two parts. The early events, which are all that most histories have, are the bits of one word.
/// The late ones are described replica by replica, which costs the same however many there are.
using EarlyEvents = std::uint64_t;
inline constexpr Tick kLastEarlyTime = 64;

constexpr EarlyEvents early_event(Tick time) { return EarlyEvents{1} << (time - 1); }
constexpr Tick earliest_of(EarlyEvents events) { return static_cast<Tick>(std::countr_zero(events)) + 1; }
/// 0 if there is none.
constexpr Tick latest_of(EarlyEvents events) { return static_cast<Tick>(std::bit_width(events)); }

/// A set of events that contains whatever they see. Each event sees the earlier ones of its replica, so the late ones
/// are described by their latest time on each replica.
class Cut {
 public:
  Cut() = default;
  // No moves: on those of a small_vector GCC 12 warns wrongly, and it would in users' builds too.
  Cut(const Cut& other) { *this = other; }
  Cut& operator=(const Cut& other) {  // NOLINT(bugprone-unhandled-self-assignment): the vector handles it
    early_ = other.early_;
    if (!late_.empty() || !other.late_.empty()) late_ = other.late_;
    return *this;
  }

  [[nodiscard]] EarlyEvents early() const { return early_; }
  [[nodiscard]] bool has_late() const { return !late_.empty(); }
  /// 0 if the replica has no late event here.
  [[nodiscard]] Tick latest_late(Replica replica) const { return replica < late_.size() ? late_[replica] : 0; }
  [[nodiscard]] Tick latest() const {
    return late_.empty() ? latest_of(early_) : *std::max_element(late_.begin(), late_.end());
  }
  /// Exact while there is no late event.
  [[nodiscard]] std::size_t size_at_most() const {
    return late_.empty() ? static_cast<std::size_t>(std::popcount(early_)) : latest();
  }
  [[nodiscard]] bool contains(Replica replica, Tick time) const {
    return time <= kLastEarlyTime ? (early_ & early_event(time)) != 0 : time <= latest_late(replica);
  }

  [[nodiscard]] bool includes(const Cut& other) const {
    return (other.early_ & ~early_) == 0 && other.late_.size() <= late_.size() &&
           std::equal(other.late_.begin(), other.late_.end(), late_.begin(), std::less_equal<>());
  }

  void add_early(EarlyEvents events) { early_ |= events; }
  void add(Replica replica, Tick time) {
    if (time <= kLastEarlyTime) return add_early(early_event(time));
    if (replica >= late_.size()) late_.resize(replica + 1);
    late_[replica] = time;
  }

  void unite(const Cut& other) {
    early_ |= other.early_;
    if (other.late_.size() > late_.size()) late_.resize(other.late_.size());
    for (Replica replica = 0; replica < other.late_.size(); ++replica) {
      late_[replica] = std::max(late_[replica], other.late_[replica]);
    }
  }

  void intersect(const Cut& other) {
    early_ &= other.early_;
    for (Replica replica = 0; replica < late_.size(); ++replica) {
      late_[replica] = std::min(late_[replica], other.latest_late(replica));
    }
    while (!late_.empty() && late_.back() == 0) late_.pop_back();
  }

  bool operator==(const Cut& other) const { return early_ == other.early_ && late_ == other.late_; }
  bool operator<(const Cut& other) const {
    return early_ == other.early_ ? late_ < other.late_ : early_ < other.early_;
  }

 private:
  EarlyEvents early_ = 0;
  boost::container::small_vector<Tick, 6> late_;  // never ends in 0, so that equal sets are equal vectors
};

}  // namespace mrdt::oracle::detail
