#include "mrdt/detail/exhaustive/forecast.hpp"

#include <algorithm>

namespace mrdt::detail {
namespace {

double histories_below(Walk& walk, double letters) {
  if (walk.is_complete()) return 1;
  double histories = 0;
  for (std::optional<OpenStep> move; (move = walk.push_next(move)); walk.pop()) {
    histories += (move->makes_event() && !move->is_tick ? letters : 1) * histories_below(walk, letters);
  }
  return histories;
}

}  // namespace

Forecast::Forecast(const Space& space, std::size_t letters, Effort effort) {
  const double most_outlines = effort == Effort::quick ? 1'000 : 20'000;
  for (double outlines = 0; outlines <= most_outlines && known_.size() < kMaxOutlineSteps;) {
    Walk walk(space, known_.size() + 1);
    outlines = histories_below(walk, 1);
    known_.push_back(histories_below(walk, static_cast<double>(letters)));
  }
}

void Forecast::learn(std::size_t steps, double histories) {
  if (steps == known_.size() + 1 && histories > 0) known_.push_back(histories);
}

double Forecast::histories_up_to(std::size_t steps) const {
  const double growth = known_.back() / std::max(known_[known_.size() - 2], 1.0);
  double total = 0;
  double of_length = 0;
  for (std::size_t length = 1; length <= steps; ++length) {
    of_length = length <= known_.size() ? known_[length - 1] : of_length * growth;
    total += of_length;
  }
  return total;
}

std::size_t Forecast::steps_within(double histories) const {
  std::size_t steps = 1;
  while (steps < kMaxOutlineSteps && histories_up_to(steps + 1) <= histories) ++steps;
  return steps;
}

}  // namespace mrdt::detail
