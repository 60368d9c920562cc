#pragma once

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/flag.hpp"

namespace mrdt::oracle {

struct EnableWinsFlag {
  using Signature = flag::Signature;
  static constexpr auto name = "ew-flag";

  // True if some enable is seen by no disable.
  static bool answer(flag::Read, const Events& events) {
    return !events.all<flag::Enable>().unseen_by(events.all<flag::Disable>()).empty();
  }
};

}  // namespace mrdt::oracle
