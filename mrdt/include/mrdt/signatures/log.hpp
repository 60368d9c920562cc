#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::log {

template <class M>
struct Append {
  using Domains = mrdt::Domains<Fresh>;
  M message;
};

struct Read {};

template <class M>
using Signature = mrdt::Signature<Updates<Append<M>>, Queries<Read>>;

}  // namespace mrdt::log
