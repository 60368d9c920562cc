#pragma once

#include <cstdint>

#include "mrdt/context.hpp"
#include "mrdt/signatures/counter.hpp"

namespace mrdt {

/// A count of increments. Merge adds what each side has added to the base. Everything is O(1).
struct Counter {
  using Signature = counter::Signature;

  std::int64_t count = 0;

  void apply(counter::Inc, Context) { ++count; }
  [[nodiscard]] std::int64_t query(counter::Read) const { return count; }

  static Counter merge(const Counter& base, const Counter& ours, const Counter& theirs) {
    return {ours.count + (theirs.count - base.count)};
  }

  bool operator==(const Counter&) const = default;
};

/// Increments minus decrements, in one integer. Everything is O(1).
struct PnCounter {
  using Signature = counter::PnSignature;

  std::int64_t count = 0;

  void apply(counter::Inc, Context) { ++count; }
  void apply(counter::Dec, Context) { --count; }
  [[nodiscard]] std::int64_t query(counter::Read) const { return count; }

  static PnCounter merge(const PnCounter& base, const PnCounter& ours, const PnCounter& theirs) {
    return {ours.count + (theirs.count - base.count)};
  }

  bool operator==(const PnCounter&) const = default;
};

}  // namespace mrdt
