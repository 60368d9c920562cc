#pragma once

#include "mrdt/context.hpp"

namespace mrdt {

/// A value with the time of the update that brought it. Reports print it as `value@time`.
template <class V>
struct Stamped {
  V value;
  Time time = 0;

  bool operator==(const Stamped&) const = default;
};

struct ByTime {
  template <class V>
  bool operator()(const Stamped<V>& left, const Stamped<V>& right) const {
    return left.time < right.time;
  }
};

struct ByValueThenTime {
  template <class V>
  bool operator()(const Stamped<V>& left, const Stamped<V>& right) const {
    return left.value < right.value || (!(right.value < left.value) && left.time < right.time);
  }
};

}  // namespace mrdt
