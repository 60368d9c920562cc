#pragma once

// A subject in another process is slow if each call waits for its reply. So one thread runs several pieces of work side
// by side, each in a *lane* with a stack of its own. A lane that has sent a request lets the others run, and they send
// theirs. The lanes take turns in a fixed order, so a run is repeatable, and what they share needs no lock.

#include <cstddef>
#include <functional>

#include "mrdt/detail/binding/subject.hpp"

namespace mrdt::detail {

/// The subject's process ended while several lanes used it, so nobody knows whose call is to blame. The work must be
/// done again in one lane.
class ProcessLost : public Unusable {
 public:
  explicit ProcessLost(const Crash& crash) : Unusable("the subject " + crash.what), cause(crash.what) {}
  std::string cause;
};

/// Which of a search's jobs this thread does. A job keeps its subjects from one thread to the next.
inline thread_local constinit std::size_t job_of_thread = 0;

/// Calls `work` once in each lane, and returns when all have ended. It then throws the first exception, if any did.
void run_in_lanes(std::size_t lanes, const std::function<void(std::size_t lane)>& work);

/// Gives each other lane a turn. Outside `run_in_lanes`, it does nothing.
void let_other_lanes_run();

bool is_in_lanes();

/// Calls `work(item)` for each item, in so many lanes. After an exception, no further item is begun.
template <class Items, class Work>
void for_each_in_lanes(std::size_t lanes, Items& items, Work work) {
  auto next = items.begin();
  const auto take_items = [&](std::size_t /*lane*/) {
    try {
      while (next != items.end()) work(*next++);
    } catch (...) {
      next = items.end();
      throw;
    }
  };
  lanes <= 1 ? take_items(0) : run_in_lanes(lanes, std::cref(take_items));
}

}  // namespace mrdt::detail
