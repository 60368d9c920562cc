#pragma once

#include <vector>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/set.hpp"

namespace mrdt::oracle {

template <class E>
struct GSet : detail::BuiltIn<GSet<E>> {
  using Signature = set::GrowOnlySignature<E>;
  static constexpr auto name = "g-set";

  // Everything added.
  static std::vector<E> answer(set::Read, const Events& events) { return events.values<&set::Add<E>::element>(); }

  static bool answer(const set::Contains<E>& contains, const Events& events) {
    return !events.where<&set::Add<E>::element>(contains.element).empty();
  }
};

namespace detail {

/// A set whose `Rule::is_in(adds, removes)` judges each element by its own events.
template <class E, class Rule>
struct SetBy : BuiltIn<Rule> {
  using Signature = set::Signature<E>;

  static bool answer(const set::Contains<E>& contains, const Events& events) {
    return Rule::is_in(events.where<&set::Add<E>::element>(contains.element),
                       events.where<&set::Remove<E>::element>(contains.element));
  }

  static std::vector<E> answer(set::Read, const Events& events) {
    std::vector<E> elements = events.values<&set::Add<E>::element>();
    std::erase_if(elements, [&](const E& element) { return !answer(set::Contains<E>{element}, events); });
    return elements;
  }
};

}  // namespace detail

template <class E>
struct OrSet : detail::SetBy<E, OrSet<E>> {
  static constexpr auto name = "or-set";

  // Some add is seen by no remove.
  static bool is_in(const auto& adds, const auto& removes) { return !adds.unseen_by(removes).empty(); }
};

template <class E>
struct TwoPhaseSet : detail::SetBy<E, TwoPhaseSet<E>> {
  static constexpr auto name = "2p-set";

  // There is an add, and no remove.
  static bool is_in(const auto& adds, const auto& removes) { return !adds.empty() && removes.empty(); }
};

template <class E>
struct RemoveWinsSet : detail::SetBy<E, RemoveWinsSet<E>> {
  static constexpr auto name = "rw-set";

  // There is an add, and every remove is seen by some add.
  static bool is_in(const auto& adds, const auto& removes) { return !adds.empty() && removes.unseen_by(adds).empty(); }
};

template <class E>
struct LwwSet : detail::SetBy<E, LwwSet<E>> {
  static constexpr auto name = "lww-set";
  static constexpr bool orders_by_time = true;

  // The latest event is an add.
  static bool is_in(const auto& adds, const auto& removes) {
    return !adds.empty() && (removes.empty() || removes.latest()->time() < adds.latest()->time());
  }
};

}  // namespace mrdt::oracle
