#pragma once

#include <cstddef>
#include <vector>

#include "mrdt/detail/history.hpp"
#include "mrdt/detail/target.hpp"

namespace mrdt::detail {

/// The calls with which versions are observed: every operation that answers, with the arguments that the history's
/// updates use, and some that they do not. Where those are too many, each version gets the next few in turn.
class Probes {
 public:
  Probes(const Target& target, std::size_t most_per_shape);

  void choose_for(const History& history) { choose(history, false); }
  /// Enough for any history that is made of some of these updates.
  void choose_for_any_of(const History& updates) { choose(updates, true); }

  /// At most `most` calls of each shape. Good until the next call.
  const std::vector<CallPtr>& next(std::size_t most);
  [[nodiscard]] bool all_fit_in(std::size_t most) const { return largest_ <= most; }
  /// Whether some shape has more combinations of arguments than were chosen.
  [[nodiscard]] bool is_sample() const { return is_sample_; }

 private:
  void choose(const History& history, bool for_any_part);

  std::size_t most_per_shape_;
  std::vector<const Shape*> shapes_;
  std::vector<std::vector<CallPtr>> by_shape_;
  std::vector<CallPtr> all_;
  std::vector<CallPtr> window_;
  std::size_t largest_ = 0;
  std::size_t turn_ = 0;
  bool is_sample_ = false;
};

}  // namespace mrdt::detail
