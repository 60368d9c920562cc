#pragma once

#include <functional>
#include <vector>
#include "mrdt/detail/exhaustive/outline.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

/// Some of the histories that begin with one prefix. The ways to choose the prefix's own updates are numbered, and the
/// batch has the choices `first`, `first + stride`... below `end`.
struct Batch {
  std::vector<OpenStep> prefix;
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::uint64_t stride = 1;
};

/// Runs batches on one subject of its own.
class Explorer {
 public:
  virtual ~Explorer() = default;

  /// Checks the initial state.
  virtual SearchResult start() = 0;

  /// Runs the histories of this length until one fails, or until it is told to stop.
  virtual SearchResult run(std::size_t steps, const std::vector<Batch>& batches,
                           const std::function<bool()>& must_stop) = 0;
};

/// By position, from 1: the letters that this choice of a batch gives to the updates of its prefix.
using ChosenLetters = std::array<std::size_t, kMaxOutlineSteps + 1>;

inline void choose_letters(const Batch& batch, std::uint64_t choice, std::size_t letters, ChosenLetters& chosen) {
  for (std::size_t position = batch.prefix.size(); position > 0; --position) {
    if (!batch.prefix[position - 1].makes_event() || batch.prefix[position - 1].is_tick) continue;
    chosen[position] = choice % letters;
    choice /= letters;
  }
}

}  // namespace mrdt::detail
