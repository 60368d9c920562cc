#pragma once

// How a reference type is described to the checker, and what several simulation relations have in common.

#include <algorithm>
#include <map>
#include <vector>

#include "mrdt/detail/binding/composites.hpp"
#include "mrdt/detail/version_vector.hpp"
#include "mrdt/signatures/set.hpp"
#include "mrdt/stamped.hpp"

namespace mrdt::detail {

/// Whether the entries are exactly these events, in order, each with its time and the given field of its update.
template <class V, class Update>
bool entries_are(const std::vector<Stamped<V>>& entries, const oracle::Selection<Update>& events, V Update::*field) {
  if (entries.size() != events.size()) return false;
  auto entry = entries.begin();
  for (const auto event : events) {
    if (entry->time != event.time() || !(entry->value == (*event).*field)) return false;
    ++entry;
  }
  return true;
}

template <class Update>
bool times_are(const std::vector<Time>& times, const oracle::Selection<Update>& events) {
  auto time = times.begin();
  for (const auto event : events) {
    if (time == times.end() || *time++ != event.time()) return false;
  }
  return time == times.end();
}

/// What `keep(adds, removes)` selects from the events of each element, by element and then by time.
template <class E, class Keep>
std::vector<Stamped<E>> kept_adds(const oracle::Events& events, Keep keep) {
  std::vector<Stamped<E>> kept;
  for (const E& element : events.values<&set::Add<E>::element>()) {
    const auto adds = events.where<&set::Add<E>::element>(element);
    const auto removes = events.where<&set::Remove<E>::element>(element);
    for (const auto add : keep(adds, removes)) kept.push_back({element, add.time()});
  }
  return kept;
}

template <class E>
std::vector<Stamped<E>> unremoved_adds(const oracle::Events& events) {
  return kept_adds<E>(events, [](const auto& adds, const auto& removes) { return adds.unseen_by(removes); });
}

template <class E>
std::vector<Stamped<E>> unseen_adds(const oracle::Events& events) {
  return kept_adds<E>(events,
                      [](const auto& adds, const auto& removes) { return adds.unseen_by(removes).unseen_by(adds); });
}

template <class E, class Order>
std::vector<Stamped<E>> sorted_by(Order order, std::vector<Stamped<E>> entries) {
  std::sort(entries.begin(), entries.end(), order);
  return entries;
}

/// Whether the map has exactly these keys, each with a value that `fits(key, value)`.
template <class K, class V, class Fits>
bool keys_are(const std::map<K, V>& map, const std::vector<K>& keys, Fits fits) {
  return std::equal(keys.begin(), keys.end(), map.begin(), map.end(),
                    [&](const K& key, const auto& entry) { return key == entry.first && fits(key, entry.second); });
}

template <class Update>
VersionVector counts_by_replica(const oracle::Selection<Update>& events) {
  VersionVector vector;
  for (const auto event : events) {
    vector.counts.resize(std::max(vector.counts.size(), std::size_t{event.replica()} + 1));
    ++vector.counts[event.replica()];
  }
  return vector;
}

/// Specialised for each type that comes with the library. `Spec` is the specification that the type has as a field of a
/// record, and `holds` is its simulation relation.
template <class T>
struct Reference;

template <class T>
concept IsReference = requires {
  typename Reference<T>::Spec;
};

template <class ItsSpec>
struct Meets {
  using Spec = ItsSpec;
};

template <IsReference T>
struct SpecOf<T> : std::type_identity<typename Reference<T>::Spec> {};

}  // namespace mrdt::detail

template <mrdt::detail::IsReference T>
struct mrdt::Simulation<T> : mrdt::detail::Reference<T> {};

template <mrdt::detail::IsReference T>
inline constexpr mrdt::Ignores mrdt::kIgnores<T> = mrdt::detail::kAllButOrder;
