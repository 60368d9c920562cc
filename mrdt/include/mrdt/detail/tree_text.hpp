#pragma once

#include <map>
#include <string>
#include <vector>

#include "mrdt/signatures/tree.hpp"

namespace mrdt::detail {

/// For reports: each node with its children in brackets, as in `0(1(2), 3)`.
inline std::string tree_text(const tree::Edges& edges) {
  std::multimap<tree::Node, tree::Node> children;
  for (const auto& [node, parent] : edges) children.emplace(parent, node);
  std::string text = "0(";
  for (std::vector<tree::Node> open{tree::kRoot}; !open.empty();) {
    const auto next = children.lower_bound(open.back());
    if (next == children.end() || next->first != open.back()) {
      text += ')';
      open.pop_back();
      continue;
    }
    const tree::Node child = children.extract(next).mapped();
    text.append(text.back() == '(' ? "" : ", ").append(std::to_string(child));
    if (!children.contains(child)) continue;
    text += '(';
    open.push_back(child);
  }
  return text;
}

}  // namespace mrdt::detail
