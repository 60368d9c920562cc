#pragma once

// The Peepul paper's baseline, after its description of Quark (Kaki et al., OOPSLA 2019): a merge turns each state into
// relations, merges those as sets, and turns the result back. It is here to be measured against, not to be copied.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

#include "mrdt/detail/reference/reference_types.hpp"

namespace mrdt::detail::quark {

template <class Tuple, class Less = std::less<>>
std::vector<Tuple> as_relation(std::vector<Tuple> tuples, Less less = {}) {
  if (!std::is_sorted(tuples.begin(), tuples.end(), less)) std::sort(tuples.begin(), tuples.end(), less);
  return tuples;
}

/// The queue of the reference type, merged through which elements it has, and which comes before which.
template <class V>
struct Queue : mrdt::Queue<V> {
  static Queue merge(const Queue& base, const Queue& ours, const Queue& theirs) {
    const Entries members = three_way_merge(base.members(), ours.members(), theirs.members(), ByTime{});
    return {mrdt::Queue<V>::of(concretised(members, three_way_merge(base.order(), ours.order(), theirs.order())))};
  }

 private:
  using Entries = std::vector<Stamped<V>>;
  using Order = std::vector<std::pair<Time, Time>>;

  [[nodiscard]] Entries members() const { return as_relation(this->entries(), ByTime{}); }

  [[nodiscard]] Order order() const {
    const Entries entries = this->entries();
    Order pairs;
    pairs.reserve(entries.size() * entries.size() / 2);
    for (auto first = entries.begin(); first != entries.end(); ++first) {
      for (auto second = first + 1; second != entries.end(); ++second) pairs.emplace_back(first->time, second->time);
    }
    return as_relation(std::move(pairs));
  }

  /// A topological sort. Where the relation leaves a choice, the older element comes first.
  static Entries concretised(const Entries& members, Order order) {
    std::unordered_map<Time, std::size_t> number;
    for (const Stamped<V>& member : members) number.emplace(member.time, number.size());
    std::erase_if(order,
                  [&](const auto& pair) { return !number.contains(pair.first) || !number.contains(pair.second); });
    std::vector<std::size_t> waiting_for(members.size());
    for (const auto& pair : order) ++waiting_for[number[pair.second]];
    std::priority_queue<std::size_t, std::vector<std::size_t>, std::greater<>> ready;
    for (std::size_t member = 0; member < members.size(); ++member) {
      if (waiting_for[member] == 0) ready.push(member);
    }
    Entries sorted;
    while (!ready.empty()) {
      const Time time = sorted.emplace_back(members[ready.top()]).time;
      ready.pop();
      auto pair = std::lower_bound(order.begin(), order.end(), std::pair(time, Time{0}));
      for (; pair != order.end() && pair->first == time; ++pair) {
        if (const std::size_t later = number[pair->second]; --waiting_for[later] == 0) ready.push(later);
      }
    }
    return sorted;
  }
};

/// A list of adds, merged through its membership relation. That cannot see two adds of one element as one.
template <class E>
struct OrSet : mrdt::OrSet<E> {
  static OrSet merge(const OrSet& base, const OrSet& ours, const OrSet& theirs) {
    const auto members = [](const OrSet& set) { return as_relation(set.entries, ByValueThenTime{}); };
    return {{as_relation(three_way_merge(members(base), members(ours), members(theirs), ByValueThenTime{}), ByTime{})}};
  }

  [[nodiscard]] const auto& show() const { return this->entries; }
};

}  // namespace mrdt::detail::quark

namespace mrdt::detail {

template <class V>
struct Reference<quark::Queue<V>> : Reference<Queue<V>> {};
template <class E>
struct Reference<quark::OrSet<E>> : Reference<OrSet<E>> {};

}  // namespace mrdt::detail
