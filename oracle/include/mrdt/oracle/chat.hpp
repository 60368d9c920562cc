#pragma once

#include <vector>

#include "mrdt/oracle/detail/projection.hpp"
#include "mrdt/oracle/log.hpp"
#include "mrdt/signatures/chat.hpp"

namespace mrdt::oracle {
namespace detail {

template <class K, class M>
struct ChatLens {
  using Key = K;
  using Updates = mrdt::Updates<chat::Send<K, M>>;

  static const K& key(const chat::Send<K, M>& send) { return send.channel; }
  static log::Append<M> inner(const chat::Send<K, M>& send) { return {send.message}; }
};

}  // namespace detail

template <class K, class M>
struct Chat : detail::BuiltIn<Chat<K, M>> {
  using Signature = chat::Signature<K, M>;
  static constexpr auto name = "chat";
  static constexpr bool orders_by_time = true;

  // The log of the channel's events alone.
  static std::vector<M> answer(const chat::Read<K>& read, const Events& events) {
    return Log<M>::answer(log::Read{}, detail::Projection<detail::ChatLens<K, M>>::of(events, read.channel));
  }
};

}  // namespace mrdt::oracle
