#include "mrdt/detail/history.hpp"

#include <algorithm>
#include <set>

namespace mrdt::detail {

std::size_t length_of(const History& history) {
  const auto counts = [](const Step& step) { return step.kind != Step::Kind::query; };
  return static_cast<std::size_t>(std::count_if(history.begin(), history.end(), counts));
}

std::size_t branches_of(const History& history) {
  const auto is_fork = [](const Step& step) { return step.kind == Step::Kind::fork; };
  return 1 + static_cast<std::size_t>(std::count_if(history.begin(), history.end(), is_fork));
}

void advance(VersionGraph& graph, const Step& step) {
  if (step.kind == Step::Kind::fork) graph.fork(step.source);
  if (step.kind == Step::Kind::update) graph.update(step.branch);
  if (step.kind == Step::Kind::merge) graph.merge(step.branch, step.source);
}

Model model_of(const History& history, bool fast_forward) {
  VersionGraph graph(fast_forward);
  Model model = Model::nested;
  for (const Step& step : history) {
    if (step.kind == Step::Kind::merge) {
      model = std::max(model, graph.model(graph.head(step.branch), graph.head(step.source)));
    }
    advance(graph, step);
  }
  return model;
}

std::optional<std::size_t> first_merge_outside(const History& history, Model model, bool fast_forward) {
  if (model == Model::criss_cross) return std::nullopt;
  VersionGraph graph(fast_forward);
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Step& step = history[position];
    if (step.kind == Step::Kind::merge && graph.model(graph.head(step.branch), graph.head(step.source)) > model) {
      return position;
    }
    advance(graph, step);
  }
  return std::nullopt;
}

std::optional<std::size_t> first_repeated_value(const History& history) {
  std::set<Value> used;
  for (std::size_t position = 0; position < history.size(); ++position) {
    if (history[position].kind != Step::Kind::update) continue;
    const Call& call = *history[position].call;
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
      const bool fresh = call.shape->parameters[i].domain == Parameter::Domain::fresh;
      if (fresh && !used.insert(call.arguments[i]).second) return position;
    }
  }
  return std::nullopt;
}

}  // namespace mrdt::detail
