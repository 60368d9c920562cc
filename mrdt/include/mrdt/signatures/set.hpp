#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::set {

template <class E>
struct Add {
  using Domains = mrdt::Domains<Colliding>;
  E element;
};

template <class E>
struct Remove {
  using Domains = mrdt::Domains<Colliding>;
  E element;
};

template <class E>
struct Contains {
  using Domains = mrdt::Domains<Colliding>;
  E element;
};

struct Read {
  static constexpr bool unordered = true;
};

template <class E>
using Signature = mrdt::Signature<Updates<Add<E>, Remove<E>>, Queries<Read, Contains<E>>>;

template <class E>
using GrowOnlySignature = mrdt::Signature<Updates<Add<E>>, Queries<Read, Contains<E>>>;

}  // namespace mrdt::set
