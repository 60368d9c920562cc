#pragma once

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// The JSON member `for_tests`: all that a package needs to fail a test, so that it need not read the report's prose.
/// docs/adapters.md lists its members.
Value for_tests(const Report& report, const Target& target);

}  // namespace mrdt::detail
