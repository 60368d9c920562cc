#include <set>

#include "mrdt/gtest.hpp"

struct MyFlag {  // a copyable value; default-constructed, it is the initial state
  using Signature = mrdt::flag::Signature;
  std::set<mrdt::Time> enables;

  void apply(mrdt::flag::Enable, mrdt::Context at) { enables = {at.time}; }
  void apply(mrdt::flag::Disable, mrdt::Context) { enables.clear(); }
  bool query(mrdt::flag::Read) const { return !enables.empty(); }

  static MyFlag merge(const MyFlag& base, const MyFlag& ours, const MyFlag& theirs) {
    MyFlag merged = ours;
    merged.enables.insert(theirs.enables.begin(), theirs.enables.end());
    for (const mrdt::Time time : base.enables) {
      if (!ours.enables.contains(time) || !theirs.enables.contains(time)) merged.enables.erase(time);
    }
    return merged;
  }
};

MRDT_TEST(MyFlag, mrdt::oracle::EnableWinsFlag);
