#include "validate.hpp"

#include <cmath>

#include "mrdt/detail/exhaustive/forecast.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

// Days of work for one core, on the quickest subject.
constexpr double kMostHistoriesPerShard = 1e12;
constexpr double kMostSeconds = 1e9;
constexpr std::size_t kMostJobs = 1024;
constexpr std::size_t kMostValues = 64;
constexpr std::uint64_t kMostShards = 1'000'000;

void require(bool condition, const std::string& complaint) {
  if (!condition) throw Error(complaint);
}

std::string roughly(double count) {
  if (count > 1e18) return "more than 10^18";
  const double unit = std::pow(10.0, std::max(std::floor(std::log10(std::max(count, 1.0))) - 1, 0.0));
  return "about " + grouped(static_cast<std::uint64_t>(std::round(count / unit) * unit));
}

}  // namespace

void validate(const Settings& settings, const Shard& shard) {
  Bounds{.steps = settings.steps.value_or(1), .branches = settings.branches.value_or(1)}.validate();
  require(settings.histories != std::uint64_t{0}, "histories must be at least 1");
  require(!settings.seconds || (*settings.seconds > 0 && *settings.seconds <= kMostSeconds),
          "the time must be a number of seconds above 0, and at most a billion");
  require(settings.call_timeout > 0 && settings.call_timeout <= kMostSeconds,
          "the call timeout must be a number of seconds above 0, and at most a billion");
  require(settings.jobs >= 1 && settings.jobs <= kMostJobs, "jobs must be from 1 to " + grouped(kMostJobs));
  require(!settings.values || (*settings.values >= 1 && *settings.values <= kMostValues),
          "values must be from 1 to " + grouped(kMostValues));
  require(shard.index >= 1 && shard.index <= shard.count && shard.count <= kMostShards,
          "a shard is I/N, with I from 1 to N and N at most " + grouped(kMostShards));
  require(settings.engine != Engine::exhaustive || !settings.histories,
          "the exhaustive engine runs every history up to its bound, so it takes steps and not a number of histories");
  require(settings.engine != Engine::random || (!settings.values && settings.reduce),
          "values and the reduction belong to the exhaustive engine, not to the random one");
  const bool asks_for_closure = settings.engine == Engine::closure || settings.updates;
  require(!settings.updates || (*settings.updates >= 1 && *settings.updates <= kMaxClosureUpdates),
          "updates must be from 1 to " + grouped(kMaxClosureUpdates));
  require(!settings.updates || settings.engine.value_or(Engine::closure) == Engine::closure,
          "a number of updates belongs to the closure engine");
  require(settings.engine != Engine::closure || (!settings.steps && !settings.histories && settings.reduce),
          "the closure engine takes a number of updates, and no steps, histories or reduction");
  require(!asks_for_closure || (settings.model == Model::criss_cross && !settings.fast_forward),
          "the closure engine covers every merge at once, so it takes no narrower model and no fast-forward");
}

void require_reachable_steps(const Space& space, std::size_t letters, const Settings& settings, const Shard& shard) {
  const std::size_t steps = *settings.steps;
  const double most = kMostHistoriesPerShard * static_cast<double>(shard.count);
  if (steps <= kMaxOutlineSteps && Forecast(space, letters).histories_up_to(steps) < most / 1'000) return;
  const Forecast forecast(space, letters, Forecast::Effort::close);
  const bool too_many = forecast.histories_up_to(steps) > most;
  require(too_many || steps <= kMaxOutlineSteps,
          "an exhaustive search goes to at most " + counted(kMaxOutlineSteps, "step", "steps"));
  if (!too_many || settings.seconds) return;
  std::vector<std::vector<std::string>> rows;
  for (const auto& [histories, effort] : {std::pair(1e7, "seconds"), {1e9, "minutes"}, {most, "hours or days"}}) {
    const std::size_t within = forecast.steps_within(histories);
    rows.push_back(
        {counted(within, "step", "steps"), roughly(forecast.histories_up_to(within)) + " histories", effort});
  }
  throw Error("an exhaustive search to " + counted(steps, "step", "steps") + " would run " +
              roughly(forecast.histories_up_to(steps)) + " histories. For a quick subject, these are feasible:\n" +
              table(rows, "  ") + "Or give --time, and it reports how far it came.");
}

void require_reachable_updates(const Target& target, const ClosureSpace& space, const Settings& settings,
                               const Shard& shard) {
  const std::size_t most = updates_within(target, space, kMostHistoriesPerShard * static_cast<double>(shard.count));
  if (!settings.updates || settings.seconds || *settings.updates <= most) return;
  throw Error("the closure engine would take months for " + counted(*settings.updates, "update", "updates") +
              ". For a quick subject, " + std::to_string(updates_within(target, space, 1e7)) + " take seconds and " +
              std::to_string(most) + " take days. Or give --time, and it reports how far it came.");
}

}  // namespace mrdt::detail
