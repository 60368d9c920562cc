#pragma once

// Finds what an author wrote and the binding does not use, such as an `explain` with the wrong parameters. Programs
// with such mistakes must keep compiling, so each gives a note in the report and no compile error.

#include <string>
#include <tuple>
#include <type_traits>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/binding/composites.hpp"
#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/binding/show.hpp"
#include "mrdt/detail/binding/target.hpp"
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

/// For a specification that is used with this signature.
template <class Spec, class Signature>
Notes notes_on_spec() {
  Notes notes;
  note_unusable_functions<Spec>(notes, typename Signature::Updates{}, typename Signature::Queries{});
  if constexpr (HasSignature<Spec>) {
    note_unlisted<Signature>(notes, typename Spec::Signature::Updates{});
    note_unlisted<Signature>(notes, typename Spec::Signature::Queries{});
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

/// `Spec` is what the type is checked against, or void.
template <class T, class Spec>
Notes notes_on_type() {
  Notes notes;
  for (const Shape& shape : vocabulary_of<typename T::Signature>().shapes) {
    notes.insert(notes.end(), shape.notes.begin(), shape.notes.end());
  }
  if (MergesThreeWay<T> && MergesTwoWay<T>) {
    notes.emplace_back("The type has two merges. Only merge(base, ours, theirs) is checked.");
  }
  if constexpr (requires(T & state) { state.show(); } && !Shows<T>) {
    notes.emplace_back("The type's show() is never called. It must be const, and return the text.");
  }
  if constexpr (std::is_void_v<Spec>) {
    if constexpr (requires { requires !std::is_void_v<typename T::Spec>; }) {
      notes.emplace_back("The type's `Spec` is not checked: it counts only in a record. Give it after the type.");
    } else if constexpr (kHasFieldWithSpec<T>) {
      notes.emplace_back("A field of the record has no specification, so those of the other fields are not checked.");
    }
  }
  return notes;
}

}  // namespace mrdt::detail
