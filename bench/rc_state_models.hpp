#pragma once

// The specifications, probes and simulation relations that an author would write by hand for the rc::state baseline.

#include <rapidcheck.h>

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "mrdt/store.hpp"
#include "mrdt/types.hpp"

namespace mrdt::bench {

/// A set of events, by position, as most people would write it.
struct OrdinarySet : std::set<std::size_t> {
  void unite(const OrdinarySet& other) { insert(other.begin(), other.end()); }
  void each(std::size_t /*end*/, auto visit) const { std::for_each(begin(), end(), visit); }
};

/// And as someone would who has profiled the test, and accepts a limit on its length.
struct TunedSet : std::bitset<400> {
  [[nodiscard]] bool contains(std::size_t event) const { return (*this)[event]; }
  [[nodiscard]] std::size_t size() const { return count(); }
  void insert(std::size_t event) { set(event); }
  void unite(const TunedSet& other) { *this |= other; }
  void each(std::size_t end, auto visit) const {
    for (std::size_t event = 0; event < end; ++event) {
      if (contains(event)) visit(event);
    }
  }
};

template <class Set>
struct Event {
  bool inserts = false;  // an inc, an add or an enqueue; else a remove or a dequeue
  std::int64_t value = 0;
  Set sees;
};

/// How much of a version is looked at: the same as in `mrdt`'s own search.
struct Probing {
  std::size_t most = 0;
  std::size_t elements = 0;
};

using Entries = std::vector<Stamped<std::int64_t>>;

struct CounterModel {
  using Type = Counter;
  static constexpr bool kHasRemoval = false;

  static void complete(auto& /*event*/, const auto& /*events*/) {}
  static void update(Store<Type>& store, Replica branch, const auto& /*events*/) {
    store.update(branch, counter::Inc{});
  }
  static std::int64_t expected(const auto& /*events*/, const auto& seen) {
    return static_cast<std::int64_t>(seen.size());
  }

  static void check(const Type& state, std::int64_t count, Probing /*probing*/) {
    RC_ASSERT(state.query(counter::Read{}) == count);
    RC_ASSERT(state.count == count);
  }
};

struct OrSetModel {
  using Type = OrSet<std::int64_t>;
  static constexpr bool kHasRemoval = true;

  static void complete(auto& /*event*/, const auto& /*events*/) {}

  static void update(Store<Type>& store, Replica branch, const auto& events) {
    if (events.back().inserts) return store.update(branch, set::Add<std::int64_t>{events.back().value});
    store.update(branch, set::Remove<std::int64_t>{events.back().value});
  }

  /// The adds that no remove of their element sees.
  static Entries expected(const auto& events, const auto& seen) {
    std::vector<std::size_t> removes;
    seen.each(events.size(), [&](std::size_t event) {
      if (!events[event].inserts) removes.push_back(event);
    });
    Entries adds;
    seen.each(events.size(), [&](std::size_t add) {
      const auto undoes = [&](std::size_t remove) {
        return events[remove].value == events[add].value && events[remove].sees.contains(add);
      };
      if (!events[add].inserts || std::any_of(removes.rbegin(), removes.rend(), undoes)) return;
      adds.push_back({events[add].value, static_cast<Time>(add + 1)});
    });
    return adds;
  }

  static void check(const Type& state, const Entries& adds, Probing probing) {
    std::vector<std::int64_t> elements;
    for (const auto& add : adds) elements.push_back(add.value);
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
    RC_ASSERT(state.query(set::Read{}) == elements);
    for (std::size_t probe = 0; probe < std::min(probing.most, probing.elements + 1); ++probe) {
      const auto element = static_cast<std::int64_t>(probe);
      RC_ASSERT(state.query(set::Contains<std::int64_t>{element}) ==
                std::binary_search(elements.begin(), elements.end(), element));
    }
    RC_ASSERT(state.entries == adds);
  }
};

struct QueueModel {
  using Type = Queue<std::int64_t>;
  static constexpr bool kHasRemoval = true;

  /// A dequeue's value becomes the time of the enqueue that it takes, or 0.
  static void complete(auto& event, const auto& events) {
    if (event.inserts) return;
    const Entries waiting = expected(events, event.sees);
    event.value = waiting.empty() ? 0 : waiting.front().time;
  }

  static void update(Store<Type>& store, Replica branch, const auto& events) {
    const std::int64_t value = events.back().value;
    if (events.back().inserts) return store.update(branch, queue::Enqueue<std::int64_t>{value});
    const std::optional<std::int64_t> taken = store.update(branch, queue::Dequeue{});
    RC_ASSERT((value == 0 ? !taken : taken == events[static_cast<std::size_t>(value - 1)].value));
  }

  /// The enqueues that no dequeue took.
  static Entries expected(const auto& events, const auto& seen) {
    std::vector<bool> taken(events.size() + 1);
    seen.each(events.size(), [&](std::size_t event) {
      if (!events[event].inserts) taken[static_cast<std::size_t>(events[event].value)] = true;
    });
    Entries waiting;
    seen.each(events.size(), [&](std::size_t event) {
      if (events[event].inserts && !taken[event + 1]) {
        waiting.push_back({events[event].value, static_cast<Time>(event + 1)});
      }
    });
    return waiting;
  }

  static void check(const Type& state, const Entries& waiting, Probing probing) {
    Type drained = state;
    for (std::size_t done = 0; done < std::min(probing.most, waiting.size() + 1); ++done) {
      const std::optional<std::int64_t> taken = drained.apply(queue::Dequeue{}, {});
      RC_ASSERT((done == waiting.size() ? !taken : taken == waiting[done].value));
    }
    RC_ASSERT(state.entries() == waiting);
  }
};

}  // namespace mrdt::bench
