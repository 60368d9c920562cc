#include "mrdt/detail/run/lanes.hpp"

#include <ucontext.h>
#include <deque>
#include <exception>
#include <memory>
#include <utility>

#if defined(__SANITIZE_ADDRESS__)
#define MRDT_SANITIZES_ADDRESSES
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define MRDT_SANITIZES_ADDRESSES
#endif
#endif
#ifdef MRDT_SANITIZES_ADDRESSES
#include <sanitizer/common_interface_defs.h>
#endif

namespace mrdt::detail {
namespace {

// Enough for an answer of the greatest depth. Only the pages that are used take memory.
constexpr std::size_t kBytesOfStack = std::size_t{4} << 20U;

/// A stack, and the place at which its work goes on. AddressSanitizer must be told the extent of each stack.
struct Stack {
  ucontext_t registers{};
  const void* stack = nullptr;
  std::size_t stack_size = 0;
};

struct Lane : Stack {
  std::unique_ptr<char[]> memory{new char[kBytesOfStack]};
  /// Null once it has ended.
  std::function<void()> work;
};

/// The lanes of one thread. They are kept for its next work.
struct Lanes {
  Stack scheduler;
  std::deque<Lane> all;
  Lane* running = nullptr;
};
thread_local Lanes lanes_of_thread;

void arrive_from([[maybe_unused]] Stack& previous) {
#ifdef MRDT_SANITIZES_ADDRESSES
  __sanitizer_finish_switch_fiber(nullptr, &previous.stack, &previous.stack_size);
#endif
}

/// Returns when `to` jumps back. `swapcontext` would do the same, but AddressSanitizer prints a warning for it.
void jump(Stack& from, Stack& to) {
  volatile bool is_back = false;
  getcontext(&from.registers);
  if (is_back) return arrive_from(to);
  is_back = true;
#ifdef MRDT_SANITIZES_ADDRESSES
  void* frames_to_keep = nullptr;
  __sanitizer_start_switch_fiber(&frames_to_keep, to.stack, to.stack_size);
#endif
  setcontext(&to.registers);
}

void work_for_ever() {
  arrive_from(lanes_of_thread.scheduler);
  for (Lane& lane = *lanes_of_thread.running;; jump(lane, lanes_of_thread.scheduler)) {
    lane.work();
    lane.work = nullptr;
  }
}

void add_lane() {
  Lane& lane = lanes_of_thread.all.emplace_back();
  getcontext(&lane.registers);
  lane.stack = lane.registers.uc_stack.ss_sp = lane.memory.get();
  lane.stack_size = lane.registers.uc_stack.ss_size = kBytesOfStack;
  makecontext(&lane.registers, work_for_ever, 0);
}

}  // namespace

void run_in_lanes(std::size_t lanes, const std::function<void(std::size_t lane)>& work) {
  if (lanes == 1) return work(0);
  while (lanes_of_thread.all.size() < lanes) add_lane();
  std::exception_ptr first_exception;
  std::size_t unfinished = lanes;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    lanes_of_thread.all[lane].work = [&, lane] {
      try {
        work(lane);
      } catch (...) {
        if (!first_exception) first_exception = std::current_exception();
      }
      --unfinished;
    };
  }
  while (unfinished > 0) {
    for (Lane& lane : lanes_of_thread.all) {
      if (lane.work) jump(lanes_of_thread.scheduler, *(lanes_of_thread.running = &lane));
    }
  }
  lanes_of_thread.running = nullptr;
  if (first_exception) std::rethrow_exception(first_exception);
}

void let_other_lanes_run() {
  // A thread has one list of the exceptions that it is handling, so a lane keeps its turn while it handles one.
  if (!is_in_lanes() || std::uncaught_exceptions() > 0 || std::current_exception()) return;
  jump(*lanes_of_thread.running, lanes_of_thread.scheduler);
}

bool is_in_lanes() { return lanes_of_thread.running != nullptr; }

}  // namespace mrdt::detail
