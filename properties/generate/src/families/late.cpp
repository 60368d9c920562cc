// A replica that gets updates out of order must hold each back until it has what that one needs. Faults in that
// bookkeeping take several updates that depend on each other, and one unlucky order. So here a few writers make such
// updates once, and each *late* replica then receives all of them in an order of its own.

#include <algorithm>
#include <numeric>

#include "arguments.hpp"
#include "draft.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kFewestLateUpdates = 5;
constexpr std::size_t kMostLateUpdates = 16;

/// The times of so many updates: in order, in order but for one that comes last, or shuffled.
std::vector<std::size_t> order_of_arrival(std::size_t updates, Random& random) {
  std::vector<std::size_t> times(updates);
  std::iota(times.begin(), times.end(), 1);
  if (updates == 0 || random.percent(10)) return times;
  if (random.percent(30)) {
    const auto held_back = times.begin() + static_cast<std::ptrdiff_t>(random.below(updates));
    std::rotate(held_back, held_back + 1, times.end());
    return times;
  }
  for (std::size_t left = updates; left > 1; --left) std::swap(times[left - 1], times[random.below(left)]);
  return times;
}

History late_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t /*seed*/, Random& random) {
  const std::size_t writers = std::clamp<std::size_t>(bounds.branches - 1, 1, random.one_of({2, 2, 3, 3, 4}));
  // Under a low bound on steps, there must still be room to sync each update and to receive it.
  const std::size_t updates =
      std::clamp<std::size_t>(bounds.steps / 4, 1, random.between(kFewestLateUpdates, kMostLateUpdates));
  const std::size_t late = std::clamp<std::size_t>(bounds.steps / (updates + 1), 3, 8) - 2;
  const std::size_t sync_percent = random.one_of({50, 90, 100});
  const std::vector<const Shape*> shapes = some_updates(vocabulary, random);
  ArgumentSource arguments(random, updates, bounds.distinct_values);
  arguments.keep_to_elements(random.between(1, 3));
  Draft draft(bounds.model, bounds.fast_forward, arguments, updates * (late + 2));

  draft.fork_up_to(std::min(writers + late, bounds.branches));
  const auto any_writer = [&] { return static_cast<Replica>(random.below(writers)); };
  Replica latest = 0;
  for (std::size_t left = shapes.empty() ? 0 : updates; left > 0; --left) {
    const Replica writer = any_writer();
    if (random.percent(sync_percent)) draft.merge_if_allowed(writer, random.percent(85) ? latest : any_writer());
    draft.update(latest = writer, *random.pick(shapes));
  }
  // One writer gets every update by syncing, for the late replicas to be compared with.
  for (Replica other = 0; other < writers; ++other) draft.merge_if_allowed(latest, other);
  for (auto replica = static_cast<Replica>(writers); replica < draft.graph().branches(); ++replica) {
    for (const std::size_t time : order_of_arrival(draft.graph().updates().size(), random)) {
      draft.add(Step::receive(replica, time));
    }
  }
  return std::move(draft).finish(bounds.steps);
}

double share_of_late(const SubjectKind& subject) { return subject.vocabulary.replicas.receives ? 0.4 : 0; }

}  // namespace

extern const Family kLate{.name = "late",
                          .make = late_history,
                          .calls_per_history = 200,
                          .share = share_of_late,
                          .fewest_branches = 2,
                          .description = "had late replicas, which receive all updates in some order",
                          .only_goes_forward = true,
                          .percent_with_replica_steps = 25};

}  // namespace mrdt::detail
