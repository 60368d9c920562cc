#pragma once

#include <cstddef>
#include <tuple>
#include <variant>

#include "mrdt/oracle/detail/projection.hpp"
#include "mrdt/oracle/detail/specification.hpp"
#include "mrdt/signatures/record.hpp"

namespace mrdt::oracle::detail {

template <class Fields, std::size_t Index, class FieldSignature>
struct FieldLens {
  using Key = std::monostate;
  using Updates = decltype(record::detail::at_field<Fields, Index>(typename FieldSignature::Updates{}));

  static Key key(const auto& /*at*/) { return {}; }
  static auto inner(const auto& at) { return at.operation; }

  static Events of(const Events& events) { return Projection<FieldLens>::of(events, {}); }
};

/// An operation on a field answers as the field's specification does on the events of that field alone. `Fields` only
/// tells one struct's operations from another's.
template <class Fields, class... Specs>
struct FieldByField {
  static_assert(!(Monitored<Specs> || ...), "mrdt: a specification that judges whole histories cannot be a part");

  using Signature = record::detail::Signature<Fields, typename Specs::Signature...>;
  using PartSpecs = std::tuple<Specs...>;
  static constexpr bool distinct_values = (NeedsDistinctValues<Specs> || ...);
  static constexpr bool orders_by_time = (OrdersByTime<Specs> || ...);

  template <std::size_t Index>
  using SpecAt = std::tuple_element_t<Index, PartSpecs>;

  template <std::size_t Index>
  using Lens = FieldLens<Fields, Index, typename SpecAt<Index>::Signature>;

  template <std::size_t Index, class Operation>
  requires Determines<SpecAt<Index>, Operation>
  static auto answer(const record::At<Fields, Index, Operation>& at, const Events& events) {
    return SpecAt<Index>::answer(at.operation, Lens<Index>::of(events));
  }

  template <std::size_t Index, class Operation>
  requires Judges<SpecAt<Index>, Operation>
  static bool allows(const record::At<Fields, Index, Operation>& at, const Value& answer, const Events& events) {
    return SpecAt<Index>::allows(at.operation, answer, Lens<Index>::of(events));
  }
};

}  // namespace mrdt::oracle::detail
