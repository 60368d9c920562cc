#pragma once

#include <vector>

#include "cart_operations.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

struct Cart {
  using Signature = cart::Signature;
  std::vector<mrdt::Stamped<cart::Put>> puts;  // those that no drop has seen, oldest first

  void apply(const cart::Put& put, mrdt::Context at) { puts.push_back({put, at.time}); }

  void apply(const cart::Drop& drop, mrdt::Context) {
    std::erase_if(puts, [&](const auto& put) { return put.value.item == drop.item; });
  }

  int query(const cart::Count& count) const {
    int sum = 0;
    for (const auto& put : puts) sum += put.value.item == count.item ? put.value.count : 0;
    return sum;
  }

  static Cart merge(const Cart& base, const Cart& ours, const Cart& theirs) {
    return {mrdt::three_way_merge(base.puts, ours.puts, theirs.puts, mrdt::ByTime{})};
  }
};
