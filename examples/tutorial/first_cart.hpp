#pragma once

#include <map>
#include <string>

#include "cart_operations.hpp"
#include "mrdt/context.hpp"

struct FirstCart {
  using Signature = cart::Signature;
  std::map<std::string, int> counts;

  void apply(const cart::Put& put, mrdt::Context) { counts[put.item] += put.count; }
  void apply(const cart::Drop& drop, mrdt::Context) { counts.erase(drop.item); }
  int query(const cart::Count& count) const { return counts.contains(count.item) ? counts.at(count.item) : 0; }

  // Adds what they changed to what we have.
  static FirstCart merge(const FirstCart& base, const FirstCart& ours, const FirstCart& theirs) {
    FirstCart merged = ours;
    for (const auto& [item, count] : theirs.counts) merged.counts[item] += count;
    for (const auto& [item, count] : base.counts) merged.counts[item] -= count;
    return merged;
  }
};
