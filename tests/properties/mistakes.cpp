// Compiles as it is. Each macro makes one of an author's likely mistakes.

#include "mrdt/check.hpp"

struct Subject {
#ifndef NO_SIGNATURE
  using Signature = mrdt::counter::Signature;
#endif
  int count = 0;

#if defined(RETURNS_STATE)
  Subject apply(mrdt::counter::Inc, mrdt::Context) const { return {count + 1}; }
#elif !defined(NO_APPLY)
  void apply(mrdt::counter::Inc, mrdt::Context) { ++count; }
#endif

#if defined(QUERY_NOT_CONST)
  int query(mrdt::counter::Read) { return count; }
#elif defined(QUERY_RETURNS_NOTHING)
  void query(mrdt::counter::Read) const {}
#else
  int query(mrdt::counter::Read) const { return count; }
#endif

#ifndef MERGE_NOT_STATIC
  static
#endif
      Subject
      merge(const Subject& base, const Subject& ours, const Subject& theirs) {
    return {ours.count + theirs.count - base.count};
  }
};

#ifdef RELATION_MISSPELT
template <>
struct mrdt::Simulation<Subject> {
  static bool hold(const Subject&, const mrdt::oracle::Events&) { return true; }
};
#endif

#ifdef UNSUPPORTED_FIELD
struct Point {
  int count;
  int* target;
};

struct Pointing {
  using Signature = mrdt::Signature<mrdt::Updates<Point>, mrdt::Queries<>>;
  void apply(Point, mrdt::Context) {}
  static Pointing merge(Pointing ours, Pointing) { return ours; }
};

mrdt::Report check_pointing() { return mrdt::check<Pointing>(); }
#endif

#ifdef NO_ANSWER
using Spec = mrdt::oracle::EnableWinsFlag;
#else
using Spec = mrdt::oracle::Counter;
#endif

mrdt::Report check_subject() { return mrdt::check<Subject, Spec>(); }
