#pragma once

#include <concepts>
#include <string>

#include "mrdt/oracle/events.hpp"
#include "mrdt/oracle/reason.hpp"
#include "mrdt/value.hpp"

namespace mrdt::oracle::detail {

/// The specification gives the operation's one right answer.
template <class Spec, class Operation>
concept Determines = requires(const Operation& operation, const Events& events) {
  Spec::answer(operation, events);
};

/// The specification says whether an answer is allowed.
template <class Spec, class Operation>
concept Judges = requires(const Operation& operation, const Value& answer, const Events& events) {
  { Spec::allows(operation, answer, events) } -> std::convertible_to<bool>;
};

/// The specification says why an answer is wrong.
template <class Spec, class Operation>
concept Explains = requires(const Operation& operation, const Value& given, const Events& events) {
  Spec::explain(operation, given, events);
};

/// The specification says whether a merge must conflict. It gives a bool, or an optional that is empty for either.
template <class Spec>
concept JudgesMerges = requires(const Events& events) {
  { Spec::conflicts(events, events) } -> std::convertible_to<std::optional<bool>>;
};

/// The specification judges the answers of a history together.
template <class Spec>
concept Monitored = requires {
  typename Spec::Monitor;
};

/// The specification speaks only of histories in which no `Fresh` argument repeats.
template <class Spec>
concept NeedsDistinctValues = Spec::distinct_values;

/// Among concurrent events, the specification goes by their times. A subject that has only a wall clock cannot.
template <class Spec>
concept OrdersByTime = Spec::orders_by_time;

/// The base of the specifications that have no operations and no rules of their own, and are known only by name.
struct ForAnyType {};

/// Selects the overload of `reason` in reasons.hpp for exactly this specification, and not for one derived from it.
template <class Spec>
struct Of {};

/// The specification's own `explain`, or else the sentence for a built-in one, or else nothing.
template <class Spec, class Operation>
Reason reason_of(const Operation& operation, const Value& given, const Events& events) {
  if constexpr (Explains<Spec, Operation>) {
    return Spec::explain(operation, given, events);
  } else if constexpr (requires { reason(Of<Spec>{}, operation, given, events); }) {
    return reason(Of<Spec>{}, operation, given, events);
  } else {
    return {};
  }
}

}  // namespace mrdt::oracle::detail
