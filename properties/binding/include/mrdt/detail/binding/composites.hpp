#pragma once

// A record or a map takes its specification, its simulation relation and what it ignores from its parts.

#include <algorithm>
#include <type_traits>
#include <utility>

#include "mrdt/detail/history/vocabulary.hpp"
#include "mrdt/ignores.hpp"
#include "mrdt/oracle/detail/record.hpp"
#include "mrdt/oracle/map.hpp"
#include "mrdt/record.hpp"
#include "mrdt/simulation.hpp"

namespace mrdt {

template <class K, class V>
struct Map;

namespace detail {

/// A specification's name. That of a map comes from its value's: `queue-map`.
template <class Spec>
struct SpecName {
  static std::string get() {
    if constexpr (requires { Spec::name; }) {
      return std::string(Spec::name);
    } else {
      return kebab_name(typeid(Spec));
    }
  }
};

template <class K, class ValueSpec>
struct SpecName<oracle::Map<K, ValueSpec>> {
  static std::string get() { return SpecName<ValueSpec>::get() + "-map"; }
};

template <class Fields, class... Specs>
struct SpecName<oracle::detail::FieldByField<Fields, Specs...>> {
  static std::string get() { return kebab_name(typeid(Fields)); }
};

/// The specification of a type that is part of a record: its `Spec`, or void for none.
template <class T>
struct SpecOf {
  static_assert(
      requires { typename T::Spec; },
      "mrdt: a field's type lacks `using Spec = ...;`, which names its specification, or is void for none");
  using type = typename T::Spec;
};

template <class K, class V>
struct SpecOf<Map<K, V>> {
  using Inner = typename SpecOf<V>::type;
  using type = std::conditional_t<std::is_void_v<Inner>, void, oracle::Map<K, Inner>>;
};

template <class Fields, std::size_t... Index>
struct SpecOf<Record<Fields, std::index_sequence<Index...>>> {
  using type =
      std::conditional_t<(std::is_void_v<typename SpecOf<FieldOf<Fields, Index>>::type> || ...), void,
                         oracle::detail::FieldByField<Fields, typename SpecOf<FieldOf<Fields, Index>>::type...>>;
};

/// What a type is checked against if no specification is given: nothing, unless it is made of records.
template <class T>
struct DerivedSpec : std::type_identity<void> {};

template <class Fields, class Indexes>
struct DerivedSpec<Record<Fields, Indexes>> : SpecOf<Record<Fields, Indexes>> {};

template <class K, class V>
requires(!std::is_void_v<typename DerivedSpec<V>::type>) struct DerivedSpec<Map<K, V>> : SpecOf<Map<K, V>> {
};

template <class... Parts>
inline constexpr Ignores kIgnoredByAll{(kIgnores<Parts>.replicas && ...), (kIgnores<Parts>.time_gaps && ...)};

template <class Fields, std::size_t Index>
bool field_simulates(const Fields& state, const oracle::Events& events) {
  using Field = FieldOf<Fields, Index>;
  if constexpr (HasSimulation<Field>) {
    using Lens = oracle::detail::FieldLens<Fields, Index, typename Field::Signature>;
    return Simulation<Field>::holds(boost::pfr::get<Index>(state), Lens::of(events));
  }
  return true;
}

/// The paper's relation for maps: exactly the keys that were set, each in its value's relation to its own events.
template <class Lens, class K, class V>
bool keys_simulate(const Map<K, V>& state, const oracle::Events& events) {
  using ByKey = oracle::detail::Projection<Lens>;
  const std::vector<K> keys = ByKey::keys(events);
  return std::equal(keys.begin(), keys.end(), state.values.begin(), state.values.end(),
                    [&](const K& key, const auto& bound) {
                      return key == bound.first && Simulation<V>::holds(bound.second, ByKey::of(events, key));
                    });
}

}  // namespace detail

template <class K, detail::HasSimulation V>
struct Simulation<Map<K, V>> {
  static bool holds(const Map<K, V>& state, const oracle::Events& events) {
    return detail::keys_simulate<oracle::detail::MapLens<K, typename V::Signature>>(state, events);
  }
};

template <class Fields, std::size_t... Index>
requires(detail::HasSimulation<detail::FieldOf<Fields, Index>> ||
         ...) struct Simulation<Record<Fields, std::index_sequence<Index...>>> {
  static bool holds(const Fields& state, const oracle::Events& events) {
    return (detail::field_simulates<Fields, Index>(state, events) && ...);
  }
};

template <class Fields, std::size_t... Index>
inline constexpr Ignores kIgnores<Record<Fields, std::index_sequence<Index...>>> =
    detail::kIgnoredByAll<detail::FieldOf<Fields, Index>...>;

template <class K, class V>
inline constexpr Ignores kIgnores<Map<K, V>> = kIgnores<V>;

template <class Fields, class... Specs>
inline constexpr Ignores kIgnores<oracle::detail::FieldByField<Fields, Specs...>> = detail::kIgnoredByAll<Specs...>;

}  // namespace mrdt
