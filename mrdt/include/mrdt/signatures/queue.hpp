#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::queue {

template <class V>
struct Enqueue {
  using Domains = mrdt::Domains<Fresh>;
  V value;
};

/// Answers with the value that it takes, or with nothing.
struct Dequeue {};

template <class V>
using Signature = mrdt::Signature<Updates<Enqueue<V>, Dequeue>>;

}  // namespace mrdt::queue
