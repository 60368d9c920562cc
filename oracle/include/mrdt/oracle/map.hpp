#pragma once

#include <string>
#include <tuple>

#include "mrdt/oracle/detail/projection.hpp"
#include "mrdt/oracle/detail/specification.hpp"
#include "mrdt/oracle/set.hpp"
#include "mrdt/signatures/map.hpp"

namespace mrdt::oracle {
namespace detail {

template <class K, class ValueSignature>
struct MapLens {
  using Key = K;
  using Updates = typename map::Signature<K, ValueSignature>::Updates;

  static const K& key(const auto& set) { return set.key; }
  static auto inner(const auto& set) { return set.operation; }
};

}  // namespace detail

/// An operation on a key answers as the value's specification does on the events of that key alone.
/// `ValueSpec` must name its `Signature`.
template <class K, class ValueSpec>
struct Map {
  static_assert(!detail::Monitored<ValueSpec>, "mrdt: a specification that judges whole histories cannot be a part");

  using Signature = map::Signature<K, typename ValueSpec::Signature>;
  using PartSpecs = std::tuple<ValueSpec>;
  static constexpr bool distinct_values = detail::NeedsDistinctValues<ValueSpec>;
  static constexpr bool orders_by_time = detail::OrdersByTime<ValueSpec>;

  template <template <class, class> class SetOrGet, class Operation>
  requires detail::Determines<ValueSpec, Operation>
  static auto answer(const SetOrGet<K, Operation>& keyed, const Events& events) {
    return ValueSpec::answer(keyed.operation, ByKey::of(events, keyed.key));
  }

  template <template <class, class> class SetOrGet, class Operation>
  requires detail::Judges<ValueSpec, Operation>
  static bool allows(const SetOrGet<K, Operation>& keyed, const Value& answer, const Events& events) {
    return ValueSpec::allows(keyed.operation, answer, ByKey::of(events, keyed.key));
  }

 private:
  using ByKey = detail::Projection<detail::MapLens<K, typename ValueSpec::Signature>>;
};

template <class K, class E>
struct GMap : Map<K, GSet<E>>, detail::BuiltIn<GMap<K, E>> {
  static constexpr auto name = "g-map";
};

}  // namespace mrdt::oracle

template <class K, class Spec>
inline constexpr mrdt::Ignores mrdt::kIgnores<mrdt::oracle::Map<K, Spec>> = kIgnores<Spec>;
