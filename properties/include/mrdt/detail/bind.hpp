#pragma once

#include <optional>
#include <string>
#include <utility>

#include "mrdt/detail/bind_subject.hpp"
#include "mrdt/detail/unused.hpp"
#include "mrdt/oracle/detail/reasons.hpp"
#include "mrdt/oracle/detail/specification.hpp"

namespace mrdt::detail {

template <class Spec, class Operation>
oracle::Reason reason_for(const Call& call, const Value& given, const oracle::Events& events) {
  return oracle::detail::reason_of<Spec>(typed<Operation>(call), given, events);
}

template <class Spec, class Operation>
Rule rule_of() {
  Rule rule;
  if constexpr (oracle::detail::Judges<Spec, Operation>) {
    rule.form = Unordered<Operation> ? AnswerForm::unordered : AnswerForm::ordered;
    rule.allows = [](const Call& call, const Value& answer, const oracle::Events& events) -> bool {
      return Spec::allows(typed<Operation>(call), answer, events);
    };
    rule.reason = reason_for<Spec, Operation>;
  }
  if constexpr (oracle::detail::Determines<Spec, Operation>) {
    using Answer = decltype(Spec::answer(std::declval<const Operation&>(), std::declval<const oracle::Events&>()));
    const bool is_set = Unordered<Operation> || SetLike<std::remove_cvref_t<Answer>>;
    rule.form = is_set ? AnswerForm::unordered : AnswerForm::ordered;
    rule.answer = [](const Call& call, const oracle::Events& events) {
      return Value::of(Spec::answer(typed<Operation>(call), events));
    };
    rule.reason = reason_for<Spec, Operation>;
  }
  if constexpr (oracle::detail::Monitored<Spec>) {
    if (rule.form == AnswerForm::none && kListed<Operation, typename Spec::Signature::Queries>) {
      rule.form = AnswerForm::ordered;
    }
  }
  return rule;
}

template <class Spec, class... U, class... Q>
std::vector<Rule> rules_of(Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  return {rule_of<Spec, U>()..., rule_of<Spec, Q>()...};
}

/// A specification's name, without binding it. A map takes its value's: `queue-map`.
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

template <class Spec, class Signature = typename Spec::Signature>
Specification bind_spec() {
  Specification spec{.name = SpecName<Spec>::get(),
                     .vocabulary = &vocabulary_of<Signature>(),
                     .rules = rules_of<Spec>(typename Signature::Updates{}, typename Signature::Queries{}),
                     .distinct_values = oracle::detail::NeedsDistinctValues<Spec>,
                     .ignores = kIgnores<Spec>,
                     .notes = notes_on_spec<Spec, Signature>()};
  if constexpr (oracle::detail::Monitored<Spec>) {
    static_assert(std::same_as<Signature, typename Spec::Signature>,
                  "mrdt: the type must have this specification's `Signature`");
    spec.monitor = []() -> std::unique_ptr<oracle::detail::Monitor> {
      return std::make_unique<typename Spec::Monitor>();
    };
  }
  return spec;
}

// An answer that nothing checks would pass unseen, so either mismatch stops the compilation.
template <class Spec, class Operation, class Answer>
constexpr void require_rule() {
  constexpr bool kHasRule = oracle::detail::Determines<Spec, Operation> || oracle::detail::Judges<Spec, Operation> ||
                            (oracle::detail::Monitored<Spec> && !std::is_void_v<Answer>);
  static_assert(kHasRule || std::is_void_v<Answer>,
                "mrdt: the specification lacks `static ... answer(Operation, const mrdt::oracle::Events&)` for an "
                "operation that returns a value");
  static_assert(!kHasRule || !std::is_void_v<Answer>,
                "mrdt: the type returns nothing from an operation that has an answer in the specification");
}

template <class T, class Spec, class... U, class... Q>
constexpr void require_rules(Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  (require_rule<Spec, U, UpdateAnswer<T, U>>(), ...);
  (require_rule<Spec, Q, QueryAnswer<T, Q>>(), ...);
}

template <class T, class Given = void>
Binding bind() {
  using Spec = typename std::conditional_t<std::is_void_v<Given>, DerivedSpec<T>, std::type_identity<Given>>::type;
  Binding binding;
  if constexpr (require_mergeable<T>()) {
    using Signature = typename T::Signature;
    binding.subject = bind_subject<T>(type_name(typeid(T)));
    binding.subject.notes = notes_on_type<T, Spec>;
    if constexpr (!std::is_void_v<Spec>) {
      require_rules<T, Spec>(typename Signature::Updates{}, typename Signature::Queries{});
      binding.spec = bind_spec<Spec, Signature>();
    }
  }
  return binding;
}

}  // namespace mrdt::detail
