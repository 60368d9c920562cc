#pragma once

// Turns an author's C++ type and specification into a `Target`.

#include <string>
#include <utility>

#include <array>
#include "mrdt/detail/binding/bind_subject.hpp"
#include "mrdt/detail/binding/composites.hpp"
#include "mrdt/detail/binding/unused.hpp"
#include "mrdt/oracle/detail/specification.hpp"

namespace mrdt::detail {

template <class Spec, class Signature, class UpdateList = typename Signature::Updates,
          class QueryList = typename Signature::Queries>
class SpecificationOf;

template <class Spec, class Signature, class... U, class... Q>
class SpecificationOf<Spec, Signature, Updates<U...>, Queries<Q...>> final : public Specification {
 public:
  SpecificationOf() {
    name = SpecName<Spec>::get();
    vocabulary = &vocabulary_of<Signature>();
    rules = {rule_of<U>()..., rule_of<Q>()...};
    distinct_values = oracle::detail::NeedsDistinctValues<Spec>;
    orders_by_time = oracle::detail::OrdersByTime<Spec>;
    is_monitored = oracle::detail::Monitored<Spec>;
    judges_merges = oracle::detail::JudgesMerges<Spec>;
    ignores = kIgnores<Spec>;
    notes = notes_on_spec<Spec, Signature>();
  }

  [[nodiscard]] Value answer(const Question& question) const override {
    static constexpr std::array<Value (*)(const Question&), kShapes> kByShape{&answer_as<U>..., &answer_as<Q>...};
    return kByShape[question.call.shape->index](question);
  }

  [[nodiscard]] Ruling judge(const Question& question, const Value& given) const override {
    static constexpr std::array<bool (*)(const Question&, const Value&), kShapes> kByShape{&allows_as<U>...,
                                                                                           &allows_as<Q>...};
    return {kByShape[question.call.shape->index](question, given)};
  }

  [[nodiscard]] Ruling judge_merge([[maybe_unused]] const oracle::Events& ours,
                                   [[maybe_unused]] const oracle::Events& theirs, Replica /*replica*/,
                                   [[maybe_unused]] bool conflicted) const override {
    if constexpr (oracle::detail::JudgesMerges<Spec>) {
      const std::optional<bool> must_conflict = Spec::conflicts(ours, theirs);
      return {must_conflict.value_or(conflicted) == conflicted};
    }
    return {};
  }

  [[nodiscard]] oracle::Reason reason(const Question& question, const Value& given) const override {
    static constexpr std::array<oracle::Reason (*)(const Question&, const Value&), kShapes> kByShape{&reason_as<U>...,
                                                                                                     &reason_as<Q>...};
    return kByShape[question.call.shape->index](question, given);
  }

  [[nodiscard]] std::unique_ptr<oracle::detail::Monitor> monitor() const override {
    if constexpr (oracle::detail::Monitored<Spec>) {
      static_assert(std::same_as<Signature, typename Spec::Signature>,
                    "mrdt: the type must have this specification's `Signature`");
      return std::make_unique<typename Spec::Monitor>();
    }
    return nullptr;
  }

 private:
  static constexpr std::size_t kShapes = sizeof...(U) + sizeof...(Q);

  template <class Operation>
  static Rule rule_of() {
    Rule rule{.has_answer = oracle::detail::Determines<Spec, Operation>,
              .has_allows = oracle::detail::Judges<Spec, Operation>};
    bool is_set = Unordered<Operation>;
    if constexpr (oracle::detail::Determines<Spec, Operation>) {
      using Answer = decltype(Spec::answer(std::declval<const Operation&>(), std::declval<const oracle::Events&>()));
      is_set |= SetLike<std::remove_cvref_t<Answer>>;
    }
    if (oracle::detail::Monitored<Spec> && kListed<Operation, Queries<Q...>>) rule.form = AnswerForm::ordered;
    if (rule.has_answer || rule.has_allows) rule.form = is_set ? AnswerForm::unordered : AnswerForm::ordered;
    return rule;
  }

  template <class Operation>
  static Value answer_as([[maybe_unused]] const Question& question) {
    if constexpr (oracle::detail::Determines<Spec, Operation>) {
      return Value::of(Spec::answer(typed<Operation>(question.call), question.events));
    }
    return {};
  }

  template <class Operation>
  static bool allows_as([[maybe_unused]] const Question& question, [[maybe_unused]] const Value& given) {
    if constexpr (oracle::detail::Judges<Spec, Operation>) {
      return Spec::allows(typed<Operation>(question.call), given, question.events);
    }
    return true;
  }

  template <class Operation>
  static oracle::Reason reason_as([[maybe_unused]] const Question& question, [[maybe_unused]] const Value& given) {
    if constexpr (oracle::detail::Determines<Spec, Operation> || oracle::detail::Judges<Spec, Operation>) {
      return oracle::detail::reason_of<Spec>(typed<Operation>(question.call), given, question.events);
    }
    return {};
  }
};

// An answer that nothing checks would pass unseen, so either mismatch stops the compilation.
template <class T, class Spec, class Operation, class Answer>
constexpr void require_rule() {
  constexpr bool kHasRule = oracle::detail::Determines<Spec, Operation> || oracle::detail::Judges<Spec, Operation> ||
                            (oracle::detail::Monitored<Spec> && !std::is_void_v<Answer>);
  constexpr bool kIsState = kCarriesState<std::remove_cv_t<Answer>, T>;
  static_assert(kHasRule || !kIsState,
                "mrdt: an update returns a new state; write `void apply(Update, mrdt::Context)`, which changes *this");
  static_assert(kHasRule || kIsState || std::is_void_v<Answer>,
                "mrdt: the specification lacks `static ... answer(Operation, const mrdt::oracle::Events&)` for an "
                "operation that returns a value");
  static_assert(!kHasRule || !std::is_void_v<Answer>,
                "mrdt: the type returns nothing from an operation that has an answer in the specification");
}

template <class T, class Spec, class... U, class... Q>
constexpr void require_rules(Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  (require_rule<T, Spec, U, UpdateAnswer<T, U>>(), ...);
  (require_rule<T, Spec, Q, QueryAnswer<T, Q>>(), ...);
}

template <class T, class Given = void>
Binding bind() {
  using Spec = typename std::conditional_t<std::is_void_v<Given>, DerivedSpec<T>, std::type_identity<Given>>::type;
  Binding binding;
  if constexpr (require_mergeable<T>()) {
    using Signature = typename T::Signature;
    binding.subject = bind_subject<T>(type_name(typeid(T)));
    binding.subject.notes = notes_on_type<T, Spec>;
    if constexpr (std::is_base_of_v<oracle::detail::ForAnyType, Spec>) {
      binding.own_rule = *own_rule_named(Spec::name);
    } else if constexpr (!std::is_void_v<Spec>) {
      require_rules<T, Spec>(typename Signature::Updates{}, typename Signature::Queries{});
      binding.spec = std::make_shared<SpecificationOf<Spec, Signature>>();
    }
  }
  return binding;
}

}  // namespace mrdt::detail
