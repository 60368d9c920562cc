#pragma once

// Finds what an author wrote and the binding does not use, such as an `explain` with the wrong parameters. Programs
// with such mistakes must keep compiling, so each gives a note in the report and no compile error.

#include <string>
#include <tuple>
#include <type_traits>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/binding/bind_subject.hpp"
#include "mrdt/detail/binding/composites.hpp"
#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/binding/replicated.hpp"
#include "mrdt/detail/binding/show.hpp"
#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/binding/unused_in_driver.hpp"
#include "mrdt/oracle/detail/specification.hpp"

namespace mrdt::detail {

// `is_for<Op>(&Spec::name)` compiles for an overload set that has a function for the operation, whatever its other
// parameters are. Nothing is called, so no template of the author's is instantiated.
// clang-format off
template <class Op, class R, class... A> void is_for(R (*)(Op, A...));
template <class Op, class R, class... A> void is_for(R (*)(const Op&, A...));
template <class Op, class R, class... A> void is_for(R (*)(Op&, A...));
template <class Op, class R, class C, class... A> void is_for(R (C::*)(Op, A...));
template <class Op, class R, class C, class... A> void is_for(R (C::*)(const Op&, A...));
template <class Op, class R, class C, class... A> void is_for(R (C::*)(Op, A...) const);
template <class Op, class R, class C, class... A> void is_for(R (C::*)(const Op&, A...) const);
// clang-format on

struct FunctionNames {
  int answer;
  int allows;
  int explain;
};

/// In this class, a name is ambiguous exactly if the specification has some member of that name.
template <class Spec>
struct BesideNames : std::conditional_t<std::is_final_v<Spec>, None, Spec>, FunctionNames {};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define MRDT_DETAIL_SPEC_FUNCTION(Function, member, IsUsable, form)              \
  struct Function {                                                              \
    static constexpr auto kName = #member;                                       \
    static constexpr auto kForm = form;                                          \
    template <class Spec>                                                        \
    static constexpr bool kIsNamed = requires {                                  \
      &Spec::member;                                                             \
    }                                                                            \
    || !requires { &BesideNames<Spec>::member; };                                \
    template <class Spec, class Operation>                                       \
    static constexpr bool kIsFor = requires {                                    \
      detail::is_for<Operation>(&Spec::member);                                  \
    };                                                                           \
    template <class Spec, class Operation>                                       \
    static constexpr bool kIsUsable = oracle::detail::IsUsable<Spec, Operation>; \
  }
// NOLINTEND(bugprone-macro-parentheses)

MRDT_DETAIL_SPEC_FUNCTION(AnswerFunction, answer, Determines, "static auto answer(Operation, const Events&)");
MRDT_DETAIL_SPEC_FUNCTION(AllowsFunction, allows, Judges,
                          "static bool allows(Operation, const mrdt::Value&, const Events&)");
MRDT_DETAIL_SPEC_FUNCTION(ExplainFunction, explain, Explains,
                          "static Reason explain(Operation, const mrdt::Value&, const Events&)");
#undef MRDT_DETAIL_SPEC_FUNCTION

template <class Spec>
concept HasParts = requires {
  typename Spec::PartSpecs;
};

template <class Function, class Spec, class... Operations>
void note_unusable(Notes& notes) {
  const auto note = [&](const std::string& which) {
    notes.push_back(type_name(typeid(Spec)) + "::" + Function::kName + which +
                    " is never called. It must be a public `" + Function::kForm +
                    "`, for an operation of the signature.");
  };
  const std::size_t before = notes.size();
  ((Function::template kIsFor<Spec, Operations> && !Function::template kIsUsable<Spec, Operations>
        ? note(" for " + type_name(typeid(Operations)))
        : void()),
   ...);
  // A map or a record has `answer` and `allows` whether or not its parts do.
  constexpr bool kOnlyForwards = HasParts<Spec> && !std::same_as<Function, ExplainFunction>;
  constexpr bool kIsUsed = (Function::template kIsUsable<Spec, Operations> || ...);
  if (Function::template kIsNamed<Spec> && !kIsUsed && !kOnlyForwards && notes.size() == before) note("");
}

template <class Spec, class... U, class... Q>
void note_unusable_functions(Notes& notes, Updates<U...> /*updates*/, Queries<Q...> /*queries*/);

template <class... Part>
void note_unusable_in_parts([[maybe_unused]] Notes& notes, std::type_identity<std::tuple<Part...>> /*parts*/) {
  const auto note = [&]<class One>(std::type_identity<One> /*part*/) {
    note_unusable_functions<One>(notes, typename One::Signature::Updates{}, typename One::Signature::Queries{});
  };
  (note(std::type_identity<Part>{}), ...);
}

template <class Spec, class... U, class... Q>
void note_unusable_functions(Notes& notes, Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  note_unusable<AnswerFunction, Spec, U..., Q...>(notes);
  note_unusable<AllowsFunction, Spec, U..., Q...>(notes);
  note_unusable<ExplainFunction, Spec, U..., Q...>(notes);
  if constexpr (HasParts<Spec>) note_unusable_in_parts(notes, std::type_identity<typename Spec::PartSpecs>{});
}

template <class Signature, template <class...> class List, class... Operations>
void note_unlisted([[maybe_unused]] Notes& notes, List<Operations...> /*operations*/) {
  ((kListed<Operations, typename Signature::Updates> || kListed<Operations, typename Signature::Queries>
        ? void()
        : notes.push_back("The specification has the operation " + type_name(typeid(Operations)) +
                          ", which is not checked, since the type's Signature does not list it.")),
   ...);
}

template <class Specs>
inline constexpr bool kAllNeedDistinctValues = false;

template <class... Specs>
inline constexpr bool kAllNeedDistinctValues<std::tuple<Specs...>> = (oracle::detail::NeedsDistinctValues<Specs> &&
                                                                      ...);

/// For a specification that is used with this signature.
template <class Spec, class Signature>
Notes notes_on_spec() {
  Notes notes;
  note_unusable_functions<Spec>(notes, typename Signature::Updates{}, typename Signature::Queries{});
  if constexpr (HasSignature<Spec>) {
    note_unlisted<Signature>(notes, typename Spec::Signature::Updates{});
    note_unlisted<Signature>(notes, typename Spec::Signature::Queries{});
  }
  if constexpr (requires { &Spec::allow; }) {
    notes.push_back(type_name(typeid(Spec)) + "::allow is never called. Did you mean `allows`?");
  }
  if constexpr (requires { &Spec::conflicts; } && !oracle::detail::JudgesMerges<Spec>) {
    notes.push_back(type_name(typeid(Spec)) +
                    "::conflicts is never called. It must be `static bool conflicts(const Events&, const Events&)`.");
  }
  if constexpr (oracle::detail::NeedsDistinctValues<Spec>) {
    bool has_fresh = false;
    for (const Shape& shape : vocabulary_of<Signature>().shapes) {
      for (const DomainPtr& domain : shape.parameters) has_fresh |= domain->is(Domain::Role::fresh);
    }
    if (!has_fresh) notes.emplace_back("`distinct_values` has no effect, since no argument has the domain `Fresh`.");
    if constexpr (HasParts<Spec>) {
      if (!kAllNeedDistinctValues<typename Spec::PartSpecs>) {
        notes.emplace_back(
            "One field needs distinct values, so no `Fresh` argument repeats in any field. Check the others alone "
            "too.");
      }
    }
  }
  return notes;
}

template <class T>
inline constexpr bool kHasFieldWithSpec = false;

template <class Fields, std::size_t... Index>
inline constexpr bool kHasFieldWithSpec<Record<Fields, std::index_sequence<Index...>>> =
    ((!std::is_void_v<typename SpecOf<FieldOf<Fields, Index>>::type> || kHasFieldWithSpec<FieldOf<Fields, Index>>) ||
     ...);

template <class K, class V>
inline constexpr bool kHasFieldWithSpec<Map<K, V>> = kHasFieldWithSpec<V>;

template <class T>
inline constexpr bool kNamesSpec = requires {
  requires !std::is_void_v<typename T::Spec>;
};

template <class K, class V>
inline constexpr bool kNamesSpec<Map<K, V>> = kNamesSpec<V>;

template <class T, class Spec, class Fields, class Indexes>
void note_on_record(Notes& notes, const Record<Fields, Indexes>* /*state*/) {
  if (HasSimulation<Fields> || MergesThreeWay<Fields> || MergesTwoWay<Fields>) {
    notes.push_back("The merge or the `Simulation` of " + type_name(typeid(Fields)) +
                    " is not used. A record has those of its fields.");
  }
  if (std::is_void_v<Spec> && !std::same_as<T, Record<Fields, Indexes>>) {
    notes.emplace_back("The type is derived from a record, and so does not get the specifications of its fields.");
  }
}

/// A class of the author's that is a string or a container is compared by its contents, and by a copy if that is safe.
template <class T, int Depth = 0>
void note_partly_compared([[maybe_unused]] Notes& notes) {
  const auto in_each = [&]<template <class...> class List, class... Part>(std::type_identity<List<Part...>> /*parts*/) {
    (note_partly_compared<std::remove_cvref_t<Part>, Depth + 1>(notes), ...);
  };
  if constexpr (Depth > 3 || !std::is_class_v<T> || Path<T>) {
    (void)in_each;
  } else if constexpr (!is_in_namespace_std<T>() && (Text<T> || Range<T>)) {
    bool is_kept = may_hold_more_than_json<T>();
    if constexpr (Range<T> && std::is_trivially_destructible_v<T>) {
      is_kept &= std::is_lvalue_reference_v<decltype(*std::begin(std::declval<const T&>()))>;
    }
    if (!is_kept) {
      notes.push_back("Answers of the type " + type_name(typeid(T)) +
                      " are compared by their elements or characters alone.");
    }
  } else if constexpr (Range<T>) {
    note_partly_compared<std::remove_cvref_t<decltype(*std::begin(std::declval<const T&>()))>, Depth + 1>(notes);
  } else if constexpr (is_in_namespace_std<T>() && (Optional<T> || Variant<T> || TupleLike<T>)) {
    in_each(std::type_identity<T>{});
  } else if constexpr (!TupleLike<T> && Reflectable<T>) {
    in_each(std::type_identity<decltype(boost::pfr::structure_tie(std::declval<const T&>()))>{});
  }
}

template <class Operation, class Answer>
void note_on_answer(Notes& notes) {
  using Plain = std::remove_cvref_t<Answer>;
  note_partly_compared<Plain>(notes);
  if constexpr (Unordered<Operation> && std::is_aggregate_v<Plain> && !Range<Plain>) {
    notes.push_back(type_name(typeid(Operation)) +
                    " is `unordered` and answers with a struct, so the order of its fields is ignored.");
  }
}

template <class T, class Update>
void note_on_returned_state([[maybe_unused]] Notes& notes) {
  if constexpr (kCarriesState<std::remove_cv_t<UpdateAnswer<T, Update>>, T>) {
    notes.push_back("The type's apply for " + type_name(typeid(Update)) +
                    (ReturnsNewState<T, Update> ? " is const and returns the new state, so it cannot be used."
                                                : " returns a state, which is taken for an answer and not kept.") +
                    " Write `void apply(Update, mrdt::Context)`, which changes the state in place: `*this = ...;`.");
  }
}

template <class T, class... U, class... Q>
void note_on_answers([[maybe_unused]] Notes& notes, Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  (note_on_returned_state<T, U>(notes), ...);
  (note_on_answer<U, UpdateAnswer<T, U>>(notes), ...);
  (note_on_answer<Q, QueryAnswer<T, Q>>(notes), ...);
}

template <class T, class... U>
void note_on_accepts(Notes& notes, Updates<U...> /*updates*/) {
  const auto is_mistyped = []<class Update>(std::type_identity<Update> /*update*/) {
    return requires { detail::is_for<Update>(&T::accepts); }
    &&!MayRefuse<T, Update>;
  };
  if ((is_mistyped(std::type_identity<U>{}) || ...)) {
    notes.emplace_back("An `accepts` of the type is never called. It must be `bool accepts(Update) const`.");
  }
}

/// `Spec` is what the type is checked against, or void.
template <class T, class Spec>
Notes notes_on_type() {
  Notes notes;
  for (const Shape& shape : vocabulary_of<typename T::Signature>().shapes) {
    notes.insert(notes.end(), shape.notes.begin(), shape.notes.end());
  }
  note_on_answers<T>(notes, typename T::Signature::Updates{}, typename T::Signature::Queries{});
  if constexpr (requires(const T* state) { detail::note_on_record<T, Spec>(notes, state); }) {
    detail::note_on_record<T, Spec>(notes, static_cast<const T*>(nullptr));
  }
  if (MergesThreeWay<T> && MergesTwoWay<T>) {
    notes.emplace_back("The type has two merges. Only merge(base, ours, theirs) is checked.");
  }
  if constexpr (requires { &T::broken_invariant; } && !HasInvariant<T>) {
    notes.emplace_back(
        "The type's broken_invariant is never called. It must be `std::optional<std::string> broken_invariant() "
        "const`.");
  }
  note_on_accepts<T>(notes, typename T::Signature::Updates{});
  note_on_replication<T>(notes);
  detail::note_on_driver(notes, std::type_identity<T>{});
  if constexpr (requires(T & state) { state.show(); } && !Shows<T>) {
    notes.emplace_back("The type's show() is never called. It must be const, and return the text.");
  }
  if constexpr (std::is_void_v<Spec>) {
    if constexpr (kNamesSpec<T>) {
      notes.emplace_back("The type's `Spec` is not checked: it counts only in a record. Give it after the type.");
    } else if constexpr (kHasFieldWithSpec<T>) {
      notes.emplace_back("A field of the record has no specification, so those of the other fields are not checked.");
    }
  }
  return notes;
}

}  // namespace mrdt::detail
