#include "first_audit.hpp"

#include <cmath>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/run/plan_follower.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kStepsOfSample = 12;
constexpr double kHistoriesOfSample = 8;
/// A dearer subject gets fewer histories in proportion. Each runs several times, and could take it a minute.
constexpr double kHighestCostForWholeSample = 2'000;

void keep_to_alphabet(History& history, const Alphabet& alphabet, Random random) {
  std::erase_if(history, [](const Step& step) { return !step.counts(); });
  std::size_t time = 0;
  for (Step& step : history) {
    if (step.makes_event()) step.call = random.pick(alphabet.at(++time)).call;
  }
}

}  // namespace

std::optional<Misbehaviour> first_audit(const Target& target, const Settings& settings, const Plan& plan,
                                        std::optional<Death>& crashed) {
  const Scope& scope = plan.scope;
  // A bound on updates is one on steps here, since all may be updates.
  const std::optional<std::size_t> steps = scope.random       ? scope.random->steps
                                           : scope.exhaustive ? scope.exhaustive->steps
                                                              : scope.closure->deep.updates;
  const std::size_t branches = scope.random       ? scope.random->branches
                               : scope.exhaustive ? scope.exhaustive->branches
                                                  : scope.closure->replicas;
  const Bounds bounds{settings.model, std::clamp<std::size_t>(steps.value_or(kStepsOfSample), 1, kStepsOfSample),
                      branches, settings.fast_forward, target.distinct_values()};
  std::optional<Alphabet> alphabet;
  if (!scope.random) alphabet.emplace(target, Alphabet::Width{settings.values});

  std::optional<Misbehaviour> found;
  const auto histories = static_cast<std::uint64_t>(
      std::ceil(kHistoriesOfSample * std::min(kHighestCostForWholeSample / target.subject->cost, 1.0)));
  for (std::uint64_t seed = 0; seed < histories && !found && !crashed; ++seed) {
    History history = generate(target.vocabulary(), bounds, seed);
    if (alphabet) keep_to_alphabet(history, *alphabet, Random(seed));
    const auto sample = [&] { return as_taken(target, history, bounds.fast_forward); };
    found = audit(target, if_in_time(sample, History{}), bounds.fast_forward, &crashed);
  }
  return found;
}

}  // namespace mrdt::detail
