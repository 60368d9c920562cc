#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <vector>

#include "mrdt/detail/history/step.hpp"
#include "mrdt/detail/version_graph.hpp"
#include "mrdt/model.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMaxSteps = 100'000;
inline constexpr std::size_t kMaxBranches = 64;
/// The history of an editing trace may have more branches than that of a search or a file.
inline constexpr std::size_t kMostBranchesOfTrace = 1'024;

/// Branches are numbered as replicas are: 0 for the root, then in the order of their forks. Clients have
/// no forks, and are numbered in the order of their first steps.
using History = std::vector<Step>;

/// The number of steps other than queries.
std::size_t length_of(const History& history);
std::size_t branches_of(const History& history);
/// The first `count` entries.
History prefix_of(const History& history, std::size_t count);

/// Takes the move in the version graph, without any state.
void advance(VersionGraph& graph, const Move& move);

/// The narrowest model that allows every merge.
Model model_of(const History& history, bool fast_forward);
/// The position of the first merge that the model does not allow.
std::optional<std::size_t> first_merge_outside(const History& history, Model model, bool fast_forward);

/// Adds the step's fresh arguments to `used`, if it is an update. False if one of them was there already.
bool uses_new_values(const Step& step, std::set<Value>& used);
/// The position of the first update that repeats the value of a fresh argument.
std::optional<std::size_t> first_repeated_value(const History& history);

/// The exchanges after which the client and the server have the same events.
History full_sync_of(Replica client, const Replicas& replicas);

/// A history needs a step. This one makes no event.
Step step_without_event(const Replicas& replicas);

/// Renumbers the clients of a server in the order of their first steps.
void number_clients(History& history);

/// Gives each update its time, so that `repair` can keep each receive with its update after an edit.
void label_updates(History& history);

/// After an edit: drops the steps that have lost their meaning, and renumbers the branches in the order of their forks.
/// False if a branch is used before it exists, or nothing is left.
bool repair(History& history);

}  // namespace mrdt::detail
