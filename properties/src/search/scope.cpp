#include "search/scope.hpp"

#include <cmath>

#include "exhaustive/alphabet.hpp"
#include "exhaustive/exhaustive_search.hpp"
#include "exhaustive/forecast.hpp"
#include "mrdt/detail/generator.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/error.hpp"
#include "report/conclude.hpp"
#include "search/values.hpp"

namespace mrdt::detail {
namespace {

constexpr double kRandomHistories = 10'000;
// Versions that disagree are rarer than a wrong answer, so however slow the subject is, fewer would say little.
constexpr double kFewestHistoriesToCompare = 1'000;
// One long history could take a slow subject as long as all the others.
constexpr double kSlowestForLongHistories = 0.05;
constexpr std::size_t kStepsWhenSlow = 40;
// Each version of a history costs many calls, and each of those a round trip to another process.
constexpr std::size_t kStepsWhenWaiting = 16;
constexpr double kShareWhenWaiting = 0.4;
constexpr std::size_t kExhaustiveBranches = 3;
// The default bound is the greatest with at most so many histories: a fraction of a second's worth, or a few seconds'.
constexpr double kExhaustiveBeforeRandom = 400'000;
constexpr double kExhaustiveAlone = 5'000'000;
// Histories that are run from their start take longer.
constexpr double kShareOfWholeHistories = 0.25;
// Days of work for one core, on the quickest subject.
constexpr double kMostHistoriesPerShard = 1e12;

constexpr double kMostSeconds = 1e9;
constexpr std::size_t kMostJobs = 1024;
constexpr std::size_t kMostValues = 64;
constexpr std::uint64_t kMostShards = 1'000'000;

void require(bool condition, const std::string& complaint) {
  if (!condition) throw Error(complaint);
}

/// Whether the answers of another process decide which call comes next, so that no call can be sent ahead.
bool waits_for_each_reply(const Target& target, const Checks& checks) {
  return target.subject->is_remote() &&
         (checks.linearizable || (target.has_answering_update() && !target.determines_answers()));
}

double pace_of(const Target& target, const Checks& checks) {
  return target.subject->pace * (waits_for_each_reply(target, checks) ? kShareWhenWaiting : 1);
}

std::string roughly(double count) {
  if (count > 1e18) return "more than 10^18";
  const double unit = std::pow(10.0, std::max(std::floor(std::log10(std::max(count, 1.0))) - 1, 0.0));
  return "about " + grouped(static_cast<std::uint64_t>(std::round(count / unit) * unit));
}

void require_feasible(const Space& space, std::size_t letters, std::size_t steps, bool has_time_limit,
                      const Shard& shard) {
  const double most = kMostHistoriesPerShard * static_cast<double>(shard.count);
  if (steps <= kMaxOutlineSteps && Forecast(space, letters).histories_up_to(steps) < most / 1'000) return;
  const Forecast forecast(space, letters, Forecast::Effort::close);
  const bool too_many = forecast.histories_up_to(steps) > most;
  require(too_many || steps <= kMaxOutlineSteps,
          "an exhaustive search goes to at most " + counted(kMaxOutlineSteps, "step", "steps"));
  if (!too_many || has_time_limit) return;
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

/// Updates with more arguments leave more to probe, so they get fewer histories.
std::size_t default_steps(const Target& target, const Space& space, std::size_t letters, double histories) {
  return Forecast(space, letters).steps_within(histories / static_cast<double>(target.vocabulary().most_parameters()));
}

std::optional<ExhaustiveScope> exhaustive_scope(const Target& target, const Checks& checks, const Settings& settings,
                                                const Shard& shard) {
  if (settings.engine == Engine::random) return std::nullopt;
  if (const std::optional<std::string> obstacle = Alphabet::obstacle(target, settings.values)) {
    require(!settings.engine && !settings.values, *obstacle);
    return std::nullopt;
  }
  const std::size_t letters = Alphabet::size_for(target, settings.values);
  const std::size_t branches = settings.branches.value_or(kExhaustiveBranches);
  const Space space = space_of(target, checks, {settings.model, branches, settings.values, settings.reduce});
  std::optional<std::size_t> steps = settings.steps;
  const double share = pace_of(target, checks) * (needs_whole_histories(target, checks) ? kShareOfWholeHistories : 1);
  if (!settings.engine) {
    steps = std::min(default_steps(target, space, letters, share * kExhaustiveBeforeRandom), steps.value_or(kMaxSteps));
  } else if (steps) {
    require_feasible(space, letters, *steps, settings.seconds.has_value(), shard);
  } else if (!settings.seconds) {
    steps = default_steps(target, space, letters, share * kExhaustiveAlone);
  }
  return ExhaustiveScope{.steps = steps,
                         .branches = branches,
                         .updates = Alphabet::describe(target, settings.values),
                         .reduced = space.reduce,
                         .ignores_replicas = space.ignores.replicas,
                         .ignores_time_gaps = space.ignores.time_gaps,
                         .samples_probes = Alphabet(target, settings.values).samples_probes()};
}

std::optional<RandomScope> random_scope(const Target& target, const Checks& checks, const Settings& settings) {
  if (settings.engine == Engine::exhaustive) return std::nullopt;
  const double pace = pace_of(target, checks);
  const std::size_t steps = waits_for_each_reply(target, checks) ? kStepsWhenWaiting
                            : pace < kSlowestForLongHistories    ? kStepsWhenSlow
                                                                 : kDefaultSteps;
  const double fewest = target.determines_answers() ? 0 : kFewestHistoriesToCompare;
  const auto histories = static_cast<std::uint64_t>(std::round(std::max(pace * kRandomHistories, fewest)));
  return RandomScope{settings.seed, settings.histories || settings.seconds ? settings.histories : histories,
                     settings.steps.value_or(steps), settings.branches.value_or(kDefaultBranches)};
}

/// Whether some update returns null on the initial state. One that never does, such as a ticket, owes no such answer.
bool can_answer_null(const Target& target) {
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update || target.form(shape) == AnswerForm::none) continue;
    std::vector<Value> arguments;
    for (const Parameter& parameter : shape.parameters) arguments.push_back(simple_value(parameter, 0));
    const CallPtr call = make_call(shape, std::move(arguments));
    const std::unique_ptr<States> states = target.subject->start();
    Machine machine(*states, false);
    const auto answers_null = [&] {
      machine.start();
      return machine.take(Step::calling(0, call)).is_null();
    };
    try {
      preview(*states, answers_null);
      if (answers_null()) return true;
    } catch (const Crash&) {
      return false;  // the search reports it
    } catch (const OutOfTime&) {
      return false;
    }
  }
  return false;
}

std::vector<Situation> situations_of(const Target& target) {
  std::vector<Situation> possible(kSituations.begin(), kSituations.end());
  if (!target.vocabulary().has_updates()) std::erase(possible, Situation::concurrent_updates);
  if (!can_answer_null(target)) std::erase(possible, Situation::empty_answer);
  return possible;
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
}

Scope scope_of(const Target& target, const Checks& checks, const Settings& settings, const Shard& shard) {
  validate(settings, shard);
  require_checkable(target, checks);
  return {.model = settings.model,
          .fast_forward = settings.fast_forward,
          .properties = properties_checked(target, checks),
          .situations = situations_of(target),
          .exhaustive = exhaustive_scope(target, checks, settings, shard),
          .random = random_scope(target, checks, settings)};
}

}  // namespace mrdt::detail
