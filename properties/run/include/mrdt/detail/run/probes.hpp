#pragma once

#include <cstddef>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// The engines and the probes try every value of an author's domain that has no more than this.
inline constexpr std::size_t kLargestWholeDomain = 4;

/// The calls with which versions are observed: every query, and every update that answers, with the arguments that the
/// history's updates use, and some that they do not. Where those are too many, each version gets the next few in turn.
class Probes {
 public:
  /// Probes whose arguments must be fitted to each state are left out, unless `with_fitted`.
  Probes(const Target& target, std::size_t most_per_shape, bool with_fitted = false);

  /// Keeps only the queries without arguments, if there are any.
  void keep_bare_queries();

  /// With `for_any_part`, it chooses enough probes for any history that is made of some of these updates.
  void choose_for(const History& history, bool for_any_part = false);

  /// At most `most` calls of each shape. The result is valid until this is called again.
  const std::vector<CallPtr>& next(std::size_t most);
  [[nodiscard]] bool all_fit_in(std::size_t most) const { return largest_ <= most; }
  /// Whether some shape has more combinations of arguments than were chosen.
  [[nodiscard]] bool is_sample() const { return is_sample_; }

 private:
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
