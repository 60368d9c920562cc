#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <utility>

#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Thrown in place of a call into the subject, once the thread's time limit has passed.
struct OutOfTime {};

/// While it lives, its thread starts no call into the subject after `end`. Of nested limits, the earliest counts.
class TimeLimit {
 public:
  explicit TimeLimit(std::optional<Clock::time_point> end)
      : outer_(std::exchange(current, std::min(current, end.value_or(kNever)))) {}
  TimeLimit(const TimeLimit&) = delete;
  TimeLimit& operator=(const TimeLimit&) = delete;
  ~TimeLimit() { current = outer_; }

  static void enforce() {
    if (const Clock::time_point end = earliest(); end != kNever && os::coarse_now() >= end) throw OutOfTime{};
  }
  [[nodiscard]] static bool leaves(Seconds time) { return earliest() == kNever || earliest() - Clock::now() >= time; }

  /// Sets a limit for every thread, from now on. A signal handler may call it.
  static void end_all_at(Clock::time_point end) { of_process = end; }

 private:
  static constexpr Clock::time_point kNever = Clock::time_point::max();

  static Clock::time_point earliest() { return std::min(current, of_process.load(std::memory_order_relaxed)); }

  static inline thread_local constinit Clock::time_point current = kNever;
  static inline constinit std::atomic<Clock::time_point> of_process = kNever;
  Clock::time_point outer_;
};

/// The parts of the time that a check was given. Each is absent if it was given none.
class TimeBudget {
 public:
  TimeBudget(Clock::time_point start, std::optional<double> seconds) : start_(start), seconds_(seconds) {}

  /// Timing and auditing a subject must leave most of the time to the search.
  [[nodiscard]] std::optional<Clock::time_point> end_of_preparing() const { return after(0.25, 0); }
  [[nodiscard]] std::optional<Clock::time_point> end_of_search() const { return after(1, 0); }
  /// A failure that is found at the last moment still gets a little time to be confirmed, shrunk and explained.
  [[nodiscard]] std::optional<Clock::time_point> end_of_report() const { return after(1, 0.75); }

 private:
  [[nodiscard]] std::optional<Clock::time_point> after(double share, double extra) const {
    // Settings outside this range are refused later.
    if (!seconds_ || !(*seconds_ > 0 && *seconds_ <= 1e9)) return std::nullopt;
    return start_ + std::chrono::duration_cast<Clock::duration>(Seconds(*seconds_ * share + extra));
  }

  Clock::time_point start_;
  std::optional<double> seconds_;
};

/// What the work gives, or `otherwise` if it ran out of time.
template <class Work, class Result>
Result if_in_time(Work work, Result otherwise) {
  try {
    return work();
  } catch (const OutOfTime&) {
    return otherwise;
  }
}

}  // namespace mrdt::detail
