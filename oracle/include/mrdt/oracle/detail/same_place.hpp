#pragma once

// A run of `keeps-edits` makes an update on another state than its own. An argument that came from the state must mean
// the same elements there. Each function gets the argument, the answer that it came from, and the run's answer to the
// same query.

#include <optional>
#include <vector>

#include "mrdt/value.hpp"

namespace mrdt::oracle::detail {

/// The arguments that mean the same. It is empty if what they meant is gone, and absent if that cannot be told.
using SameArguments = std::optional<std::vector<Value>>;

SameArguments same_element(const Value& element, const Value& then, const Value& now);
/// An index past the end meant no element, and stays as it is. So does such a gap.
SameArguments same_index(const Value& index, const Value& then, const Value& now);
/// Any place between the gap's nearest neighbours that are left.
SameArguments same_gap(const Value& gap, const Value& then, const Value& now);
/// From the first to the last of the range's elements that are left. A range is a start and a count.
SameArguments same_range(const Value& range, const Value& then, const Value& now);

}  // namespace mrdt::oracle::detail
