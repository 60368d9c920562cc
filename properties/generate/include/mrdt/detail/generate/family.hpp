#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

struct Bounds;

/// What decides how much a family is worth for a subject.
struct SubjectKind {
  const Vocabulary& vocabulary;
  /// Whether it can tell that two states are the same, as the closure engine needs.
  bool identifies_states = false;
  /// Its calls take long, or it is live and so has to make each earlier state again.
  bool is_slow = false;
};

/// One kind of random history. Each family becomes a stage of a default check. docs/architecture.md shows how to add
/// one.
struct Family {
  /// Also the name of its stage.
  std::string_view name;
  /// Makes forks, updates and merges from the seed. It must keep to the steps, branches and model of the bounds.
  /// `generate` then weaves in the subject's other kinds of step. `random` is for a further pass over the history, such
  /// as `with_detours`.
  History (*make)(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, Random& random);
  /// About how many calls one history takes, with its probes.
  double calls_per_history;

  // The last family takes the calls that the others leave, and needs none of the rest.

  /// The part of the random engine's calls that it asks for, or 0 if it is of no use for this subject.
  double (*share)(const SubjectKind& subject) = nullptr;
  std::size_t fewest_branches = 1;
  /// Completes "200 of them ..." in a certificate.
  std::string_view description = {};
  /// Its histories have few updates on up to 3 replicas, and make both orders of a merge themselves. So they get fewer
  /// probes and no swapped merges, and the stage is skipped once the closure engine has covered `kFewUpdates`.
  bool has_few_updates = false;
  /// Its replicas never go back to an earlier version, and its merges are not tried with their sides swapped. So even a
  /// slow subject can afford long histories.
  bool only_goes_forward = false;
  /// Reports count its histories as "short".
  bool is_short = false;
  /// How many of its histories get upkeep and receives woven in. Those steps cost calls, and disturb its pattern.
  std::size_t percent_with_replica_steps = 100;
};

/// In the order of their stages.
std::span<const Family* const> families();

/// The part that a family other than the last gets. If they ask for too much together, each gets less.
double share_of(const Family& family, const SubjectKind& subject);

/// Null if there is none of that name.
const Family* family_named(std::string_view name);

}  // namespace mrdt::detail
