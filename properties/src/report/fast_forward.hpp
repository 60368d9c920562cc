#pragma once

// Whether a store that fast-forwards would avoid a failure.

#include "run/runner.hpp"

namespace mrdt::detail {

bool holds_with_fast_forward(const Target& target, const Checks& checks, const Counterexample& failure);

/// False for a two-way merge, which runs on no store with bases and so cannot use advice about one.
bool depends_on_bases(const Target& target);

}  // namespace mrdt::detail
