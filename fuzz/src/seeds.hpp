#pragma once

#include <ostream>
#include <string>

#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// Encodes the `*.history` files of one folder as the `*.seed` files of another, and removes those of histories that
/// are gone. One that has no encoding is named in `warnings` and left out; one that cannot be read throws `Error`.
/// If `histories` is empty, the one seed is the empty input.
void write_seeds(const Target& target, const std::string& histories, const std::string& seeds, std::ostream& warnings);

}  // namespace mrdt::detail
