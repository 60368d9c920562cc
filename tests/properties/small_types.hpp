#pragma once

// What the tests of verdicts and of their wording share.

#include "mrdt/check.hpp"
#include "support/support.hpp"

namespace mrdt::verdicts {

using support::failure_of;
using support::steps_of;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

inline const Settings kFewHistories{.engine = Engine::random, .histories = 300, .steps = 30};

struct Tick {};
struct Peek {};

/// A sound counter, whose answer is `Show::of(count)`.
template <class Show>
struct Ticks {
  using Signature = mrdt::Signature<Updates<Tick>, Queries<Peek>>;
  int count = 0;
  void apply(Tick, Context) { ++count; }
  auto query(Peek) const { return Show::of(count); }
  static Ticks merge(const Ticks& base, const Ticks& ours, const Ticks& theirs) {
    return {ours.count + theirs.count - base.count};
  }
};

template <class Show>
struct TicksSpec {
  static auto answer(Peek, const oracle::Events& events) { return Show::of(static_cast<int>(events.count<Tick>())); }
};

struct AsNumber {
  static int of(int count) { return count; }
};

template <class T, class Spec = void>
std::vector<std::string> notes_on() {
  return detail::bind<T, Spec>().target().notes();
}

}  // namespace mrdt::verdicts
