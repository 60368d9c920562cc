#pragma once

#include <optional>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// A failure as requests of the adapter protocol and one assertion on their replies, from which a test can be written
/// that needs no checker. docs/adapters.md describes it. Null if the history's own steps do not show the failure
/// every time, and absent if that could not be found out within a few seconds.
std::optional<Value> reproduction_of(const Target& target, const Failure& failure);

}  // namespace mrdt::detail
