#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "mrdt/detail/history/vocabulary.hpp"
#include "mrdt/detail/run/opinions.hpp"

namespace mrdt::detail {

/// Some of a vocabulary's operations.
class ShapeSet {
 public:
  void add(const Shape& shape) {
    if (shape.index >= members_.size()) members_.resize(shape.index + 1);
    members_[shape.index] = 1;
  }
  void add(const ShapeSet& others) {
    members_.resize(std::max(members_.size(), others.members_.size()));
    for (std::size_t index = 0; index < others.members_.size(); ++index) members_[index] |= others.members_[index];
  }
  void clear() { members_.clear(); }

  [[nodiscard]] bool has(const Shape& shape) const {
    return shape.index < members_.size() && members_[shape.index] != 0;
  }
  bool operator==(const ShapeSet&) const = default;

 private:
  std::vector<std::uint8_t> members_;  // by index, up to the last member
};

/// What a search has seen of each operation.
struct OperationsSeen {
  /// The updates that were applied as steps, and the queries that were asked with arguments from the state.
  ShapeSet ran = {};
  /// The updates that a merge brought together with a concurrent one.
  ShapeSet concurrent = {};
  /// The updates that two replicas with the same events answered differently, where that may be right: new forks of
  /// live replicas agreed, or the bound on branches left no room to ask a new replica.
  ShapeSet replica_dependent = {};
  /// What `keeps-edits` made of their merges.
  Opinions opinions = {};

  void add(const OperationsSeen& more) {
    ran.add(more.ran);
    concurrent.add(more.concurrent);
    replica_dependent.add(more.replica_dependent);
    opinions.add(more.opinions);
  }
  void clear() {
    ran.clear();
    concurrent.clear();
    replica_dependent.clear();
    opinions = {};
  }
};

}  // namespace mrdt::detail
