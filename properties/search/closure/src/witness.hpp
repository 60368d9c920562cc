#pragma once

#include "cut_sets.hpp"
#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// Histories that try to make these states of one execution, which has so many updates. The last target may be a call
/// that crashed.
///
/// Each version gets a branch of its own, and never moves again. A store may still give a merge another state of the
/// base's cut, and a replica may be unable to reach the state that its next update needs. So several ways are tried.
std::vector<History> witnesses(CutSets& sets, std::size_t updates, std::span<const CutSets::Member> targets,
                               const Replicas& replicas);

/// Makes the state again, without the table. Gives false if some state on the way is not the one that the table gave.
bool follows_from_its_calls(CutSets& sets, const CutSets::Member& target);

}  // namespace mrdt::detail
