#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/run/executor.hpp"
#include "mrdt/oracle/detail/cut.hpp"

namespace mrdt::detail {

/// Every order is tried for a version with at most so many events.
inline constexpr std::size_t kMostEventsAlwaysDecided = 7;

/// Looks for an order of a version's events that, run through the subject's own `apply`, answers as the version does.
/// An event must come after those that it sees, unless they commute.
class Linearizer {
 public:
  /// A probe that the version and the events in time order answer differently.
  struct Mismatch {
    CallPtr call;
    std::size_t repeats = 0;
    Value in_time_order;
    Value actual;
  };

  explicit Linearizer(const Target& target) : own_(target) {}

  void restart();
  /// Must be told of each step before its version is judged. `seen` is what an update sees.
  void follow(const Step& step, const oracle::detail::Cut& seen);
  /// Gives nothing if it finds an order, or if it gives up. Only the calls on `executor` may throw `Crash`.
  std::optional<Mismatch> find_order(Replica branch, Executor& executor, Slot slot, std::span<const CallPtr> probes);
  /// Whether it gave up on some version of this history.
  [[nodiscard]] bool gave_up() const { return gave_up_; }

 private:
  /// Positions in `events_`.
  using Order = std::vector<std::size_t>;
  /// By probe, and then by repeat.
  using Answers = std::vector<std::vector<Value>>;
  /// `after[x][y]`: event x must come after event y.
  using Constraints = std::vector<std::vector<bool>>;
  struct OutOfEffort {};

  struct Event {
    CallPtr call;
    Context at;
    oracle::detail::Cut seen;
  };

  [[nodiscard]] std::vector<Value> answers_to(const Call& probe, Executor& executor, Slot slot) const;
  [[nodiscard]] Answers answers_of(Executor& executor, Slot slot) const;
  bool answers_alike(Slot slot);
  std::optional<Value> apply(Slot to, Slot from, std::size_t event);
  bool fits(const Order& order);
  bool search(const Order& events, Order& found);
  bool extend(const Order& events, const Constraints& after, std::vector<bool>& placed, Order& order);
  bool commute(const Order& events, std::size_t one, std::size_t other);
  Mismatch mismatch(const Order& by_time);

  Executor own_;  // for the orders that are tried
  std::vector<Event> events_;
  std::vector<std::vector<Order>> guesses_;  // by branch: the orders to try first
  bool gave_up_ = false;

  Replica branch_ = 0;
  std::span<const CallPtr> probes_;
  Answers wanted_;
  std::size_t effort_left_ = 0;
};

}  // namespace mrdt::detail
