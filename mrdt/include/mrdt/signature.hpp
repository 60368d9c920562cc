#pragma once

#include <cstdint>
#include <type_traits>

namespace mrdt {

template <class... Operations>
struct Updates {};

template <class... Operations>
struct Queries {};

/// The operations of a type: `Signature<Updates<A, B>, Queries<C>>`. An operation is a plain struct of integers,
/// booleans, strings, floating-point numbers, enumerations, nested operations, and containers, optionals, variants and
/// tuples of such values. It may declare:
///
///   static constexpr auto verb = "word";        // in history files; by default, its name in kebab case
///   static constexpr bool unordered = true;     // its answer is a set, whatever container holds it
///   using Domains = mrdt::Domains<A, B>;        // where the values of its first fields come from
template <class UpdateList, class QueryList = Queries<>>
struct Signature {
  using Updates = UpdateList;
  using Queries = QueryList;
};

/// One domain for each field, in order. Fields past the end of the list are `Mixed`.
///
/// Besides those below, a domain is any struct with `static T value(std::uint64_t choice)`. It must accept every
/// choice, and give its simplest values for the smallest ones. Searching and shrinking never leave such a domain.
/// A RapidCheck generator is a domain too: `rc::Arbitrary<T>`, or `gen::From<function>` of mrdt/rapidcheck.hpp.
template <class... Fields>
struct Domains {};

/// A few values that operations keep running into: the elements of a set, the keys of a map.
struct Colliding {};

/// Mostly a new value each time, so that an answer can be traced to an event; sometimes a repeated or extreme one.
struct Fresh {};

/// Colliding in some histories and fresh in others.
struct Mixed {};

/// An index, from 0, into a sequence whose length the update changes by `Growth`. The search follows that length, so
/// that edits land all over a long sequence, and sometimes past its end.
template <int Growth = 0>
struct Position {};

/// The next four take their values from the answer of a query without arguments, on the same branch just before the
/// update. Where the answer offers none, the update is not made.
template <class Query>
struct ElementOf {};

/// An index into the answer, which is a container or a string. A string counts its code points.
template <class Query>
struct IndexIn {};

/// A place to insert: an index, or the size.
template <class Query>
struct GapIn {};

/// A start and a count of at least 1, for a field that is a pair, an array or a struct of two integers.
template <class Query>
struct RangeIn {};

/// The integers, or enumerators, from `Lowest` to `Highest`, both included.
template <auto Lowest, decltype(Lowest) Highest>
struct Between {
  static_assert(Lowest <= Highest, "mrdt: Between<Lowest, Highest> needs Lowest <= Highest");

  static constexpr decltype(Lowest) value(std::uint64_t choice) {
    const std::uint64_t count = static_cast<std::uint64_t>(Highest) - static_cast<std::uint64_t>(Lowest) + 1;
    return static_cast<decltype(Lowest)>(static_cast<std::uint64_t>(Lowest) + (count == 0 ? choice : choice % count));
  }
};

namespace detail {

// The domains of the built-in text, tree and document.

/// Short runs of letters, mostly new ones, and sometimes beyond ASCII and beyond 16 bits.
struct Typing {};

/// Mostly 1 to 3, and at most 64.
struct SmallCount {
  static constexpr std::uint64_t value(std::uint64_t choice) {
    return 1 + (choice % 16 == 15 ? choice / 16 % 64 : choice % 16 % 3);
  }
};

/// An integer that the history has not used.
struct Unused {};

/// One to three colliding strings.
struct Keys {};

/// The first of a pair in the query's answer.
template <class Query>
struct NodeOf {};

template <class Query>
struct NodeOrRootOf {};

/// An operation that passes another on to a part of the value names one of these as its `Part`.
struct PartByKey {};
struct PartByName {};

template <class Operation>
concept Unordered = Operation::unordered;

template <class Operation, class List>
inline constexpr bool kListed = false;

template <class Operation, template <class...> class List, class... Operations>
inline constexpr bool kListed<Operation, List<Operations...>> = (std::is_same_v<Operation, Operations> || ...);

}  // namespace detail
}  // namespace mrdt
