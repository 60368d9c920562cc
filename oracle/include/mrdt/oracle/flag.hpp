#pragma once

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/flag.hpp"

namespace mrdt::oracle {

struct EnableWinsFlag : detail::BuiltIn<EnableWinsFlag> {
  using Signature = flag::Signature;
  static constexpr auto name = "ew-flag";

  // True if some enable is seen by no disable.
  static bool answer(flag::Read, const Events& events) {
    return !events.all<flag::Enable>().unseen_by(events.all<flag::Disable>()).empty();
  }
};

struct DisableWinsFlag : detail::BuiltIn<DisableWinsFlag> {
  using Signature = flag::Signature;
  static constexpr auto name = "dw-flag";

  // True if there is an enable, and every disable is seen by some enable.
  static bool answer(flag::Read, const Events& events) {
    const auto enables = events.all<flag::Enable>();
    return !enables.empty() && events.all<flag::Disable>().unseen_by(enables).empty();
  }
};

}  // namespace mrdt::oracle
