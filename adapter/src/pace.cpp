#include "pace.hpp"

#include "mrdt/detail/random/random_search.hpp"
#include "mrdt/detail/run/lanes.hpp"

namespace mrdt::detail {
namespace {

// The costs that a measurement can give. They are coarse, so that two runs seldom differ.
constexpr std::array kCosts{1.0, 2.0, 5.0, 10.0, 20.0, 33.0, 100.0, 200.0, 333.0, 1e3, 3e3, 1e4, 3e4, 1e5, 1e6};
constexpr double kUsualCost = 20;
constexpr double kHighestAssumedCost = 333;
constexpr double kHighestCostForLanes = 1e3;
// At a cost of 1, an adapter would give so many replies in a second.
constexpr double kRepliesPerSecond = 500'000;
constexpr std::chrono::milliseconds kTimeToMeasure(200);
constexpr std::size_t kStepsToMeasure = 16;
constexpr std::size_t kBranchesToMeasure = 3;  // the fewest that any engine has by default
constexpr std::size_t kLanes = 32;

double cost_in_lanes(const Target& target, const Bounds& bounds, const Processes& processes, std::size_t lanes,
                     std::optional<Death>& crashed) {
  const Clock::time_point start = Clock::now();
  const std::uint64_t replies_before = processes.replies;
  const SearchControl control{.deadline = start + kTimeToMeasure, .lanes = lanes};
  const RunOptions options{.fast_forward = bounds.fast_forward, .branches = bounds.branches};
  // A failure ends a search, but not the measurement.
  for (std::uint64_t seed = 0; !control.must_stop() && !processes.has_ended && TimeLimit::leaves({}); ++seed) {
    const auto failure = random_search(target, options, bounds, seed, 0, UINT64_MAX, control).failure;
    if (failure && failure->symptom.crash) crashed = {failure->symptom.crash->what, {failure->history}};
  }
  if (processes.has_ended) return kUsualCost;
  const double replies_at_cost_one = Seconds(Clock::now() - start).count() * kRepliesPerSecond;
  const auto replies = static_cast<double>(processes.replies - replies_before);
  return *std::find_if(kCosts.begin(), kCosts.end() - 1,
                       [&](double cost) { return cost * replies >= replies_at_cost_one; });
}

}  // namespace

/// An author who asks for very few histories has a slow subject, and the other stages must not take much longer.
double assumed_cost(std::optional<std::uint64_t> histories) {
  constexpr double kHistoriesOfUsualSubject = 100;
  const double times = histories ? kHistoriesOfUsualSubject / static_cast<double>(*histories) : 1;
  return std::clamp(times * kUsualCost, kUsualCost, kHighestAssumedCost);
}

/// A runtime that compiles as it goes is slow at first. So the first measurement only says how many lanes to use.
double measured_cost(const Target& target, const Settings& settings, const Processes& processes,
                     std::optional<Death>& crashed) {
  const Bounds bounds{settings.model,
                      std::clamp<std::size_t>(settings.steps.value_or(kStepsToMeasure), 1, kStepsToMeasure),
                      std::clamp<std::size_t>(settings.branches.value_or(kBranchesToMeasure), 1, kBranchesToMeasure),
                      settings.fast_forward && target.replicas().can_fast_forward(), target.distinct_values()};
  try {
    const std::size_t lanes = lanes_for(cost_in_lanes(target, bounds, processes, 1, crashed));
    return cost_in_lanes(target, bounds, processes, lanes, crashed);
  } catch (const ProcessLost& lost) {
    crashed = {lost.cause, {}};
    return kUsualCost;
  }
}

/// The slowest adapters gain nothing from lanes, and under a time limit they would finish none of their histories.
std::size_t lanes_for(double cost) { return cost > kHighestCostForLanes ? 1 : kLanes; }

}  // namespace mrdt::detail
