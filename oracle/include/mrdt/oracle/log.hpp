#pragma once

#include <algorithm>
#include <vector>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/log.hpp"

namespace mrdt::oracle {

template <class M>
struct Log : detail::BuiltIn<Log<M>> {
  using Signature = log::Signature<M>;
  static constexpr auto name = "log";
  static constexpr bool orders_by_time = true;

  // All messages, latest first.
  static std::vector<M> answer(log::Read, const Events& events) {
    std::vector<M> messages;
    for (const auto append : events.all<log::Append<M>>()) messages.push_back(append->message);
    std::reverse(messages.begin(), messages.end());
    return messages;
  }
};

}  // namespace mrdt::oracle
