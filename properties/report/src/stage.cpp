#include "mrdt/detail/report/stage.hpp"

#include <cmath>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {

const Stage& last_for_verdict(const std::vector<Stage>& stages) {
  return stages.at(stages.size() - (stages.size() > 1 && stages.back().name == kTrial ? 2 : 1));
}

double share_of_budget(const Stage& stage, const std::vector<Stage>& all) {
  double calls = 0;
  for (const Stage& other : all) calls += other.always_runs() ? static_cast<double>(other.calls) : 0;
  return stage.left_out.empty() && calls > 0 ? std::round(100 * static_cast<double>(stage.calls) / calls) / 100 : 0;
}

std::string stages_text(const std::vector<Stage>& stages) {
  const auto cell = [](const auto& bound) { return bound ? grouped(*bound) : "any"; };
  std::vector<std::vector<std::string>> rows{{"stage", "engine", "histories", "steps", "branches", "updates", "share"}};
  std::string remarks;
  for (const Stage& stage : stages) {
    if (!stage.left_out.empty()) {
      remarks += in_quotes(stage.name) + " is left out, since " + printable(stage.left_out) + ".\n";
      continue;
    }
    const auto& [histories, steps, branches, updates] = stage.bounds;
    rows.push_back({stage.name, std::string(name(stage.engine)), !stage.family.empty() ? cell(histories) : "all",
                    cell(steps), cell(branches), cell(updates),
                    std::to_string(std::lround(100 * share_of_budget(stage, stages))) + '%'});
    if (stage.seconds && (stage.engine != Engine::random || &stage == &last_for_verdict(stages))) {
      remarks += (stage.engine == Engine::random ? "The random stages start" : in_quotes(stage.name) + " starts") +
                 " no history after " + grouped(*stage.seconds) + " s.\n";
    }
    if (stage.name == kTrial) {
      remarks += in_quotes(stage.name) + " runs only if nothing has failed, and can only add a note.\n";
    }
    if (stage.is_fallback) {
      remarks += in_quotes(stage.name) + " runs only if 'closure' falls short, in place of as many histories of " +
                 in_quotes(last_for_verdict(stages).name) + ".\n";
    }
  }
  return table(rows, "  ") + (remarks.empty() ? "" : '\n' + remarks);
}

}  // namespace mrdt::detail
