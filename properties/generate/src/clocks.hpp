#pragma once

#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Gives the steps wall clocks that tie, lag, run ahead and go back.
void skew_clocks(History& history, Random& random);

}  // namespace mrdt::detail
