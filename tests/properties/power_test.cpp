// The random engine against shapes of history that a naive generator would never make. The fault zoo has the rest.

#include <map>
#include <set>

#include "mrdt/check.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "support/support.hpp"

namespace {

using mrdt::Context;
using mrdt::counter::Inc;

/// A counter that knows its events, and is off by one after a merge that `Trigger` picks.
template <class Trigger>
struct Tripwire {
  using Signature = mrdt::counter::Signature;
  std::map<mrdt::Time, mrdt::Replica> events;
  int error = 0;

  void apply(Inc, Context at) { events[at.time] = at.replica; }
  std::int64_t query(mrdt::counter::Read) const { return std::ssize(events) + error; }
  static Tripwire merge(const Tripwire& base, const Tripwire& ours, const Tripwire& theirs) {
    Tripwire merged{ours.events, Trigger::trips(base, ours, theirs) ? 1 : 0};
    merged.events.insert(theirs.events.begin(), theirs.events.end());
    return merged;
  }
};

struct FiveReplicas {
  static bool trips(const auto&, const auto& ours, const auto& theirs) {
    std::set<mrdt::Replica> replicas;
    for (const auto* side : {&ours, &theirs}) {
      for (const auto& [time, replica] : side->events) replicas.insert(replica);
    }
    return replicas.size() >= 5;
  }
};

struct OldSnapshot {
  static bool trips(const auto& base, const auto& ours, const auto& theirs) {
    return !base.events.empty() && theirs.events == base.events && ours.events.size() > base.events.size() + 20;
  }
};

struct BothSidesBusy {
  static bool trips(const auto& base, const auto& ours, const auto& theirs) {
    return std::min(ours.events.size(), theirs.events.size()) >= base.events.size() + 10;
  }
};

template <class Trigger>
void found_from_every_seed(std::size_t length) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const mrdt::Failure failure = support::failure_of(
        mrdt::check<Tripwire<Trigger>, mrdt::oracle::Counter>({.engine = mrdt::Engine::random, .seed = seed}));
    EXPECT_EQ(failure.length, length) << "seed " << seed << '\n' << failure.history;
  }
}

TEST(Power, ManyBranches) { found_from_every_seed<FiveReplicas>(10); }
TEST(Power, AnOldSnapshot) { found_from_every_seed<OldSnapshot>(24); }
TEST(Power, LongWorkApart) { found_from_every_seed<BothSidesBusy>(22); }

// These merge alike with their sides swapped, so only another route to the same events shows that they diverge.
TEST(Power, DivergenceWithoutASpecification) {
  for (const char* name : {"faulty/dominant-vector", "faulty/vector-flag", "faulty/drops-loser", "faulty/removes-key",
                           "faulty/siblings-by-value", "peepul/or-set-space"}) {
    const mrdt::detail::Target target{support::target(name).subject, nullptr};
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const mrdt::Report report =
          mrdt::detail::check(target, {.engine = mrdt::Engine::random, .seed = seed, .histories = 1'000});
      EXPECT_EQ(support::failure_of(report).property, mrdt::Property::convergence) << name << ", seed " << seed;
    }
  }
}

TEST(Power, ASubjectGetsMoreRandomHistoriesWhereClosureCannotHelp) {
  mrdt::detail::Subject subject = *support::target("counter").subject;
  subject.cost = 20;
  const auto histories = [&] { return mrdt::detail::check({&subject}, {.engine = mrdt::Engine::random}).histories; };
  EXPECT_EQ(histories(), 600U);
  subject.identifies_states = false;
  EXPECT_EQ(histories(), 2'500U);
}

}  // namespace
