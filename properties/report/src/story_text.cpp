#include <algorithm>
#include <array>
#include <utility>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/story.hpp"
#include "mrdt/detail/report/terminal.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kLongestStateInFull = 240;
constexpr std::size_t kGap = 2;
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

/// The outcome of a final call has nothing on its right, so it does not widen its column.
std::size_t column_width(const std::vector<StepRow>& rows, std::string StepRow::*cell) {
  std::size_t widest = 0;
  for (const StepRow& row : rows) {
    if (cell != &StepRow::result || !row.number.empty()) widest = std::max(widest, columns_of(row.*cell));
  }
  return widest;
}

std::string padded(const std::string& cell, std::size_t columns) {
  const std::string text = shortened(cell, columns);
  return text + std::string(columns - std::min(columns, columns_of(text)) + kGap, ' ');
}

/// The widest of the last three columns gives way, until the rows fit.
std::string layout(const std::vector<StepRow>& rows) {
  const std::size_t width = row_width();
  const std::size_t numbers = column_width(rows, &StepRow::number);
  std::size_t graphs = column_width(rows, &StepRow::graph);
  if (graphs > width / 3) graphs = 0;
  const std::size_t left = 2 + numbers + kGap + (graphs == 0 ? 0 : graphs + kGap);
  std::array widths{column_width(rows, &StepRow::step), column_width(rows, &StepRow::result),
                    column_width(rows, &StepRow::remark)};
  auto& [steps, results, remarks] = widths;
  while (left + steps + results + remarks + 2 * kGap > width) --*std::max_element(widths.begin(), widths.end());

  std::string text;
  for (const StepRow& row : rows) {
    text.append(row.is_marked ? "> " : "  ")
        .append(numbers - row.number.size(), ' ')
        .append(row.number)
        .append(kGap, ' ');
    if (graphs > 0) text += padded(row.graph, graphs);
    text += padded(row.step, steps);
    text += row.remark.empty() ? shortened(row.result, width - left - steps - kGap)
                               : padded(row.result, results) + shortened(row.remark, remarks);
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

/// A state that is too wide goes on in further rows.
std::string states_table(const std::vector<std::vector<std::string>>& rows) {
  std::array<std::size_t, 2> widths{};
  for (const auto& row : rows) widths = {std::max(widths[0], row[0].size()), std::max(widths[1], row[1].size())};
  std::vector<std::vector<std::string>> broken;
  for (std::vector<std::string> row : rows) {
    for (std::string& part : broken_up(row[2], row_width() - widths[0] - widths[1] - 3 * kGap)) {
      broken.push_back({std::exchange(row[0], ""), std::exchange(row[1], ""), std::move(part)});
    }
  }
  return table(broken, "  ");
}

/// A branch has a lane from its fork, or a client from its first step, to its last use.
bool is_drawn(const Story& story, Story::Index at, std::size_t lane) {
  const auto uses = [&](const Story::Scene& scene) {
    return scene.branch == lane || (scene.source == lane && scene.has_source());
  };
  const auto here = story.scenes.begin() + static_cast<std::ptrdiff_t>(at);
  if (story.has_server && std::none_of(story.scenes.begin() + 1, here + 1, uses)) return false;
  const auto next = std::find_if(here, story.scenes.end(), uses);
  return next != story.scenes.end() && (!next->makes_branch() || next->branch != lane);
}

/// The server has the last lane throughout.
std::string graph_line(const Story& story, Story::Index at) {
  const std::size_t lanes = story.branch_names.size();
  if (lanes > kMostLanes) return "";
  std::string line((lanes - 1) * kLaneWidth + 1, ' ');
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if (is_drawn(story, at, lane)) line[lane * kLaneWidth] = '|';
  }
  const Story::Scene& scene = story.scenes[at];
  const std::size_t own = scene.branch * kLaneWidth;
  if (scene.has_source()) {
    const std::size_t other = scene.source * kLaneWidth;
    std::replace(&line[std::min(own, other)], &line[std::max(own, other)], ' ', '-');
    line[other] = '+';
    if (scene.merges()) line[own < other ? own + 1 : own - 1] = own < other ? '<' : '>';
  }
  if (story.has_server) line.back() = scene.exchanges() ? '+' : '|';
  if (scene.exchanges()) {
    std::replace(&line[own], &line.back(), ' ', '-');
    if (scene.fetches) line[own + 1] = '<';
    if (scene.sends) line[line.size() - 2] = '>';
  }
  if (scene.number > 0) line[own] = scene.makes_branch() ? 'o' : '*';
  return line;
}

StepRow row_of(const Story& story, Story::Index at) {
  const Story::Scene& scene = story.scenes[at];
  const bool shows_state = scene.number > 0 && scene.moves_head() && !scene.is_declined && !scene.state.empty();
  StepRow row{scene.number == 0 ? "" : std::to_string(scene.number), graph_line(story, at), scene.text,
              shows_state ? scene.state : scene.outcome, shows_state ? scene.outcome : ""};
  if (scene.merges()) {
    row.remark = scene.bases.empty()
                     ? (scene.is_fast_forward ? "fast-forward" : "")
                     : "base: " + scene.base_name + " = " + scene.base_state + (scene.is_nested ? "" : " (not nested)");
  }
  if (const bool moves_server = at + 1 < story.scenes.size() && story.scenes[at + 1].is_server; scene.exchanges()) {
    const std::string& server = moves_server ? story.scenes[at + 1].state : scene.server_state;
    row.remark = server.empty() ? "" : "server: " + server;
  }
  if (scene.delivers()) row.remark = "the update of " + story.name(scene.parents[1]);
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
    if (!story.scenes[at].is_server) rows.emplace_back(row_of(story, at)).is_marked = at == wrong;
  }
  return layout(rows) + (story.has_server ? "Each client has a lane, and the last lane is the server.\n" : "");
}

std::string first_wrong_text(const Story& story, bool only_disagrees) {
  const std::optional<Story::Index> wrong = story.first_wrong();
  if (!wrong || story.scenes[*wrong].number == 0) return "";
  const Story::Scene& scene = story.scenes[*wrong];
  const auto state = [](const std::string& text) { return text.empty() ? "?" : shortened(text, kLongestStateInFull); };
  const auto side = [&](const std::string& role, Story::Index from) {
    return std::vector{role, story.name(from), state(story.scenes[from].state)};
  };
  std::vector<std::vector<std::string>> rows;
  if (!scene.bases.empty()) {
    rows.push_back({"base", scene.bases.size() > 1 ? "virtual" : scene.base_name, state(scene.base_state)});
  }
  rows.push_back(side(scene.exchanges() ? "client" : scene.parents.size() > 1 ? "ours" : "before", scene.parents[0]));
  if (scene.parents.size() > 1 && !scene.exchanges()) {
    rows.push_back(side(scene.delivers() ? "update" : "theirs", scene.parents[1]));
  }
  if (!scene.server_state.empty()) {
    rows.push_back({"server", scene.fetches ? story.name(scene.parents[1]) : "", state(scene.server_state)});
  }
  rows.push_back({"result", story.name(*wrong),
                  scene.is_declined     ? scene.outcome
                  : scene.state.empty() ? "none"
                                        : state(scene.state)});
  return (only_disagrees       ? "The versions first disagree at "
          : story.left_out > 0 ? "Of these steps, the state is first wrong at "
                               : "The state first went wrong at ") +
         story.name(*wrong) + (scene.base_is_wrong ? ", whose virtual base is wrong already:\n" : ":\n") +
         states_table(rows);
}

}  // namespace mrdt::detail
