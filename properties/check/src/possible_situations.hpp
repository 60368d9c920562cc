#pragma once

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/run/situations.hpp"

namespace mrdt::detail {

/// The situations that the subject's operations can bring about. It makes a few calls to find out.
std::vector<Situation> possible_situations(const Target& target);

}  // namespace mrdt::detail
