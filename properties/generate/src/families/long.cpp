// Some faults need a large state or a long past: a full block, a compaction, a counter that takes a second byte. A slow
// subject's plain histories are too short for that. In a *long* history a few replicas edit and sync for hundreds of
// steps, as in the loop that an author would write.

#include <algorithm>

#include "arguments.hpp"
#include "draft.hpp"

namespace mrdt::detail {
namespace {

History long_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t /*seed*/, Random& random) {
  const std::size_t replicas = std::min(random.one_of({2, 3, 3, 3, 4}), bounds.branches);
  const std::size_t length = std::max<std::size_t>(bounds.steps / random.one_of({1, 2, 4, 4, 8, 8}), 1);
  const std::size_t sync_percent = random.one_of({3, 15, 30, 50});
  const std::size_t stay_percent = random.one_of({0, 50, 90});
  const std::size_t steps_apart = random.one_of({12, 30, length});
  const std::vector<const Shape*> shapes = some_updates(vocabulary, random);
  ArgumentSource arguments(random, length, bounds.distinct_values);
  if (random.percent(80)) arguments.keep_to_elements(random.between(1, 4));
  Draft draft(bounds.model, bounds.fast_forward, arguments, length);

  draft.fork_up_to(replicas);
  const auto any_replica = [&] { return static_cast<Replica>(random.below(replicas)); };
  Replica writer = 0;
  for (std::size_t step = 1; step <= length && draft.history().size() + 2 * replicas < length; ++step) {
    if (!random.percent(stay_percent)) writer = any_replica();
    if (step % steps_apart == 0) {
      // Without a specification, a fault shows only between replicas that have the same events.
      draft.sync_all(any_replica(), replicas);
    } else if (shapes.empty() || random.percent(sync_percent)) {
      const Replica into = any_replica();
      draft.merge_if_allowed(into, any_replica());
    } else {
      draft.update(writer, *random.pick(shapes));
    }
  }
  draft.sync_all(any_replica(), replicas);
  return std::move(draft).finish(bounds.steps);
}

double share_of_long(const SubjectKind& subject) { return subject.is_slow ? 0.2 : 0; }

}  // namespace

extern const Family kLong{.name = "long",
                          .make = long_history,
                          .calls_per_history = 700,
                          .share = share_of_long,
                          .fewest_branches = 2,
                          .description = "had a few replicas that keep editing and syncing",
                          .only_goes_forward = true,
                          .percent_with_replica_steps = 60};

}  // namespace mrdt::detail
