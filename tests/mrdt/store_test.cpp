#include "mrdt/store.hpp"

#include <map>

#include "mrdt/rapidcheck.hpp"
#include "mrdt/types.hpp"
#include "support/plain_model.hpp"
#include "support/support.hpp"

namespace mrdt {
namespace {

using counter::Inc;
using support::Set;

/// Its state is the abstract state: each event's time, with the times that it sees.
struct Recorder {
  using Signature = Counter::Signature;
  std::map<std::size_t, Set> seen_by;

  Set events() const {
    Set times;
    for (const auto& [time, seen] : seen_by) times.insert(time);
    return times;
  }

  Context apply(Inc, Context at) {
    seen_by.emplace(static_cast<std::size_t>(at.time), events());
    return at;
  }
  Set query(counter::Read) const { return events(); }

  // Virtual merges come through here too.
  static Recorder merge(const Recorder& base, const Recorder& ours, const Recorder& theirs) {
    RC_ASSERT(base.events() == support::intersection(ours.events(), theirs.events()));
    Recorder merged = ours;
    merged.seen_by.insert(theirs.seen_by.begin(), theirs.seen_by.end());
    return merged;
  }
};

void require_psi_ts(const Recorder& state) {
  for (const auto& [time, seen] : state.seen_by) RC_ASSERT(seen.lower_bound(time) == seen.end());
}

void play_and_check(Model model, bool fast_forward) {
  const auto history = *gen::history<Counter::Signature>({.model = model, .steps = 60, .fast_forward = fast_forward});
  Store<Recorder> store({.fast_forward = fast_forward});
  std::vector<Set> expected(1);
  std::size_t updates = 0;
  for (const auto& step : history.steps()) {
    if (const auto* fork = std::get_if<gen::Fork>(&step)) {
      RC_ASSERT(store.fork(fork->source) == fork->branch);
      expected.push_back(expected[fork->source]);
    } else if (const auto* merge = std::get_if<gen::Merge>(&step)) {
      RC_ASSERT(store.model(merge->into, merge->from) <= model);
      store.merge(merge->into, merge->from);
      expected[merge->into].insert(expected[merge->from].begin(), expected[merge->from].end());
    } else {
      const Replica branch = std::get<gen::Update<Inc>>(step).branch;
      const Context at = store.update(branch, Inc{});
      RC_ASSERT(static_cast<std::size_t>(at.time) == ++updates && at.replica == branch);
      expected[branch].insert(updates);
    }
    for (Replica branch = 0; branch < store.branches(); ++branch) {
      RC_ASSERT(store.query(branch, counter::Read{}) == expected[branch]);
      require_psi_ts(store.state(branch));
    }
  }
}

TEST(Store, TimesRiseWithVisibilityAndEachBaseIsTheIntersection) {
  for (const Model model : kModels) {
    for (const bool fast_forward : {false, true}) support::for_all(200, [&] { play_and_check(model, fast_forward); });
  }
}

struct Tally {
  int merges = 0;
  int copies = 0;
  bool merge_throws = false;
} tally;

struct Tallied {
  using Signature = Counter::Signature;
  int count = 0;

  Tallied() = default;
  Tallied(const Tallied& other) : count(other.count) { ++tally.copies; }
  Tallied& operator=(const Tallied&) = default;

  void apply(Inc, Context) { ++count; }
  int query(counter::Read) const { return count; }
  static Tallied merge(const Tallied& base, const Tallied& ours, const Tallied& theirs) {
    if (tally.merge_throws) throw std::runtime_error("merge");
    ++tally.merges;
    Tallied merged;
    merged.count = ours.count + theirs.count - base.count;
    return merged;
  }
};

TEST(Store, FastForwardSkipsMergesWithAnAncestor) {
  for (const bool fast_forward : {false, true}) {
    tally = {};
    Store<Tallied> store({.fast_forward = fast_forward});
    const Replica b = store.fork(0);
    store.update(b, Inc{});
    store.merge(b, 0);
    store.merge(0, b);
    EXPECT_EQ(tally.merges, fast_forward ? 0 : 2);
    store.update(b, Inc{});
    EXPECT_EQ(store.state(0).count, 1);
    EXPECT_EQ(store.state(b).count, 2);
  }
}

TEST(Store, UpdatesAnUnsharedHeadInPlace) {
  Store<Tallied> store;
  const Replica b = store.fork(0);
  tally = {};
  for (int i = 0; i < 100; ++i) store.update(b, Inc{});
  EXPECT_EQ(tally.copies, 1);
  EXPECT_EQ(store.state(0).count, 0);
}

TEST(Store, AMergeThatThrowsChangesNothing) {
  Store<Tallied> store;
  const Replica b = store.fork(0);
  store.update(0, Inc{});
  store.update(b, Inc{});
  const Replica c = store.fork(0);
  tally = {};
  store.merge(0, b);
  store.merge(b, c);
  ASSERT_EQ(store.model(0, b), Model::criss_cross);
  tally.merge_throws = true;
  EXPECT_THROW(store.merge(0, b), std::runtime_error);
  tally = {};
  EXPECT_EQ(store.base(0, b).count, 2);
  store.merge(0, b);
  EXPECT_EQ(store.state(0).count, 2);
}

TEST(Store, RefusesUnknownBranchesAndSelfMerges) {
  Store<Counter> store;
  EXPECT_THROW(store.fork(1), std::out_of_range);
  EXPECT_THROW(store.update(1, Inc{}), std::out_of_range);
  EXPECT_THROW(store.merge(0, 1), std::out_of_range);
  EXPECT_THROW(store.merge(0, 0), std::invalid_argument);
  EXPECT_EQ(store.branches(), 1U);
}

TEST(Store, HasNoLimitOnBranches) {
  Store<Counter> store;
  for (int i = 0; i < 200; ++i) store.update(store.fork(0), Inc{});
  for (Replica branch = 1; branch < store.branches(); ++branch) store.merge(0, branch);
  EXPECT_EQ(store.query(0, counter::Read{}), 200);
}

}  // namespace
}  // namespace mrdt
