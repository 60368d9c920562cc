#pragma once

#include <cstdint>
#include <set>
#include <utility>

#include "mrdt/signature.hpp"

namespace mrdt::tree {

using Node = std::int64_t;
inline constexpr Node kRoot = 0;

/// A node and its parent.
using Edge = std::pair<Node, Node>;
using Edges = std::set<Edge>;

/// The edges that lead to the root.
struct Read {
  static constexpr bool unordered = true;
};

struct Create {
  using Domains = mrdt::Domains<mrdt::detail::Unused, mrdt::detail::NodeOrRootOf<Read>>;
  Node node;
  Node parent;
};

struct Move {
  using Domains = mrdt::Domains<mrdt::detail::NodeOf<Read>, mrdt::detail::NodeOrRootOf<Read>>;
  Node node;
  Node parent;
};

struct Remove {
  using Domains = mrdt::Domains<mrdt::detail::NodeOf<Read>>;
  Node node;
};

using Signature = mrdt::Signature<Updates<Create, Move, Remove>, Queries<Read>>;

}  // namespace mrdt::tree
