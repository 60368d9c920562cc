#include <algorithm>
#include <sstream>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/pages.hpp"
#include "page_parts.hpp"
#include "pages/graph_layout.hpp"
#include "pages/markup.hpp"

namespace mrdt::detail {
namespace {

using Index = Story::Index;
using Scene = Story::Scene;

constexpr std::size_t kColours = 6;

std::string numbers_text(const std::vector<Index>& scenes) {
  std::vector<std::string> words;
  words.reserve(scenes.size());
  for (const Index scene : scenes) words.push_back(std::to_string(scene));
  return joined(words, " ");
}

/// The two graphs stand beside the steps, and a version or an event lies on the row of its step.
class StoryWriter {
 public:
  StoryWriter(const Story& story, std::ostream& page) : story_(story), page_(page) {}

  void write() {
    page_ << R"(<div class="story"><section class="rows" aria-label="Versions"><div><h2>Versions</h2>)";
    write_graph("versions", "The version graph", &Scene::parents);
    page_
        << R"(</div><div class="steps"><h2 id="choose">Steps <small>choose one, also with the arrow keys</small></h2><div role="radiogroup" aria-labelledby="choose">)";
    const Index chosen = story_.first_wrong().value_or(story_.scenes.size() - 1);
    for (Index at = 0; at < story_.scenes.size(); ++at) write_row(at, at == chosen);
    page_ << R"(</div></div><div><h2>Visibility</h2>)";
    write_graph("visibility", "The visibility graph: a line leads down from an event to one that sees it",
                &Scene::sees);
    page_ << R"(</div></section><aside aria-live="polite">)";
    for (Index at = 0; at < story_.scenes.size(); ++at) write_details(at, at == chosen);
    page_ << "</aside></div>\n";
  }

 private:
  [[nodiscard]] GraphLayout layout_of(std::vector<Index> Scene::*edges) const {
    std::vector<GraphLayout::Row> rows;
    for (const Scene& scene : story_.scenes) {
      const bool is_drawn = edges == &Scene::sees ? scene.is_event() : rows.empty() || scene.number > 0;
      rows.push_back({scene.branch, is_drawn, is_drawn ? scene.*edges : std::vector<Index>{}});
    }
    return {std::move(rows), story_.branch_names.size()};
  }

  void write_graph(const std::string& name, const std::string& label, std::vector<Index> Scene::*edges) {
    const GraphLayout layout = layout_of(edges);
    page_ << R"(<svg id=")" << name << R"(" role="img" aria-label=")" << label << R"(" width=")" << layout.width()
          << R"(" height=")" << layout.height() << R"(">)";
    for (Index at = 0; at < story_.scenes.size(); ++at) {
      for (const Index from : layout.rows()[at].sources) {
        page_ << R"(<path class="c)" << story_.scenes[from].branch % kColours << R"(" d=")" << layout.path(from, at)
              << R"("/>)";
      }
    }
    for (Index at = 0; at < story_.scenes.size(); ++at) {
      if (!layout.rows()[at].has_dot) continue;
      const Scene& scene = story_.scenes[at];
      page_ << R"(<circle data-scene=")" << at << R"(" class="c)" << scene.branch % kColours << R"(" cx=")"
            << layout.x(at) << R"(" cy=")" << GraphLayout::y(at) << R"(" r=")"
            << (at > 0 && scene.makes_branch() ? 3 : 6) << R"("><title>)" << escaped(scene.text) << "</title></circle>";
    }
    page_ << "</svg>\n";
  }

  void write_row(Index at, bool is_chosen) {
    const Scene& scene = story_.scenes[at];
    page_ << "<label" << (scene.is_wrong ? R"( class="wrong")" : "") << R"(><input type="radio" name="scene" value=")"
          << at << '"' << (is_chosen ? " checked" : "") << R"(><span class="number">)"
          << (scene.number > 0 ? std::to_string(scene.number) : "") << "</span><code>"
          << escaped(at == 0 ? story_.name(0) : scene.text) << R"(</code><code class="result">)"
          << escaped(printable(scene.outcome.empty() ? scene.state : scene.outcome, 120)) << "</code>"
          << (scene.is_wrong ? R"(<span class="mark">wrong</span>)" : "") << "</label>\n";
  }

  void write_fact(const std::string& term, const std::string& text, const std::string& remark = "") {
    page_ << "<dt>" << term << "</dt><dd><code>" << escaped(text) << "</code>"
          << (remark.empty() ? "" : " <small>" + escaped(remark) + "</small>") << "</dd>";
  }

  void write_details(Index at, bool is_chosen) {
    const Scene& own = story_.scenes[at];
    // A call that only observes shows the version that it asks.
    const Scene& scene = at > 0 && own.number == 0 ? story_.scenes[own.parents[0]] : own;
    page_ << R"(<section id="scene-)" << at << R"(" data-events=")" << numbers_text(scene.events) << R"(" data-bases=")"
          << numbers_text(scene.bases) << '"' << (is_chosen ? "" : " hidden") << "><h2>"
          << (own.number > 0 ? "Step " + std::to_string(own.number) + ": " : "") << "<code>"
          << escaped(at == 0 ? story_.name(0) : own.text) << "</code></h2><dl>";
    if (!own.outcome.empty()) write_fact("outcome", own.outcome);
    if (!scene.bases.empty()) {
      write_fact("base", scene.base_state, scene.base_name + (scene.is_nested ? "" : ", not nested"));
    }
    if (scene.exchanges() && !scene.is_server) {
      write_fact("client", story_.scenes[scene.parents[0]].state, story_.name(scene.parents[0]));
      if (!scene.server_state.empty()) write_fact("server", scene.server_state, "before this step");
    }
    for (std::size_t side = 0; !scene.exchanges() && scene.parents.size() > 1 && side < 2; ++side) {
      write_fact(side == 0          ? "ours"
                 : scene.delivers() ? "update"
                                    : "theirs",
                 story_.scenes[scene.parents[side]].state, story_.name(scene.parents[side]));
    }
    write_fact("state", scene.state.empty() ? "?" : scene.state);
    page_ << "</dl>";
    write_answers(scene.answers);
    std::vector<std::size_t> numbers;
    for (const Index event : scene.events) numbers.push_back(story_.scenes[event].number);
    page_ << "<p>It holds the events of " << steps_named(numbers, story_.scenes.size() + 1)
          << (story_.left_out > 0 ? ", besides earlier ones" : "") << (scene.has_gap ? ", with a gap" : "")
          << ". <small>Those are filled in the visibility graph"
          << (story_.has_base ? ", and a base has a dashed ring in the other" : "") << ".</small></p>";
    page_ << "</section>\n";
  }

  void write_answers(const std::vector<Story::Answer>& answers) {
    if (answers.empty()) return;
    page_ << "<table><tr><th>asked<th>it answers";
    for (const Story::Answer& answer : answers) {
      page_ << "<tr" << (answer.is_wrong ? R"( class="wrong")" : "") << "><td><code>" << escaped(answer.call)
            << "</code><td><code>" << escaped(answer.actual) << "</code>";
      if (answer.is_wrong) {
        page_ << (answer.expected.empty() ? " is not allowed"
                                          : " but expected <code>" + escaped(answer.expected) + "</code>");
      }
    }
    page_ << "</table>";
  }

  const Story& story_;
  std::ostream& page_;
};

}  // namespace

std::string html_page(const Report& report, const std::optional<Story>& story) {
  const std::string title = escaped(first_line(report.text));
  std::ostringstream page;
  page << R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>)"
       << title << "</title>\n<style>\n"
       << kPageStyle << "</style>\n<main><h1 class=\"" << name(report.verdict) << "\">" << title << "</h1>\n";
  if (report.failure) {
    page << "<p>After " << counted(report.failure->length, "step", "steps") << ", " << escaped(report.failure->message)
         << ". " << (story ? escaped(story->reason) : "") << "</p>\n";
  }
  if (report.holds()) page << "<p>That is evidence up to a bound, not proof.</p>\n";
  if (story) StoryWriter(*story, page).write();
  const std::size_t certificate = report.certificate ? report.text.rfind("\nCertificate, by mrdt ") : std::string::npos;
  if (!report.failure && !report.holds()) page << "<pre>" << escaped(report.text.substr(0, certificate)) << "</pre>\n";
  if (certificate != std::string::npos) {
    page << R"(<h2>Certificate</h2><pre tabindex="0">)" << escaped(report.text.substr(certificate + 1)) << "</pre>\n";
  }
  if (report.failure) {
    page << R"(<details><summary>As text</summary><pre tabindex="0">)" << escaped(report.failure->explanation)
         << "</pre></details>\n"
         << R"(<details><summary>As a history file</summary><pre tabindex="0">)" << escaped(report.failure->history)
         << "</pre></details>\n";
  }
  page << "</main>\n<script>\n" << kPageScript << "</script>\n</html>\n";
  return page.str();
}

}  // namespace mrdt::detail
