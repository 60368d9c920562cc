#pragma once

#include <array>
#include <cstddef>

#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/run/time_limit.hpp"

namespace mrdt::detail {

/// Shares a fuzzer's time among the lengths of its inputs.
///
/// Some faults need a long history. But for an application's type, a history's cost grows with the square of its length
/// or faster, so long ones would take all of the time. No fixed mix suits both that and a counter. Each length
/// therefore gets a fixed share of the time, which buys as many inputs as the subject allows.
class Lengths {
 public:
  /// The most steps of the next input, given the time that the previous one took.
  std::size_t next(Clock::duration previous_took) {
    spent_[rank_] += previous_took;
    // Each length gets half of the time of the one before, since most faults are short.
    rank_ = 0;
    while (rank_ + 1 < spent_.size() && 2 * spent_[rank_ + 1] < spent_[rank_]) ++rank_;
    return kShortest << rank_;
  }

 private:
  static constexpr std::size_t kShortest = 8;
  static constexpr std::size_t kRanks = 7;
  static_assert(kShortest << (kRanks - 1) == kMaxEncodedSteps);

  std::array<Clock::duration, kRanks> spent_{};
  std::size_t rank_ = 0;
};

}  // namespace mrdt::detail
