#pragma once

#include <algorithm>
#include <vector>

#include "mrdt/detail/entry_list.hpp"
#include "mrdt/detail/peepul_set_merge.hpp"
#include "mrdt/signatures/set.hpp"

namespace mrdt::peepul {

/// The paper's OR-set-space: a list with one entry for each element. Wrong outside the nested model: merge drops the
/// earlier of two concurrent adds, so a remove that saw only the later one removes both.
template <class E>
struct OrSetSpace {
  using Signature = set::Signature<E>;

  std::vector<Stamped<E>> entries;

  void apply(const set::Add<E>& add, Context at) {
    for (Stamped<E>& entry : entries) {
      if (entry.value == add.element) {
        entry.time = at.time;
        return;
      }
    }
    entries.push_back({add.element, at.time});
  }
  void apply(const set::Remove<E>& remove, Context) { detail::erase_value(entries, remove.element); }
  [[nodiscard]] std::vector<E> query(set::Read) const { return detail::values_of(entries); }
  [[nodiscard]] bool query(const set::Contains<E>& asked) const { return detail::has_value(entries, asked.element); }

  static OrSetSpace merge(const OrSetSpace& base, const OrSetSpace& ours, const OrSetSpace& theirs) {
    return {detail::merge_keeping_latest(base.sorted(), ours.sorted(), theirs.sorted())};
  }

  // The paper's state is a set, so the order of the list is no part of it.
  bool operator==(const OrSetSpace& other) const { return sorted() == other.sorted(); }

 private:
  [[nodiscard]] std::vector<Stamped<E>> sorted() const {
    std::vector<Stamped<E>> copy = entries;
    std::sort(copy.begin(), copy.end(), ByValueThenTime{});
    return copy;
  }
};

}  // namespace mrdt::peepul
