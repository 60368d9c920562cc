#pragma once

#include <cstdint>
#include "mrdt/context.hpp"

namespace mrdt::detail {

/// A state, such that identical states have one number.
using StateId = std::uint32_t;

/// A call that makes a state.
struct StateCall {
  enum class Kind : std::uint8_t { init, apply, merge, upkeep };

  Kind kind = Kind::init;
  StateId ours = 0;
  StateId base = 0;
  StateId theirs = 0;
  /// The way's place among those of its kind, or the update's number from `StateTable::number_of`.
  std::uint32_t choice = 0;
  Context at = {};
  /// The replica and the source of a merge do not tell two calls apart: see variations.hpp.
  Replica source = 0;
  /// The merge makes a virtual base, so it is told of no replica.
  bool is_virtual = false;
};

}  // namespace mrdt::detail
