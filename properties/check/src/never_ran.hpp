#pragma once

// Which operations a search has missed. It can miss an update, which may be refused, and a query that takes an argument
// from the state.

#include <string>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/run/shape_set.hpp"

namespace mrdt::detail {

/// As in `remove`, or `set _ add` inside a map, or `put y` for an operation that is listed with its arguments.
std::string name_of_operation(const Shape& shape, const Vocabulary& vocabulary);

/// Names each operation that is not in `ran`, to stand beside a bound. With `has_one_element`, it leaves out those that
/// such a search does not try.
std::vector<std::string> never_ran(const Target& target, const ShapeSet& ran, bool has_one_element = false);

/// Those that leave a whole check inconclusive. A list of updates may well have some that are never allowed, as
/// `move 1 1` is not, so a listed one counts only if none with its verb ran.
std::vector<std::string> never_ran_in_any_form(const Target& target, const ShapeSet& ran);

/// The same for the updates that no merge brought together with a concurrent one.
std::vector<std::string> never_concurrent(const Target& target, ShapeSet concurrent);

}  // namespace mrdt::detail
