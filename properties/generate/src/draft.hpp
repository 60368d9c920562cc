#pragma once

#include <utility>

#include "arguments.hpp"
#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// A history that is being generated. It keeps its version graph, and the source of its arguments, in step with it.
class Draft {
 public:
  Draft(Model model, bool fast_forward, ArgumentSource& arguments, std::size_t expected_steps)
      : model_(model), arguments_(arguments), graph_(fast_forward) {
    history_.reserve(expected_steps);
  }

  void add(Step step) {
    advance(graph_, step);
    if (step.has_source()) arguments_.follow(step);
    history_.push_back(std::move(step));
  }

  /// Forks the first branch until there are so many.
  void fork_up_to(std::size_t branches) {
    while (graph_.branches() < branches) add(Step::fork(static_cast<Replica>(graph_.branches()), 0));
  }

  /// Adds nothing if an argument's domain has run out.
  void update(Replica branch, const Shape& shape) {
    if (CallPtr call = arguments_.draw(shape, branch)) add(Step::calling(branch, std::move(call)));
  }

  void merge_if_allowed(Replica into, Replica from) {
    if (allows_merge(into, from)) add(Step::merge(into, from));
  }

  /// The hub merges each of the first branches, and then each of them merges the hub.
  void sync_all(Replica hub, std::size_t branches) {
    for (Replica other = 0; other < branches; ++other) merge_if_allowed(hub, other);
    for (Replica other = 0; other < branches; ++other) merge_if_allowed(other, hub);
  }

  /// Whether these are two branches, and their merge stays within the model.
  [[nodiscard]] bool allows_merge(Replica into, Replica from) const {
    return into != from &&
           (model_ == Model::criss_cross || graph_.model(graph_.head(into), graph_.head(from)) <= model_);
  }

  [[nodiscard]] const VersionGraph& graph() const { return graph_; }
  [[nodiscard]] const History& history() const { return history_; }
  /// Drops what comes after so many entries.
  History finish(std::size_t most = SIZE_MAX) && {
    history_.resize(std::min(history_.size(), most));
    return std::move(history_);
  }

 private:
  Model model_;
  ArgumentSource& arguments_;
  VersionGraph graph_;
  History history_;
};

}  // namespace mrdt::detail
