#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::chat {

template <class K, class M>
struct Send {
  using Domains = mrdt::Domains<Colliding, Fresh>;
  K channel;
  M message;
};

template <class K>
struct Read {
  using Domains = mrdt::Domains<Colliding>;
  K channel;
};

template <class K, class M>
using Signature = mrdt::Signature<Updates<Send<K, M>>, Queries<Read<K>>>;

}  // namespace mrdt::chat
