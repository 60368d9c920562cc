#pragma once

#include <cstddef>

#include "mrdt/signature.hpp"

namespace mrdt::list {

/// Past the end, it appends.
template <class V>
struct Insert {
  using Domains = mrdt::Domains<Position<1>, Fresh>;
  std::size_t position;
  V value;
};

/// Past the end, it does nothing.
struct Erase {
  using Domains = mrdt::Domains<Position<-1>>;
  std::size_t position;
};

/// Past the end, it does nothing.
template <class V>
struct Set {
  using Domains = mrdt::Domains<Position<>, Fresh>;
  std::size_t position;
  V value;
};

/// `to` counts in the list without the element, and past its end it appends. A `from` past the end does nothing.
struct Move {
  using Domains = mrdt::Domains<Position<>, Position<>>;
  std::size_t from;
  std::size_t to;
};

struct Read {};

template <class V>
using Signature = mrdt::Signature<Updates<Insert<V>, Erase>, Queries<Read>>;

template <class V>
using MovableSignature = mrdt::Signature<Updates<Insert<V>, Erase, Set<V>, Move>, Queries<Read>>;

}  // namespace mrdt::list
