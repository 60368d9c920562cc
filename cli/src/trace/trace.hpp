#pragma once

// Editing traces: recordings of people typing, in the JSON format that text CRDTs are benchmarked with.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/history_file.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostStepsOfTrace = 2'000'000;

struct Trace {
  struct Patch {
    std::int64_t position = 0;
    std::int64_t erased = 0;
    std::string inserted;
  };

  struct Transaction {
    /// Places in `transactions`.
    std::vector<std::size_t> parents;
    std::int64_t agent = 0;
    std::vector<Patch> patches;
  };

  std::string name;
  /// The first one writes the text that the trace starts with. So `txns[i]` of the file is at i + 1.
  std::vector<Transaction> transactions;
  std::string end_content;
};

/// No history file is packed or starts with a brace, whatever its name. A trace that is not quite JSON counts too.
bool is_trace(const std::string& path, std::string_view bytes);
/// Reads both forms, packed or not. Throws `Error`, with the place.
Trace read_trace(std::string name, std::string bytes);
/// A history whose last read must give the trace's final text. Throws `Error` unless the operations are those of text.
HistoryFile history_of(const Trace& trace, const Vocabulary& vocabulary);

}  // namespace mrdt::detail
