#include <sstream>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/pages.hpp"

namespace mrdt::detail {
namespace {

/// Graphviz reads backslashes and entities in a label.
std::string label_text(const std::string& text) {
  std::string label;
  for (const char letter : printable(text, 120)) {
    if (letter == '"' || letter == '\\') label += '\\';
    label += letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return label;
}

void write_scene(const Story& story, Story::Index at, std::ostream& dot) {
  const Story::Scene& scene = story.scenes[at];
  const bool observes = at > 0 && scene.number == 0;
  dot << "  s" << at << " [label=\"" << (scene.number > 0 ? std::to_string(scene.number) + ": " : "")
      << label_text(at == 0 ? story.name(0) : scene.text);
  for (const std::string* line : {&scene.state, &scene.outcome}) {
    if (!line->empty()) dot << "\\n" << label_text(*line);
  }
  dot << '"' << (observes ? ", shape=plaintext" : "") << (scene.is_wrong ? ", color=red, penwidth=2" : "") << "];\n";
  for (const Story::Index parent : scene.parents) {
    dot << "  s" << parent << " -> s" << at << (observes ? " [style=dotted];\n" : ";\n");
  }
  for (const Story::Index base : scene.bases) {
    dot << "  s" << base << " -> s" << at << " [style=dashed, color=gray, label=\"base\"];\n";
  }
}

}  // namespace

std::string dot_graph(const std::optional<Story>& story) {
  std::ostringstream dot;
  dot << "digraph history {\n  node [shape=box, fontname=\"monospace\"];\n";
  for (Story::Index at = 0; story && at < story->scenes.size(); ++at) write_scene(*story, at, dot);
  dot << "}\n";
  return dot.str();
}

}  // namespace mrdt::detail
