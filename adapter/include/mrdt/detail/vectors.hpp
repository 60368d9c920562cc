#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// The files of a conformance suite, by name: histories, and the same as requests in `vectors.json`. Only the
/// specification is run. Throws `Error` if it allows several answers.
std::map<std::string, std::string> vector_files(const Specification& spec, std::uint64_t seed);

}  // namespace mrdt::detail
