#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/detail/version_graph.hpp"
#include "mrdt/detail/vocabulary.hpp"
#include "mrdt/model.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMaxSteps = 100'000;
inline constexpr std::size_t kMaxBranches = 64;

struct Step {
  enum class Kind : std::uint8_t { fork, update, merge, query };

  Kind kind = Kind::fork;
  Replica branch = 0;
  Replica source = 0;                             // of a fork or a merge
  std::uint32_t line = 0;                         // in its file, if it came from one
  CallPtr call = nullptr;                         // of an update or a query
  std::shared_ptr<const Value> stated = nullptr;  // the answer after `->`

  static Step fork(Replica branch, Replica source) { return {Kind::fork, branch, source}; }
  static Step merge(Replica into, Replica from) { return {Kind::merge, into, from}; }
  static Step calling(Replica branch, CallPtr call) {
    return {.kind = call->shape->is_update ? Kind::update : Kind::query, .branch = branch, .call = std::move(call)};
  }
};

/// Branches are numbered as replicas are: 0 for the root, then in the order of their forks.
using History = std::vector<Step>;

/// Forks, updates and merges.
std::size_t length_of(const History& history);
std::size_t branches_of(const History& history);

/// Takes the step in the graph alone.
void advance(VersionGraph& graph, const Step& step);

/// The narrowest model that allows every merge.
Model model_of(const History& history, bool fast_forward);
/// The position of the first merge that the model does not allow.
std::optional<std::size_t> first_merge_outside(const History& history, Model model, bool fast_forward);

/// The position of the first update that repeats the value of a `Fresh` argument.
std::optional<std::size_t> first_repeated_value(const History& history);

}  // namespace mrdt::detail
