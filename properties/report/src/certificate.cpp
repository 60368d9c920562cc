#include "mrdt/detail/report/certificate.hpp"

#include <algorithm>
#include "version.hpp"

namespace mrdt::detail {
namespace {

/// Whether random histories within the bounds can be expected to meet the situation. A finished exhaustive search has
/// met all that its own bound allows.
bool within_reach(Situation situation, Model model, const Scope& scope) {
  const auto reaches = [&](std::size_t steps, std::size_t branches) {
    return scope.random && scope.random->steps >= steps && scope.random->branches >= branches;
  };
  switch (situation) {
    case Situation::mixed_syncs:
    case Situation::upkeep:
    case Situation::filled_gap:
    case Situation::repeated_update:
    case Situation::settling:
    case Situation::skewed_clock:
    case Situation::concurrent_updates:
      // No bound excuses these: the subject declares the others, and without the last no merge had anything to
      // reconcile.
      return true;
    case Situation::repeated_merge:
      return reaches(3, 2);
    case Situation::virtual_base:
      return model == Model::criss_cross && reaches(10, 3);  // fewer steps leave almost no room for one
    case Situation::empty_answer:
      return reaches(1, 1);
    case Situation::same_events:
      break;
  }
  return reaches(4, 2);
}

}  // namespace

std::string tool_version() { return kToolVersion; }

void Certificate::add_failure(Model model, Property property, std::size_t length) {
  for (auto index = static_cast<std::size_t>(model); index < models.size(); ++index) {
    std::size_t& shortest = models[index].failures.try_emplace(property, length).first->second;
    shortest = std::min(shortest, length);
  }
}

std::vector<Model> Certificate::models_covered() const {
  return {kModels.begin(), kModels.begin() + std::ssize(models)};
}

Model Certificate::searched_for(Model model) const {
  auto index = static_cast<std::size_t>(model);
  while (index + 1 < models.size() && models[index + 1].evidence == models[index].evidence) ++index;
  return kModels.at(index);
}

std::vector<Situation> Certificate::unmet(Model model) const {
  std::vector<Situation> missed;
  if (shard.count > 1 || !of(model).failures.empty() || of(model).evidence.closes_over_rivals()) return missed;
  for (const Situation situation : scope.situations) {
    if (of(model).evidence.met(situation) == 0 && within_reach(situation, model, scope)) missed.push_back(situation);
  }
  return missed;
}

std::vector<std::string> Certificate::unused_ways(Model model) const {
  const std::vector<std::string> ways = scope.ways();
  std::vector<std::string> unused;
  for (std::size_t way = 0; shard.count == 1 && !of(model).evidence.closes_over_rivals() && way < ways.size(); ++way) {
    if (of(model).evidence.used(way) == 0) unused.push_back(ways[way]);
  }
  return unused;
}

std::vector<std::string> Certificate::never_ran(Model model) const {
  const bool is_whole = shard.count == 1 && of(model).failures.empty();
  return is_whole ? of(model).evidence.never_ran.in_any_engine : std::vector<std::string>{};
}

std::vector<std::string> Certificate::never_concurrent(Model model) const {
  const bool is_whole = shard.count == 1 && of(model).failures.empty();
  return is_whole ? of(model).evidence.never_ran.concurrently : std::vector<std::string>{};
}

Reach Certificate::missed_reach(Model model) const {
  if (shard.count > 1) return {};
  const Evidence& evidence = of(model).evidence;
  const auto if_above = [](auto least, auto reached) { return least > reached ? least : 0; };
  return {.histories = if_above(scope.least.histories, evidence.random.histories),
          .steps = if_above(scope.least.steps, evidence.exhaustive_steps.value_or(0)),
          .updates = if_above(scope.least.updates, evidence.closure_updates.value_or(0)),
          .starts = if_above(scope.least.starts, evidence.pairs.starts.size())};
}

bool Certificate::judged_nothing(Model model) const {
  const std::optional<Opinions>& opinions = of(model).evidence.opinions;
  return shard.count == 1 && opinions && opinions->with_concurrent_edits == 0;
}

std::vector<Property> Certificate::properties() const {
  std::vector<Property> all = scope.properties;
  for (const auto& [property, length] : of(scope.model).failures) {
    if (std::count(all.begin(), all.end(), property) == 0) all.push_back(property);
  }
  return all;
}

Verdict Certificate::verdict(Model model) const {
  if (!of(model).failures.empty()) return Verdict::fails;
  if (scope.closure && scope.closure->is_required && !of(scope.model).evidence.closure_obstacle.empty()) {
    return Verdict::inconclusive;
  }
  if (of(model).evidence.is_empty() || of(model).evidence.answers_never_differed()) return Verdict::inconclusive;
  const Refusals& refusals = of(model).evidence.refusals();
  if (shard.count == 1 && (refusals.nearly_every_update() || refusals.every_merge())) return Verdict::inconclusive;
  // The exhaustive bound claims every history within it, so none may have been left undecided.
  if (of(model).evidence.exhaustive.gave_up > 0) return Verdict::inconclusive;
  const bool missed_something = !unmet(model).empty() || !unused_ways(model).empty() || !never_ran(model).empty() ||
                                !never_concurrent(model).empty() || judged_nothing(model) ||
                                missed_reach(model) != Reach{};
  return of(model).evidence.stop || missed_something ? Verdict::inconclusive : Verdict::holds;
}

Verdict Certificate::verdict(Model model, Property property) const {
  if (of(model).failures.contains(property)) return Verdict::fails;
  return verdict(model) == Verdict::holds ? Verdict::holds : Verdict::inconclusive;
}

std::optional<Model> Certificate::holds_in() const {
  std::optional<Model> widest;
  for (const Model model : models_covered()) {
    if (verdict(model) != Verdict::holds) break;
    widest = model;
  }
  return widest;
}

bool Certificate::is_shortest(const Failure& failure) const {
  const std::optional<std::size_t> covered = of(scope.model).evidence.exhaustive_steps;
  // That search has only true clocks.
  return shard.count == 1 && !scope.has_clock && covered && failure.length <= *covered + 1;
}

}  // namespace mrdt::detail
