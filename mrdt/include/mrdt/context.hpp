#pragma once

#include <cstdint>

namespace mrdt {

/// Updates are numbered 1, 2, 3... in the order in which they happen, across all branches.
using Time = std::int64_t;

/// The root branch is replica 0; the others follow in the order of their forks.
using Replica = std::uint32_t;

/// What the store tells an update about itself.
struct Context {
  Time time = 0;
  Replica replica = 0;
};

}  // namespace mrdt
