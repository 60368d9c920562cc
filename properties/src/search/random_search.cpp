#include "search/random_search.hpp"

#include "search/random.hpp"

namespace mrdt::detail {
namespace {

// After a failure that users could not observe, how much longer to look for one that they could.
constexpr std::uint64_t kHistoriesForObservable = 1'000;

}  // namespace

SearchResult random_search(const Target& target, const Checks& checks, const Bounds& bounds, std::uint64_t seed,
                           const Budget& budget) {
  SearchResult result;
  Checks current = checks;
  Runner runner(target, current);
  const std::uint64_t stream = mix(seed, static_cast<std::uint64_t>(bounds.model));
  for (std::uint64_t end = budget.histories; result.histories < end;) {
    result.timed_out = budget.deadline && std::chrono::steady_clock::now() >= *budget.deadline;
    if (result.timed_out) break;
    const History history = generate(target.vocabulary(), bounds, mix(stream, result.histories++));
    while (std::optional<Counterexample> failure = runner.run(history)) {
      result.stable = reproduces(target, current, history, *failure);
      result.failure = std::move(failure);
      if (!result.stable || is_observable(result.failure->symptom.property)) return result;
      end = std::min(end, result.histories + kHistoriesForObservable);
      current = narrowed_to(Property::spec, checks);
      runner = Runner(target, current);
    }
  }
  return result;
}

}  // namespace mrdt::detail
