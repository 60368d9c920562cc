#pragma once

// The comparisons of `convergence` that the runner makes outside an inspection. Each gives false after a failure.

#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {

/// Compares two answers to the call in focus. The first was given at `twin`, with the same events.
bool answers_agree(Judge& judge, const Site& twin, const Value& twin_answer, const Value& answer);

/// Compares a state that has been inspected with another that has the same events.
bool agrees_with(Judge& judge, const Inspection& what, const State& twin);

/// Compares a state with the one that the same history makes without its upkeep.
bool agrees_without_upkeep(Judge& judge, const Inspection& what, Slot without);

}  // namespace mrdt::detail
