#pragma once

#include <optional>

#include "mrdt/context.hpp"
#include "mrdt/signatures/register.hpp"

namespace mrdt {

/// A register in which the last writer wins. It keeps the latest write and its time. Everything is O(1).
template <class V>
struct LwwRegister {
  using Signature = reg::Signature<V>;

  std::optional<V> value;
  Time time = 0;

  void apply(const reg::Write<V>& write, Context at) { *this = {write.value, at.time}; }
  [[nodiscard]] std::optional<V> query(reg::Read) const { return value; }

  static LwwRegister merge(const LwwRegister& /*base*/, const LwwRegister& ours, const LwwRegister& theirs) {
    return ours.time < theirs.time ? theirs : ours;
  }

  bool operator==(const LwwRegister&) const = default;
};

}  // namespace mrdt
