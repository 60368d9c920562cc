#pragma once

#include <vector>

#include "mrdt/signatures/chat.hpp"
#include "mrdt/types/log.hpp"
#include "mrdt/types/map.hpp"

namespace mrdt {

/// Channels of messages: a map of logs under other names, with their costs.
template <class K, class M, class ChannelLog = Log<M>>
struct Chat {
  using Signature = chat::Signature<K, M>;

  Map<K, ChannelLog> channels;

  void apply(const chat::Send<K, M>& send, Context at) {
    channels.apply(map::Set<K, log::Append<M>>{send.channel, {send.message}}, at);
  }

  [[nodiscard]] std::vector<M> query(const chat::Read<K>& read) const {
    return channels.query(map::Get<K, log::Read>{read.channel, {}});
  }

  static Chat merge(const Chat& base, const Chat& ours, const Chat& theirs) {
    return {Map<K, ChannelLog>::merge(base.channels, ours.channels, theirs.channels)};
  }

  bool operator==(const Chat&) const = default;
};

}  // namespace mrdt
