#pragma once

#include <optional>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/register.hpp"

namespace mrdt::oracle {

template <class V>
struct LwwRegister {
  using Signature = reg::Signature<V>;
  static constexpr auto name = "lww-register";

  // The latest write, or null.
  static std::optional<V> answer(reg::Read, const Events& events) {
    if (const auto write = events.all<reg::Write<V>>().latest()) return (*write)->value;
    return std::nullopt;
  }
};

}  // namespace mrdt::oracle
