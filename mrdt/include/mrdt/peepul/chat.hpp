#pragma once

#include "mrdt/peepul/log.hpp"
#include "mrdt/types/chat.hpp"

namespace mrdt::peepul {

/// The paper's chat: the map of the paper's log, whose fault it shares.
template <class K, class M>
using Chat = mrdt::Chat<K, M, Log<M>>;

}  // namespace mrdt::peepul
