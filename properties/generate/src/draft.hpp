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

  /// Whether these are two branches, and their merge stays within the model.
  [[nodiscard]] bool allows_merge(Replica into, Replica from) const {
    return into != from &&
           (model_ == Model::criss_cross || graph_.model(graph_.head(into), graph_.head(from)) <= model_);
  }

  [[nodiscard]] const VersionGraph& graph() const { return graph_; }
  [[nodiscard]] const History& history() const { return history_; }
  History finish() && { return std::move(history_); }

 private:
  Model model_;
  ArgumentSource& arguments_;
  VersionGraph graph_;
  History history_;
};

}  // namespace mrdt::detail
