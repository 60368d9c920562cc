#pragma once

#include <vector>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/set.hpp"

namespace mrdt::oracle {

template <class E>
struct GSet {
  using Signature = set::GrowOnlySignature<E>;
  static constexpr auto name = "g-set";

  // Everything added.
  static std::vector<E> answer(set::Read, const Events& events) { return events.values<&set::Add<E>::element>(); }

  static bool answer(const set::Contains<E>& contains, const Events& events) {
    return !events.where<&set::Add<E>::element>(contains.element).empty();
  }
};

template <class E>
struct OrSet {
  using Signature = set::Signature<E>;
  static constexpr auto name = "or-set";

  // An element is in if some add of it is seen by no remove of it.
  static bool answer(const set::Contains<E>& contains, const Events& events) {
    const auto adds = events.where<&set::Add<E>::element>(contains.element);
    const auto removes = events.where<&set::Remove<E>::element>(contains.element);
    return !adds.unseen_by(removes).empty();
  }

  static std::vector<E> answer(set::Read, const Events& events) {
    std::vector<E> elements = events.values<&set::Add<E>::element>();
    std::erase_if(elements, [&](const E& element) { return !answer(set::Contains<E>{element}, events); });
    return elements;
  }
};

}  // namespace mrdt::oracle
