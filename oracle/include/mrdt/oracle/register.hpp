#pragma once

#include <optional>
#include <set>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/register.hpp"

namespace mrdt::oracle {

template <class V>
struct LwwRegister : detail::BuiltIn<LwwRegister<V>> {
  using Signature = reg::Signature<V>;
  static constexpr auto name = "lww-register";
  static constexpr bool orders_by_time = true;

  // The latest write, or null.
  static std::optional<V> answer(reg::Read, const Events& events) {
    if (const auto write = events.all<reg::Write<V>>().latest()) return (*write)->value;
    return std::nullopt;
  }
};

template <class V>
struct MvRegister : detail::BuiltIn<MvRegister<V>> {
  using Signature = reg::Signature<V>;
  static constexpr auto name = "mv-register";

  // The values of the writes that no other write sees.
  static std::set<V> answer(reg::Read, const Events& events) {
    const auto writes = events.all<reg::Write<V>>();
    std::set<V> values;
    for (const auto write : writes.unseen_by(writes)) values.insert(write->value);
    return values;
  }
};

template <class V>
struct OptionalRegister : detail::BuiltIn<OptionalRegister<V>> {
  using Signature = reg::OptionalSignature<V>;
  static constexpr auto name = "optional-register";
  static constexpr bool orders_by_time = true;

  // The latest write that no clear sees, or null.
  static std::optional<V> answer(reg::Read, const Events& events) {
    if (const auto write = events.all<reg::Write<V>>().unseen_by(events.all<reg::Clear>()).latest()) {
      return (*write)->value;
    }
    return std::nullopt;
  }
};

}  // namespace mrdt::oracle
