#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "mrdt/detail/block_list.hpp"
#include "mrdt/signatures/list.hpp"
#include "mrdt/stamped.hpp"

namespace mrdt {

/// Weidner and Kleppmann's Fugue, in which concurrent runs of typing stay apart, forwards and backwards. An element
/// hangs on the right of its left neighbour, or if something does already, on the left of the next entry.
///
/// Its costs are those of `List`, except that merge is O(n log n).
template <class V>
struct FugueList {
  using Signature = list::Signature<V>;

  struct Entry {
    std::optional<V> value;
    Time time = 0;
    Time parent = 0;  // 0 for the start of the list
    bool on_right = true;
    bool has_right_child = false;

    bool operator==(const Entry&) const = default;
  };

  detail::BlockList<Entry> blocks;

  void apply(const list::Insert<V>& insert, Context at) {
    const std::size_t gap = blocks.gap_at(insert.position);
    Entry entry{insert.value, at.time};
    entry.on_right = blocks.empty();
    if (gap > 0) {
      Entry& left = blocks[gap - 1];
      entry.parent = left.time;
      entry.on_right = !std::exchange(left.has_right_child, true);
    }
    if (!entry.on_right) entry.parent = blocks[gap].time;
    blocks.insert(gap, entry);
  }

  void apply(list::Erase erase, Context) { blocks.erase(erase.position); }
  [[nodiscard]] std::vector<V> query(list::Read) const { return blocks.values(); }

  static FugueList merge(const FugueList& /*base*/, const FugueList& ours, const FugueList& theirs) {
    return {detail::BlockList<Entry>(in_order(by_parent(ours.entries(), theirs.entries())))};
  }

  [[nodiscard]] std::vector<Entry> entries() const { return blocks.entries(); }

  [[nodiscard]] auto show() const {
    std::vector<Stamped<std::optional<V>>> shown;
    for (const Entry& entry : entries()) shown.push_back({entry.value, entry.time});
    return shown;
  }

  bool operator==(const FugueList&) const = default;

 private:
  /// Each entry once, with siblings together and the later ones first.
  static std::vector<Entry> by_parent(std::vector<Entry> all, const std::vector<Entry>& more) {
    all.insert(all.end(), more.begin(), more.end());
    const auto key = [](const Entry& entry) { return std::tuple(entry.parent, -entry.time, entry.value.has_value()); };
    std::sort(all.begin(), all.end(), [&](const Entry& one, const Entry& other) { return key(one) < key(other); });
    all.erase(std::unique(all.begin(), all.end(),
                          [](const Entry& one, const Entry& other) { return one.time == other.time; }),
              all.end());
    return all;
  }

  static std::vector<Entry> in_order(std::vector<Entry> tree) {
    struct Visit {
      Entry* entry;
      bool is_due;  // its children are on the stack already
    };
    std::vector<Visit> stack;
    const auto push_children = [&](Time parent, bool on_right) {
      const std::size_t before = stack.size();
      auto child =
          std::partition_point(tree.begin(), tree.end(), [&](const Entry& one) { return one.parent < parent; });
      for (; child != tree.end() && child->parent == parent; ++child) {
        if (child->on_right == on_right) stack.push_back({&*child, false});
      }
      return stack.size() > before;
    };
    std::vector<Entry> ordered;
    ordered.reserve(tree.size());
    for (push_children(0, true); !stack.empty();) {
      const Visit visit = stack.back();
      stack.pop_back();
      if (visit.is_due) {
        ordered.push_back(std::move(*visit.entry));
        continue;
      }
      visit.entry->has_right_child = push_children(visit.entry->time, true);
      stack.push_back({visit.entry, true});
      push_children(visit.entry->time, false);
    }
    return ordered;
  }
};

}  // namespace mrdt
