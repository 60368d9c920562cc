#include "mrdt/detail/generate/family.hpp"

#include <array>

#include "clocks.hpp"
#include "mrdt/detail/generate/exchanges.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"
#include "replica_steps.hpp"

namespace mrdt::detail {

// Each has a file in families/.
extern const Family kLate, kRounds, kPools, kLong, kPlain;

std::span<const Family* const> families() {
  static constexpr std::array kAll{&kLate, &kRounds, &kPools, &kLong, &kPlain};
  return kAll;
}

double share_of(const Family& family, const SubjectKind& subject) {
  constexpr double kMostOfAllButLast = 0.8;
  double asked = 0;
  for (const Family* other : families()) asked += other->share != nullptr ? other->share(subject) : 0;
  return family.share(subject) * kMostOfAllButLast / std::max(asked, kMostOfAllButLast);
}

const Family* family_named(std::string_view name) {
  for (const Family* family : families()) {
    if (family->name == name) return family;
  }
  return nullptr;
}

History generate(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed) {
  Random random(mix(seed, 1));
  const Replicas& replicas = vocabulary.replicas;
  Bounds of_family = bounds;
  of_family.detours &= !replicas.has_server;  // behind a server, events have only one route
  History history = bounds.family->make(vocabulary, of_family, seed, random);
  if (replicas.has_server) history = through_server(history, replicas, bounds, random);
  if (replicas.has_identity) history = with_replica_steps(history, replicas, bounds, random);
  if (replicas.has_clock) skew_clocks(history, random);
  if (replicas.has_server) number_clients(history);
  return history;
}

void Bounds::validate() const {
  for (const auto& [name, value, limit] :
       {std::tuple("steps", steps, kMaxSteps), {"branches", branches, kMaxBranches}}) {
    if (value >= 1 && value <= limit) continue;
    throw Error(std::string(name) + " must be from 1 to the limit of " + counted(limit, name, name) + ", not " +
                std::to_string(value));
  }
}

bool Bounds::admits(const History& history) const {
  return !first_merge_outside(history, model, fast_forward) && !(distinct_values && first_repeated_value(history));
}

}  // namespace mrdt::detail
