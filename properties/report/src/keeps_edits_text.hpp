#pragma once

#include <string>

#include "mrdt/detail/run/finding.hpp"

namespace mrdt::detail {

/// The lines that follow the message of a failure of `keeps-edits`: which step the edit is, and the serial orders with
/// their answers. It is empty for any other failure.
std::string serial_orders_text(const Counterexample& failure);

}  // namespace mrdt::detail
