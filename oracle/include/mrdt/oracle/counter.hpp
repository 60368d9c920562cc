#pragma once

#include <cstdint>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/counter.hpp"

namespace mrdt::oracle {

struct Counter : detail::BuiltIn<Counter> {
  using Signature = counter::Signature;
  static constexpr auto name = "counter";

  static std::int64_t answer(counter::Read, const Events& events) { return events.count<counter::Inc>(); }
};

struct PnCounter : detail::BuiltIn<PnCounter> {
  using Signature = counter::PnSignature;
  static constexpr auto name = "pn-counter";

  static std::int64_t answer(counter::Read, const Events& events) {
    return events.count<counter::Inc>() - events.count<counter::Dec>();
  }
};

}  // namespace mrdt::oracle
