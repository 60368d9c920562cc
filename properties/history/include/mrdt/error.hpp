#pragma once

#include <stdexcept>

namespace mrdt {

/// Bad input: a history, a setting or a signature that cannot be checked. A subject's faults are never errors; they
/// are in the report.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mrdt
