#include "shorter_failure.hpp"

#include <cmath>

#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"

namespace mrdt::detail {
namespace {

/// For a subject of cost 1. The search takes a tenth of a check's budget at most.
constexpr double kCallsForOtherFailures = 500'000;
constexpr double kMostOtherFailures = 6;

/// Each family of the plan gets the same part of the calls, even one that was only a fallback.
std::vector<Portion> even_mix(const ModelSearch& search) {
  std::vector<Portion> mix;
  for (const Stage& stage : search.plan.stages) {
    if (stage.engine == Engine::random && stage.left_out.empty()) mix.push_back({bounds_of(search, stage)});
  }
  const double calls = kCallsForOtherFailures / search.target.subject->cost / static_cast<double>(mix.size());
  for (Portion& portion : mix) {
    portion.histories = 1 + static_cast<std::uint64_t>(calls / portion.bounds.family->calls_per_history);
  }
  return mix;
}

}  // namespace

Counterexample shortest_of_several(const ModelSearch& search, Counterexample shrunk, std::size_t fewest_steps) {
  const auto& [target, settings, plan, control, model, failed_at, failed_in] = search;
  if (settings.engine || control.shard.count > 1 || !is_tangled(shrunk, fewest_steps)) return shrunk;
  const std::vector<Portion> mix = even_mix(search);
  std::uint64_t end = 0;
  for (const Portion& portion : mix) end += portion.histories;
  end = std::min(end, settings.histories.value_or(end));
  const RunOptions options = plan.options.only_for(shrunk.symptom.property);
  const auto rank = [](const Counterexample& one) { return rank_of(one.symptom.property, one.length, one.model); };

  auto left = static_cast<std::size_t>(kMostOtherFailures / std::sqrt(target.subject->cost));
  try {
    for (std::uint64_t next = 0; left-- > 0 && is_tangled(shrunk, fewest_steps);) {
      const SearchResult other = random_search(target, options, mix, ~settings.seed, next, end, control);
      if (!other.failure || other.stable != true || other.failure->symptom.crash) break;
      next = other.next + 1;
      Counterexample also_shrunk = shrink_to_best_ranked(target, plan.options, model, *other.failure, fewest_steps);
      // One in a wider model would hide that the narrower one fails.
      if (also_shrunk.model <= shrunk.model && rank(also_shrunk) < rank(shrunk)) shrunk = std::move(also_shrunk);
    }
  } catch (const ProcessLost&) {
    return shrunk;  // that is another fault, which the author will meet once this one is mended
  } catch (const OutOfTime&) {
    return shrunk;
  }
  return shrunk;
}

}  // namespace mrdt::detail
