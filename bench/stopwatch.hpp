#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <vector>

namespace mrdt::bench {

/// Times several runs, for the figures that a mean would hide.
class Stopwatch {
 public:
  template <class Action>
  void time(Action action) {
    const auto start = std::chrono::steady_clock::now();
    action();
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    sorted_.insert(std::upper_bound(sorted_.begin(), sorted_.end(), taken.count()), taken.count());
  }

  [[nodiscard]] double median_ms() const { return sorted_.at(sorted_.size() / 2); }
  [[nodiscard]] double worst_ms() const { return sorted_.at(sorted_.size() - 1); }

 private:
  std::vector<double> sorted_;
};

}  // namespace mrdt::bench
