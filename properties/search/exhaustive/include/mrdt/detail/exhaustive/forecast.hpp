#pragma once

#include <cstddef>
#include <vector>

#include "mrdt/detail/exhaustive/walk.hpp"

namespace mrdt::detail {

/// About how many histories an exhaustive search runs. Short lengths are counted, and longer ones are estimated from
/// the last growth. It reads no clock, so every shard and every machine comes to the same default bound.
class Forecast {
 public:
  /// The quick one takes about a millisecond, and the close one some tens.
  enum class Effort { quick, close };

  Forecast(const Space& space, std::size_t letters, Effort effort = Effort::quick);

  /// Takes the true count, if this is the first length that was only estimated.
  void learn(std::size_t steps, double histories);

  /// Of all lengths from 1 to `steps`. It may be infinite.
  [[nodiscard]] double histories_up_to(std::size_t steps) const;
  /// The greatest length up to which there are at most so many histories, and at least 1.
  [[nodiscard]] std::size_t steps_within(double histories) const;

 private:
  std::vector<double> known_;  // by length, from 1
};

}  // namespace mrdt::detail
