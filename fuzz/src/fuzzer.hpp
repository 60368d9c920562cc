#pragma once

#include <ostream>
#include <string>
#include <string_view>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/fuzz.hpp"

namespace mrdt::detail {

/// What a fuzz target does with an input, whatever the engine.
struct Fuzzer {
  Target target;
  FuzzSettings settings = {};
  /// Printed after a finding.
  std::string advice = {};
  /// The folder in which a finding is saved as a history file, or empty.
  std::string failures = {};

  /// Throws `Error` if no input could be checked.
  void require_usable() const;
  [[nodiscard]] HistoryFile decode(std::string_view input) const;
  /// Otherwise it writes the finding, whose first line depends only on the subject and the property.
  bool holds(const HistoryFile& file, std::ostream& finding) const;
};

}  // namespace mrdt::detail
