#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// Takes a candidate history, and gives true if no more are wanted.
using Offer = std::function<bool(History)>;

/// One kind of change. It offers well-formed, non-empty histories near the given one, the boldest first, and says
/// whether it was stopped. They may be in another model, and need not be simpler.
using Edit = bool (*)(const History& history, const Vocabulary& vocabulary, const Offer& offer);

/// Edits that take steps or branches away.
std::span<const Edit> deletions();
/// Edits that keep the length: they rewire and reorder steps, and change operations.
std::span<const Edit> rearrangements();
/// One of the rearrangements. A higher position is no simpler, but it may make another insert unnecessary.
bool change_positions(const History& history, const Vocabulary& vocabulary, const Offer& offer);
/// One of the deletions: all updates on one branch. A position then means something else, so it tries all of them.
bool place_on_one_branch(const History& history, const Vocabulary& vocabulary, const Offer& offer);
/// For a list or a text: each edit that is kept still hits the same elements.
bool delete_runs_of_sequence(const History& history, const Vocabulary& vocabulary, const Offer& offer);

/// One of the rearrangements: plain merges in place of receives and of other ways to sync, and other ways or times.
bool simplify_replica_steps(const History& history, const Vocabulary& vocabulary, const Offer& offer);

/// Edits of arguments.
std::span<const Edit> simplifications();

/// What tells a step from others of its kind between the same branches, apart from its call.
inline std::uint64_t way_or_time(const Step& step) {
  return step.way != nullptr ? step.way->number + 1 : step.is(Step::Kind::receive) ? step.time : 0;
}

/// Compared as sequences, the keys put histories in a strict order, simplest first: by length, branches, the order of
/// the steps, and then their arguments.
std::vector<std::uint64_t> simplicity_key(const History& history);

}  // namespace mrdt::detail
