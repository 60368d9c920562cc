#pragma once

// Each reference type's specification, its simulation relation (what its state must be, given its events) and its name.

#include <algorithm>
#include <vector>

#include "mrdt/detail/reference/editing_types.hpp"
#include "mrdt/detail/reference/relation_helpers.hpp"
#include "mrdt/oracle.hpp"
#include "mrdt/types.hpp"

namespace mrdt::detail {

using oracle::Events;

template <>
struct Reference<Counter> : Meets<oracle::Counter> {
  static bool holds(const Counter& state, const Events& events) { return state.count == events.count<counter::Inc>(); }
};

template <>
struct Reference<PnCounter> : Meets<oracle::PnCounter> {
  static bool holds(const PnCounter& state, const Events& events) {
    return state.count == events.count<counter::Inc>() - events.count<counter::Dec>();
  }
};

template <>
struct Reference<EnableWinsFlag> : Meets<oracle::EnableWinsFlag> {
  static bool holds(const EnableWinsFlag& state, const Events& events) {
    const auto enables = events.all<flag::Enable>();
    return times_are(state.enables, enables.unseen_by(enables).unseen_by(events.all<flag::Disable>()));
  }
};

template <class V>
struct Reference<LwwRegister<V>> : Meets<oracle::LwwRegister<V>> {
  static bool holds(const LwwRegister<V>& state, const Events& events) {
    const auto write = events.all<reg::Write<V>>().latest();
    return write ? state.value == (*write)->value && state.time == write->time() : !state.value && state.time == 0;
  }
};

template <class V>
struct Reference<MvRegister<V>> : Meets<oracle::MvRegister<V>> {
  static bool holds(const MvRegister<V>& state, const Events& events) {
    const auto writes = events.all<reg::Write<V>>();
    return entries_are(state.writes, writes.unseen_by(writes), &reg::Write<V>::value);
  }
};

template <class V>
struct Reference<OptionalRegister<V>> : Meets<oracle::OptionalRegister<V>> {
  static bool holds(const OptionalRegister<V>& state, const Events& events) {
    const auto writes = events.all<reg::Write<V>>();
    return entries_are(state.writes, writes.unseen_by(writes).unseen_by(events.all<reg::Clear>()),
                       &reg::Write<V>::value);
  }
};

template <class E>
struct Reference<GSet<E>> : Meets<oracle::GSet<E>> {
  static bool holds(const GSet<E>& state, const Events& events) {
    const std::vector<E> added = events.values<&set::Add<E>::element>();
    return std::equal(added.begin(), added.end(), state.elements.begin(), state.elements.end());
  }
};

template <class E>
struct Reference<OrSet<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const OrSet<E>& state, const Events& events) {
    return state.entries == sorted_by(ByTime{}, unremoved_adds<E>(events));
  }
};

template <class E>
struct Reference<OrSetSpace<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const OrSetSpace<E>& state, const Events& events) {
    return state.entries == sorted_by(ByTime{}, unseen_adds<E>(events));
  }
};

template <class E>
struct Reference<OrSetSpacetime<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const OrSetSpacetime<E>& state, const Events& events) {
    return state.entries() == unseen_adds<E>(events);
  }
};

template <class M>
struct Reference<Log<M>> : Meets<oracle::Log<M>> {
  static bool holds(const Log<M>& state, const Events& events) {
    return entries_are(state.entries, events.all<log::Append<M>>(), &log::Append<M>::message);
  }
};

template <class V>
struct Reference<Queue<V>> : Meets<oracle::Queue<V>> {
  static bool holds(const Queue<V>& state, const Events& events) {
    return entries_are(state.entries(), oracle::Queue<V>::waiting(events), &queue::Enqueue<V>::value);
  }
};

template <class V>
struct Reference<List<V>> : Meets<oracle::List<V>> {
  static bool holds(const List<V>& state, const Events& events) {
    const auto inserts = oracle::List<V>::in_order(events);
    const auto entries = state.entries();
    return std::equal(
        entries.begin(), entries.end(), inserts.begin(), inserts.end(), [&](const auto& entry, auto insert) {
          return entry.time == insert.time() &&
                 (oracle::List<V>::is_erased(insert, events) ? !entry.value : entry.value == insert->value);
        });
  }
};

/// The events alone do not say which element an erase took, so this bounds the tombstones without placing them.
template <class V>
struct Reference<FugueList<V>> : Meets<void> {
  static bool holds(const FugueList<V>& state, const Events& events) {
    auto entries = state.entries();
    std::sort(entries.begin(), entries.end(), [](const auto& one, const auto& other) { return one.time < other.time; });
    auto entry = entries.begin();
    std::int64_t erased = 0;
    for (const auto insert : events.all<list::Insert<V>>()) {
      if (entry == entries.end() || entry->time != insert.time() || entry->parent >= entry->time) return false;
      if (entry->value && entry->value != insert->value) return false;
      erased += static_cast<std::int64_t>(!entry++->value);
    }
    return entry == entries.end() && erased <= events.count<list::Erase>();
  }
};

inline bool flag_fits(const OneShotFlag& flag, const auto& adds, const auto& removes) {
  return flag.was_enabled == !adds.empty() && flag.was_disabled == !removes.empty();
}

inline bool flag_fits(const DisableWinsFlag& flag, const auto& adds, const auto& removes) {
  return flag.was_enabled == !adds.empty() && times_are(flag.disables, removes.unseen_by(removes).unseen_by(adds));
}

inline bool flag_fits(const LwwFlag& flag, const auto& adds, const auto& removes) {
  const Time added = adds.empty() ? 0 : adds.latest()->time();
  const Time removed = removes.empty() ? 0 : removes.latest()->time();
  return flag.time == std::max(added, removed) && flag.enabled == (added > removed);
}

template <>
struct Reference<DisableWinsFlag> : Meets<oracle::DisableWinsFlag> {
  static bool holds(const DisableWinsFlag& state, const Events& events) {
    return flag_fits(state, events.all<flag::Enable>(), events.all<flag::Disable>());
  }
};

template <class E, class Flag, class Spec>
struct FlagSetReference : Meets<Spec> {
  static bool holds(const FlagSet<E, Flag>& state, const Events& events) {
    const std::vector<E> added = events.values<&set::Add<E>::element>();
    const std::vector<E> removed = events.values<&set::Remove<E>::element>();
    std::vector<E> touched;
    std::set_union(added.begin(), added.end(), removed.begin(), removed.end(), std::back_inserter(touched));
    return keys_are(state.flags, touched, [&](const E& element, const Flag& flag) {
      return flag_fits(flag, events.where<&set::Add<E>::element>(element),
                       events.where<&set::Remove<E>::element>(element));
    });
  }
};

template <class E>
struct Reference<TwoPhaseSet<E>> : FlagSetReference<E, OneShotFlag, oracle::TwoPhaseSet<E>> {};

template <class E>
struct Reference<RemoveWinsSet<E>> : FlagSetReference<E, DisableWinsFlag, oracle::RemoveWinsSet<E>> {};

template <class E>
struct Reference<LwwSet<E>> : FlagSetReference<E, LwwFlag, oracle::LwwSet<E>> {};

template <class K, class V>
struct Reference<OrMap<K, V>> : Meets<oracle::OrMap<K, V>> {
  static bool holds(const OrMap<K, V>& state, const Events& events) {
    using Put = dictionary::Put<K, V>;
    const auto unseen_puts = [&](const K& key) {
      const auto puts = events.where<&Put::key>(key);
      return puts.unseen_by(puts).unseen_by(events.where<&dictionary::Remove<K>::key>(key));
    };
    std::vector<K> keys = events.values<&Put::key>();
    std::erase_if(keys, [&](const K& key) { return unseen_puts(key).empty(); });
    return keys_are(state.values, keys, [&](const K& key, const OptionalRegister<V>& value) {
      return entries_are(value.writes, unseen_puts(key), &Put::value);
    });
  }
};

template <class K>
struct Reference<CounterMap<K>> : Meets<oracle::CounterMap<K>> {
  static bool holds(const CounterMap<K>& state, const Events& events) {
    return keys_are(state.counts, events.values<&dictionary::Inc<K>::key>(), [&](const K& key, const auto& count) {
      const auto increments = events.where<&dictionary::Inc<K>::key>(key);
      const auto removes = events.where<&dictionary::Remove<K>::key>(key);
      const auto removed = increments.split([&](oracle::Event increment) { return removes.sees(increment); }).first;
      return count.made == counts_by_replica(increments) && count.removed == counts_by_replica(removed);
    });
  }
};

template <>
struct Reference<VectorCounter> : Meets<oracle::Counter> {
  static bool holds(const VectorCounter& state, const Events& events) {
    return state.increments == counts_by_replica(events.all<counter::Inc>());
  }
};

template <class E>
struct Reference<VectorOrSet<E>> : Meets<oracle::OrSet<E>> {
  static bool holds(const VectorOrSet<E>& state, const Events& events) {
    std::vector<std::vector<Time>> times;  // by replica and number
    for (const auto add : events.all<set::Add<E>>()) {
      times.resize(std::max(times.size(), std::size_t{add.replica()} + 1));
      times[add.replica()].push_back(add.time());
    }
    std::vector<Stamped<E>> held;
    for (const auto& [element, dots] : state.dots) {
      if (dots.empty()) return false;
      for (const auto& [replica, number] : dots) {
        if (replica >= times.size() || number < 1 || number > std::ssize(times[replica])) return false;
        held.push_back({element, times[replica][static_cast<std::size_t>(number - 1)]});
      }
    }
    return state.adds == counts_by_replica(events.all<set::Add<E>>()) &&
           sorted_by(ByValueThenTime{}, held) == unseen_adds<E>(events);
  }
};

template <class K, class M, class ChannelLog>
struct SpecOf<Chat<K, M, ChannelLog>> : std::type_identity<oracle::Chat<K, M>> {};

/// The reference types under their names, for the command, the conformance tests, the fuzzers and the benchmarks.
template <class Listing, class Integer = std::int64_t, class String = std::string>
void list_reference_types(Listing& list) {
  list.template add<Counter, oracle::Counter>("counter");
  list.template add<PnCounter, oracle::PnCounter>("pn-counter");
  list.template add<EnableWinsFlag, oracle::EnableWinsFlag>("ew-flag");
  list.template add<LwwRegister<Integer>, oracle::LwwRegister<Integer>>("lww-register");
  list.template add<GSet<Integer>, oracle::GSet<Integer>>("g-set");
  list.template add<GMap<String, Integer>, oracle::GMap<String, Integer>>("g-map");
  list.template add<OrSet<Integer>, oracle::OrSet<Integer>>("or-set");
  list.template add<OrSetSpace<Integer>, oracle::OrSet<Integer>>("or-set-space");
  list.template add<OrSetSpacetime<Integer>, oracle::OrSet<Integer>>("or-set-spacetime");
  list.template add<Log<String>, oracle::Log<String>>("log");
  list.template add<Chat<String, String>, oracle::Chat<String, String>>("chat");
  list.template add<Queue<Integer>, oracle::Queue<Integer>>("queue");
  list.template add_spec<oracle::QueueAxioms<Integer>>();
  list.template add<Map<String, Queue<Integer>>, oracle::Map<String, oracle::Queue<Integer>>>("queue-map");
  list.template add<DisableWinsFlag, oracle::DisableWinsFlag>("dw-flag");
  list.template add<MvRegister<Integer>, oracle::MvRegister<Integer>>("mv-register");
  list.template add<OptionalRegister<Integer>, oracle::OptionalRegister<Integer>>("optional-register");
  list.template add<TwoPhaseSet<Integer>, oracle::TwoPhaseSet<Integer>>("2p-set");
  list.template add<RemoveWinsSet<Integer>, oracle::RemoveWinsSet<Integer>>("rw-set");
  list.template add<LwwSet<Integer>, oracle::LwwSet<Integer>>("lww-set");
  list.template add<OrMap<String, Integer>, oracle::OrMap<String, Integer>>("or-map");
  list.template add<CounterMap<String>, oracle::CounterMap<String>>("counter-map");
  list.template add<List<Integer>, oracle::List<Integer>>("list");
  list.template add_spec<oracle::ListOrder<Integer>>();
  list.template add<FugueList<Integer>, oracle::ListNoInterleaving<Integer>>("fugue-list");
  list.template add<VectorCounter, oracle::Counter>("vector-counter");
  list.template add<VectorOrSet<Integer>, oracle::OrSet<Integer>>("vector-or-set");
  list.template add<RgaText, oracle::Text>("text");
  list.template add_spec<oracle::TextOrder>();
  list.template add<MovableList<Integer>, oracle::MovableList<Integer>>("movable-list");
  list.template add<MovableTree, oracle::Tree>("tree");
  list.template add<JsonDocument<Integer>, oracle::Document<Integer>>("document");
}

}  // namespace mrdt::detail

// A chat is a map of any kind of log, so the log decides whether it has a relation and what it ignores.
template <class K, class M, mrdt::detail::HasSimulation ChannelLog>
struct mrdt::Simulation<mrdt::Chat<K, M, ChannelLog>> {
  static bool holds(const Chat<K, M, ChannelLog>& state, const oracle::Events& events) {
    return detail::keys_simulate<oracle::detail::ChatLens<K, M>>(state.channels, events);
  }
};

template <class K, class M, class ChannelLog>
inline constexpr mrdt::Ignores mrdt::kIgnores<mrdt::Chat<K, M, ChannelLog>> = kIgnores<ChannelLog>;
