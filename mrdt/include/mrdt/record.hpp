#pragma once

#include <boost/pfr/core.hpp>
#include <concepts>
#include <cstddef>
#include <utility>

#include "mrdt/concepts.hpp"
#include "mrdt/signatures/record.hpp"

namespace mrdt {
namespace detail {

template <class Fields, std::size_t Index>
using FieldOf = boost::pfr::tuple_element_t<Index, Fields>;

template <class Fields>
using FieldIndexes = std::make_index_sequence<boost::pfr::tuple_size_v<Fields>>;

}  // namespace detail

/// Makes an MRDT of a plain struct whose fields are MRDTs. It has their operations, and merges field by field.
/// Histories call the fields `field00`, `field01`..., unless the struct names them:
///
///   static constexpr std::array names{"title", "done"};
template <class Fields, class Indexes = detail::FieldIndexes<Fields>>
struct Record;

template <class Fields, std::size_t... Index>
struct Record<Fields, std::index_sequence<Index...>> : Fields {
  static_assert((detail::require_mergeable<detail::FieldOf<Fields, Index>>() && ...));
  static_assert(
      !requires { std::size(Fields::names); } ||
          requires {
            requires std::size(Fields::names)
            == sizeof...(Index);
          },
      "mrdt: `names` needs one name for each field");

  using Signature = record::detail::Signature<Fields, typename detail::FieldOf<Fields, Index>::Signature...>;

  /// The operation on the field with this index, for `apply`, `query` or a `Store`.
  template <std::size_t Field, class Operation>
  static record::At<Fields, Field, Operation> at(Operation operation) {
    return {std::move(operation)};
  }

  template <std::size_t Field, class Update>
  auto apply(const record::At<Fields, Field, Update>& update, Context context) {
    return boost::pfr::get<Field>(static_cast<Fields&>(*this)).apply(update.operation, context);
  }

  template <std::size_t Field, class Query>
  [[nodiscard]] auto query(const record::At<Fields, Field, Query>& asked) const {
    return boost::pfr::get<Field, Fields>(*this).query(asked.operation);
  }

  /// The struct may have an `accepts` for its own operations too, and a `broken_invariant` that relates its fields.
  template <std::size_t Field, class Update>
  requires detail::MayRefuse<detail::FieldOf<Fields, Field>, Update> ||
      detail::MayRefuse<Fields, record::At<Fields, Field, Update>>
  [[nodiscard]] bool accepts(const record::At<Fields, Field, Update>& update, Context context) const {
    return detail::accepts<Fields>(*this, update, context) &&
           detail::accepts(boost::pfr::get<Field, Fields>(*this), update.operation, context);
  }

  [[nodiscard]] std::optional<std::string> broken_invariant() const
      requires(detail::HasInvariant<Fields> || ... || detail::HasInvariant<detail::FieldOf<Fields, Index>>) {
    std::optional<std::string> why = detail::broken_invariant<Fields>(*this);
    (void)(why || ... || (why = detail::broken_invariant(boost::pfr::get<Index, Fields>(*this))));
    return why;
  }

  static Record merge(const Fields& base, const Fields& ours, const Fields& theirs) {
    using boost::pfr::get;
    return {Fields{detail::merge_states(get<Index>(base), get<Index>(ours), get<Index>(theirs))...}};
  }

  bool operator==(const Record& other) const requires(std::equality_comparable<detail::FieldOf<Fields, Index>>&&...) {
    return ((boost::pfr::get<Index, Fields>(*this) == boost::pfr::get<Index, Fields>(other)) && ...);
  }
};

}  // namespace mrdt
