#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "mrdt/types/log.hpp"

namespace mrdt::peepul {

/// The paper's log: merge sorts the messages that are new on either side, and reads them ahead of the base's.
/// Wrong outside the nested model, where a new message can be older than one in the base.
template <class M>
struct Log : mrdt::Log<M> {
  static Log merge(const Log& base, const Log& ours, const Log& theirs) {
    std::vector<Time> in_base;
    in_base.reserve(base.entries.size());
    for (const Stamped<M>& entry : base.entries) in_base.push_back(entry.time);
    std::sort(in_base.begin(), in_base.end());

    Log merged = base;
    for (const Log* side : {&ours, &theirs}) {
      for (const Stamped<M>& entry : side->entries) {
        if (!std::binary_search(in_base.begin(), in_base.end(), entry.time)) merged.entries.push_back(entry);
      }
    }
    std::sort(merged.entries.begin() + static_cast<std::ptrdiff_t>(in_base.size()), merged.entries.end(), ByTime{});
    return merged;
  }

  [[nodiscard]] const auto& show() const { return this->entries; }
};

}  // namespace mrdt::peepul
