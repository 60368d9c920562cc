#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "mrdt/detail/history/vocabulary.hpp"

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

}  // namespace mrdt::detail
