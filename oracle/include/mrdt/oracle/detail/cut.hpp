#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>

#include "mrdt/context.hpp"

namespace mrdt::oracle::detail {

/// A time, stored small.
using Tick = std::uint32_t;

/// A set of events that contains whatever they see. Each event sees the earlier ones of its replica, so the set is
/// described by its latest time on each replica.
class Cut {
 public:
  Cut() = default;
  // No moves: on those of a small_vector GCC 12 warns wrongly, and it would in users' builds too.
  Cut(const Cut&) = default;
  Cut& operator=(const Cut&) = default;

  [[nodiscard]] Replica width() const { return static_cast<Replica>(latest_.size()); }
  [[nodiscard]] Tick latest(Replica replica) const { return replica < width() ? latest_[replica] : 0; }
  [[nodiscard]] Tick latest() const { return latest_.empty() ? 0 : *std::max_element(latest_.begin(), latest_.end()); }

  void add(Replica replica, Tick time) {
    if (replica >= width()) latest_.resize(replica + 1);
    latest_[replica] = time;
  }

  void unite(const Cut& other) {
    if (other.width() > width()) latest_.resize(other.width());
    for (Replica replica = 0; replica < other.width(); ++replica) {
      latest_[replica] = std::max(latest_[replica], other.latest_[replica]);
    }
  }

  void intersect(const Cut& other) {
    for (Replica replica = 0; replica < width(); ++replica) {
      latest_[replica] = std::min(latest_[replica], other.latest(replica));
    }
    while (!latest_.empty() && latest_.back() == 0) latest_.pop_back();
  }

  bool operator==(const Cut& other) const { return latest_ == other.latest_; }
  bool operator<(const Cut& other) const { return latest_ < other.latest_; }

 private:
  boost::container::small_vector<Tick, 8> latest_;  // never ends in 0, so that equal sets are equal vectors
};

}  // namespace mrdt::oracle::detail
