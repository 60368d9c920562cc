#pragma once

#include <string>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/run/shape_set.hpp"

namespace mrdt::detail {

/// Names the operations that are not in `ran`, among those that a search can miss: updates, which may be refused, and
/// queries that take an argument from the state. Listed operations with one verb, such as `add 1` and `add 2`, count as
/// one.
std::vector<std::string> never_ran(const Target& target, const ShapeSet& ran);

}  // namespace mrdt::detail
