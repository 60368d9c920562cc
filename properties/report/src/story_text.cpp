#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/story.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kLongestCell = 120;
constexpr std::size_t kWidestColumn = 40;
constexpr std::size_t kMostLanes = 12;
constexpr std::size_t kLaneWidth = 3;

struct StepRow {
  std::string number;
  std::string graph;
  std::string step;
  std::string result;
  std::string remark;
  bool is_marked = false;
};

std::size_t width_of(const std::string& text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; }));
}

std::string layout(const std::vector<StepRow>& rows) {
  const auto width = [&](std::string StepRow::*cell) {
    std::size_t widest = 0;
    for (const StepRow& row : rows) {
      // The outcome of a final call has nothing on its right, so it does not widen its column.
      if (cell != &StepRow::result || !row.number.empty()) {
        widest = std::max(widest, std::min(width_of(row.*cell), kWidestColumn));
      }
    }
    return widest;
  };
  const auto gap = [](const std::string& cell, std::size_t size) {
    return std::string(size - std::min(size, width_of(cell)), ' ');
  };
  const std::size_t numbers = width(&StepRow::number);
  const std::size_t graphs = width(&StepRow::graph);
  const std::size_t steps = width(&StepRow::step);
  const std::size_t results = width(&StepRow::result);
  std::string text;
  for (const StepRow& row : rows) {
    text.append(row.is_marked ? "> " : "  ").append(gap(row.number, numbers)).append(row.number).append("  ");
    if (graphs > 0) text.append(row.graph).append(gap(row.graph, graphs)).append("  ");
    text.append(row.step)
        .append(gap(row.step, steps))
        .append("  ")
        .append(row.result)
        .append(gap(row.result, results))
        .append("  ")
        .append(row.remark);
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

/// A lane for each branch, from its fork to its last use.
std::string graph_line(const Story& story, Story::Index at) {
  const std::size_t lanes = story.branch_names.size();
  if (lanes > kMostLanes) return "";
  const auto uses = [](const Story::Scene& scene, std::size_t lane) {
    return scene.branch == lane || (scene.source == lane && scene.has_source());
  };
  std::string line((lanes - 1) * kLaneWidth + 1, ' ');
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const auto next = std::find_if(story.scenes.begin() + static_cast<std::ptrdiff_t>(at), story.scenes.end(),
                                   [&](const Story::Scene& scene) { return uses(scene, lane); });
    if (next != story.scenes.end() && (!next->is(Step::Kind::fork) || next->branch != lane)) {
      line[lane * kLaneWidth] = '|';
    }
  }
  const Story::Scene& scene = story.scenes[at];
  const std::size_t own = scene.branch * kLaneWidth;
  if (scene.has_source()) {
    const std::size_t other = scene.source * kLaneWidth;
    std::replace(&line[std::min(own, other)], &line[std::max(own, other)], ' ', '-');
    line[other] = '+';
    if (scene.is(Step::Kind::merge)) line[own < other ? own + 1 : own - 1] = own < other ? '<' : '>';
  }
  if (scene.number > 0) line[own] = scene.is(Step::Kind::fork) ? 'o' : '*';
  return line;
}

StepRow row_of(const Story& story, Story::Index at) {
  const Story::Scene& scene = story.scenes[at];
  const bool shows_state = scene.number > 0 && scene.moves_head() && !scene.is_declined && !scene.state.empty();
  StepRow row{scene.number == 0 ? "" : std::to_string(scene.number), graph_line(story, at), scene.text,
              shows_state ? printable(scene.state, kLongestCell) : scene.outcome, shows_state ? scene.outcome : ""};
  if (scene.is(Step::Kind::merge)) {
    row.remark = scene.bases.empty() ? (scene.is_fast_forward ? "fast-forward" : "")
                                     : "base: " + scene.base_name + " = " + printable(scene.base_state, kLongestCell) +
                                           (scene.is_nested ? "" : " (not nested)");
  }
  if (scene.is(Step::Kind::receive)) row.remark = "the update of " + story.name(scene.parents[1]);
  if (scene.has_gap) row.remark += row.remark.empty() ? "with a gap" : ", with a gap";
  return row;
}

}  // namespace

std::string steps_named(const std::vector<std::size_t>& numbers, std::size_t most) {
  if (numbers.empty()) return "no step";
  const auto name = [](std::size_t number) { return number == 0 ? "a final call" : std::to_string(number); };
  if (numbers.size() == 1) return (numbers[0] == 0 ? "" : "step ") + name(numbers[0]);
  std::vector<std::string> first;
  for (std::size_t i = 0; i < std::min(numbers.size(), most) - 1; ++i) first.push_back(name(numbers[i]));
  return "steps " + joined(first, ", ") + " and " +
         (numbers.size() > most ? grouped(numbers.size() - first.size()) + " more" : name(numbers.back()));
}

std::string story_table(const Story& story) {
  std::vector<StepRow> rows;
  const Story::Scene& start = story.scenes.front();
  if (story.left_out > 0) {
    rows.push_back({"", "", "(" + counted(story.left_out, "earlier step", "earlier steps") + ")", start.outcome, ""});
  }
  if (story.left_out == 0 && start.is_wrong) {
    rows.push_back({"", "", start.text, start.outcome.empty() ? start.state : start.outcome, "", true});
  }
  const std::optional<Story::Index> wrong = story.first_wrong();
  for (Story::Index at = 1; at < story.scenes.size(); ++at) {
    rows.emplace_back(row_of(story, at)).is_marked = at == wrong;
  }
  return layout(rows);
}

std::string first_wrong_text(const Story& story, bool only_disagrees) {
  const std::optional<Story::Index> wrong = story.first_wrong();
  if (!wrong || story.scenes[*wrong].number == 0) return "";
  const Story::Scene& scene = story.scenes[*wrong];
  const auto state = [](const std::string& text) { return text.empty() ? "?" : printable(text, 2 * kLongestCell); };
  const auto side = [&](const std::string& role, Story::Index from) {
    return std::vector{role, story.name(from), state(story.scenes[from].state)};
  };
  std::vector<std::vector<std::string>> rows;
  if (!scene.bases.empty()) {
    rows.push_back({"base", scene.bases.size() > 1 ? "virtual" : scene.base_name, state(scene.base_state)});
  }
  rows.push_back(side(scene.parents.size() > 1 ? "ours" : "before", scene.parents[0]));
  if (scene.parents.size() > 1)
    rows.push_back(side(scene.is(Step::Kind::receive) ? "update" : "theirs", scene.parents[1]));
  rows.push_back({"result", story.name(*wrong),
                  scene.is_declined     ? scene.outcome
                  : scene.state.empty() ? "none"
                                        : state(scene.state)});
  return (only_disagrees       ? "The versions first disagree at "
          : story.left_out > 0 ? "Of these steps, the state is first wrong at "
                               : "The state first went wrong at ") +
         story.name(*wrong) + (scene.base_is_wrong ? ", whose virtual base is wrong already:\n" : ":\n") +
         table(rows, "  ");
}

}  // namespace mrdt::detail
