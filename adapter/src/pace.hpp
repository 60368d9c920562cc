#pragma once

// How quick an adapter is. Its pace sets the cost of its calls, and so how far a default check goes.

#include "connection.hpp"

namespace mrdt::detail {

/// The cost of a call if it must be the same on every machine. `histories` is how many the author asks for, if any.
double assumed_cost(std::optional<std::uint64_t> histories);

/// Runs random histories within the settings' bounds for a moment. `crashed` gets a crash, if there is one.
double measured_cost(const Target& target, const Settings& settings, const Processes& processes,
                     std::optional<Death>& crashed);

/// In how many lanes to call an adapter with this cost.
std::size_t lanes_for(double cost);

}  // namespace mrdt::detail
