#include "screen.hpp"

#include <utility>

#include "mrdt/detail/run/lanes.hpp"

namespace mrdt::detail {

std::vector<bool> Screen::passes(const std::vector<const History*>& histories) {
  std::vector<bool> passed(histories.size(), false);
  if (lanes() == 1 || histories.size() <= 1) return passed;
  std::size_t next = 0;
  try {
    run_in_lanes(std::min(lanes(), histories.size()), [&](std::size_t lane) {
      std::unique_ptr<Runner>& runner = runners_[lane];
      if (!runner) runner = std::make_unique<Runner>(target_, options_);
      while (next < histories.size()) {
        const std::size_t index = next++;
        if (histories[index] != nullptr) passed[index] = !runner->run(*histories[index]);
      }
    });
  } catch (const ProcessLost&) {
    // Only a run by itself shows which candidate ended the process. Others may do the same, so the screen closes.
    runners_.clear();
    runners_.resize(1);
    passed.assign(histories.size(), false);
  }
  return passed;
}

}  // namespace mrdt::detail
