#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

/// Draws the positions of one history. It follows the length of each sequence on each branch, from the growth of the
/// updates there. That estimate is too short after two concurrent erases of one element, so some positions are
/// drawn past it.
class PositionSource {
 public:
  explicit PositionSource(std::uint64_t seed);

  /// Is told of each fork and merge.
  void follow(const Step& step);
  /// Is told of each update without a position. It may be an append.
  void note_other_update() { ++other_updates_; }
  /// Draws the shape's next argument. The earlier arguments say which sequence is meant.
  Value draw(Replica branch, const Shape& shape, const std::vector<Value>& arguments);

 private:
  /// What one replica has done to a sequence.
  struct Share {
    std::size_t edits = 0;
    std::int64_t growth = 0;
  };

  struct Sequence {
    std::vector<Share> by_replica;
    std::int64_t cursor = -1;  // of the branch's last edit
    std::int64_t stride = 0;
  };

  /// The verbs and keys that lead to a sequence.
  using Name = std::pair<std::vector<std::string>, std::vector<Value>>;

  std::int64_t place(Sequence& sequence, std::int64_t last);

  Random random_;
  std::size_t typing_percent_;
  std::size_t meeting_percent_;
  std::size_t other_updates_ = 0;
  std::int64_t meeting_place_ = 0;
  std::vector<std::map<Name, Sequence>> by_branch_;
};

}  // namespace mrdt::detail
