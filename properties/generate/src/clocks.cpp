#include "clocks.hpp"

#include <algorithm>

namespace mrdt::detail {

/// Each replica's clock is off by an amount of its own, and is now and then set anew. A coarse clock makes ties.
void skew_clocks(History& history, Random& random) {
  const auto tick = static_cast<Time>(random.one_of({1, 1, 1, 2, 4, 1000}));
  const std::size_t wrong_percent = random.one_of({0, 30, 60, 100});
  const std::size_t reset_percent = random.one_of({0, 10, 40});
  const auto draw_offset = [&]() -> Time {
    if (!random.percent(wrong_percent)) return 0;
    const auto amount = static_cast<Time>(random.one_of({1, 1, 2, 3, 8, 100}));
    return random.percent(50) ? amount : -amount;
  };
  std::vector<Time> offsets(branches_of(history));
  std::generate(offsets.begin(), offsets.end(), draw_offset);
  Time latest = 0;
  for (Step& step : history) {
    latest += step.makes_event() ? 1 : 0;
    if (!step.reads_clock()) continue;
    if (random.percent(reset_percent)) offsets[step.branch] = draw_offset();
    const Time clock = std::max<Time>((latest + offsets[step.branch]) / tick * tick, 1);
    if (clock != step.clock_at(latest)) step.clock = clock;
  }
}

}  // namespace mrdt::detail
