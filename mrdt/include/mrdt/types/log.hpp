#pragma once

#include <algorithm>
#include <vector>

#include "mrdt/detail/entry_list.hpp"
#include "mrdt/signatures/log.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// An append-only log that reads latest first. It keeps its messages oldest first.
/// Append is amortised O(1); read and merge are O(n).
template <class M>
struct Log {
  using Signature = log::Signature<M>;

  std::vector<Stamped<M>> entries;

  void apply(const log::Append<M>& append, Context at) { entries.push_back({append.message, at.time}); }

  [[nodiscard]] std::vector<M> query(log::Read) const {
    std::vector<M> messages = detail::values_of(entries);
    std::reverse(messages.begin(), messages.end());
    return messages;
  }

  static Log merge(const Log& base, const Log& ours, const Log& theirs) {
    return {three_way_merge(base.entries, ours.entries, theirs.entries, ByTime{})};
  }

  bool operator==(const Log&) const = default;
};

}  // namespace mrdt
