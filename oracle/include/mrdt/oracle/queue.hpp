#pragma once

#include <optional>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/queue.hpp"

namespace mrdt::oracle {

template <class V>
struct Queue : detail::BuiltIn<Queue<V>> {
  using Signature = queue::Signature<V>;
  static constexpr auto name = "queue";
  static constexpr bool orders_by_time = true;

  // The earliest enqueue that no visible dequeue took, or null.
  static std::optional<V> answer(queue::Dequeue, const Events& events) {
    if (const auto enqueue = waiting(events).earliest()) return (*enqueue)->value;
    return std::nullopt;
  }

  /// The enqueues that no dequeue took. `split` applies, since an enqueue is taken only after those that it sees.
  static Selection<queue::Enqueue<V>> waiting(const Events& events) {
    const auto taken = [&](Event enqueue) { return !events.where<&time_taken>(enqueue.time()).empty(); };
    return events.all<queue::Enqueue<V>>().split(taken).second;
  }

 private:
  // Values may repeat, so a dequeue's answer does not tell which enqueue it took. Its past does.
  static Time time_taken(EventOf<queue::Dequeue> dequeue) {
    const auto enqueue = waiting(dequeue.past()).earliest();
    return enqueue ? enqueue->time() : 0;
  }
};

/// The paper's four axioms, on distinct values. They allow any order among concurrent enqueues, and even a dequeue that
/// never removes. Earlier dequeues have met them, so only the instances that involve the new one are checked.
template <class V>
struct QueueAxioms : detail::BuiltIn<QueueAxioms<V>> {
  using Signature = queue::Signature<V>;
  static constexpr auto name = "queue-axioms";
  static constexpr bool distinct_values = true;

  static bool allows(queue::Dequeue, const Value& answer, const Events& events) {
    // By FIFO1, an enqueue is matched only if those that it sees are.
    const auto [matched, unmatched] = events.all<Enqueue>().split(
        [&](EventOf<Enqueue> enqueue) { return !events.where<&returned>(enqueued(enqueue)).empty(); });
    if (answer.is_null()) return unmatched.empty();  // Empty

    const auto source = events.where<&enqueued>(answer);
    const bool add_rem = !source.empty();
    const bool fifo1 = unmatched.unseen_by(source).size() == unmatched.size();
    const bool fifo2 = source.unseen_by(matched).size() == source.size();
    return add_rem && fifo1 && fifo2;
  }

 private:
  using Enqueue = queue::Enqueue<V>;

  static Value enqueued(EventOf<Enqueue> enqueue) { return Value::of(enqueue->value); }
  static Value returned(EventOf<queue::Dequeue> dequeue) { return dequeue.answer(); }
};

}  // namespace mrdt::oracle
