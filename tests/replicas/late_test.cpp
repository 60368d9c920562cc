// The families of histories for replicas that receive updates, and for slow subjects.

#include "mrdt/check.hpp"
#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

/// A counter that holds an increment back until it has all that its author had. It looks through those that wait only
/// so many times.
template <int kMostSweeps>
struct CausalCounter {
  using Signature = counter::Signature;
  static inline const Replication replication{.receives = true};
  using Increment = std::pair<Time, std::set<Time>>;

  std::set<Time> counted;
  std::vector<Increment> waiting;

  void apply(counter::Inc, Context at) { counted.insert(at.time); }
  [[nodiscard]] std::int64_t query(counter::Read) const { return std::ssize(counted); }

  void sweep(int times) {
    for (std::size_t before = 0; times-- > 0 && std::exchange(before, counted.size() + 1) != counted.size() + 1;) {
      for (const auto& [time, needs] : waiting) {
        if (std::includes(counted.begin(), counted.end(), needs.begin(), needs.end())) counted.insert(time);
      }
    }
    std::erase_if(waiting, [&](const Increment& one) { return counted.contains(one.first); });
  }

  void receive(const CausalCounter& before, const CausalCounter& after, Replica /*own*/) {
    waiting.emplace_back(*after.counted.rbegin(), before.counted);
    sweep(kMostSweeps);
  }

  static CausalCounter merge(CausalCounter ours, const CausalCounter& theirs) {
    ours.counted.insert(theirs.counted.begin(), theirs.counted.end());
    ours.sweep(INT_MAX);
    return ours;
  }
};

TEST(Late, ReplicasShowUpdatesThatStayStuck) {
  const Binding faulty = bind<CausalCounter<5>, oracle::Counter>();
  const Binding sound = bind<CausalCounter<INT_MAX>, oracle::Counter>();
  const Bounds bounds{.family = family_named("late")};
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    EXPECT_TRUE(random_search(faulty.target(), {}, bounds, seed, 0, 30).failure);
    EXPECT_FALSE(random_search(sound.target(), {}, bounds, seed, 0, 30).failure);
  }
  // A fork, six increments and their six receives.
  EXPECT_EQ(support::failure_of(check(faulty.target(), {.histories = 200, .steps = 100})).length, 13U);
}

TEST(Late, EachLateReplicaGetsEveryUpdateOnce) {
  const Vocabulary& vocabulary = support::target("repaired/early-item").vocabulary();
  support::for_all(200, [&](std::uint64_t seed) {
    const Bounds bounds{.family = family_named("late")};
    Random random(seed);
    std::map<Replica, std::multiset<std::size_t>> received;
    std::multiset<std::size_t> times;
    for (const Step& step : bounds.family->make(vocabulary, bounds, seed, random)) {
      if (step.makes_event()) times.insert(times.size() + 1);
      if (step.delivers()) received[step.branch].insert(step.time);
    }
    RC_ASSERT(times.size() >= 5U && times.size() <= 16U && received.size() >= 2U);
    for (const auto& [replica, own] : received) RC_ASSERT(own == times);
  });
}

TEST(Families, AllStayWithinTheirBounds) {
  support::for_all(2000, [](std::uint64_t seed, bool distinct, bool detours) {
    const Family* family = *rc::gen::elementOf(std::vector(families().begin(), families().end()));
    const Bounds bounds{.model = *rc::gen::elementOf(kModels),
                        .steps = *rc::gen::inRange<std::size_t>(1, 150),
                        .branches = *rc::gen::inRange<std::size_t>(family->fewest_branches, 12),
                        .distinct_values = distinct,
                        .detours = detours,
                        .family = family};
    const bool receives = family->name == "late" || *rc::gen::arbitrary<bool>();
    const History history =
        generate(support::target(receives ? "repaired/early-item" : "queue-map").vocabulary(), bounds, seed);
    RC_ASSERT(length_of(history) <= bounds.steps && branches_of(history) <= bounds.branches);
    RC_ASSERT(bounds.admits(history));
  });
}

TEST(Families, ASlowSubjectStillGetsLongHistories) {
  Subject slow = *support::target("faulty/holds-forty").subject;
  slow.cost = 100;
  const Target target{&slow, support::target("faulty/holds-forty").spec};
  const Report report = check(target, {});
  EXPECT_GE(support::failure_of(report).length, 41U);
  EXPECT_GT(report.certificate->models.back().evidence.reached.at("long").steps, 48U);
}

TEST(Families, AreInterleavedInProportion) {
  const Target target = support::target("counter");
  const std::array mix{Portion{{.steps = 8, .family = family_named("rounds")}, 300},
                       Portion{{.steps = 8, .family = family_named("long")}, 100}, Portion{{.steps = 8}, 600}};
  for (const std::uint64_t tenths : {1U, 10U, 20U}) {
    std::vector<std::uint64_t> counts;
    for (const Extent& reached : random_search(target, {}, mix, 1, 0, 100 * tenths).reached) {
      counts.push_back(reached.histories.value_or(0));
    }
    EXPECT_THAT(counts, testing::ElementsAre(30 * tenths, 10 * tenths, 60 * tenths));
  }
}

TEST(Families, OnlyATimedSubjectWatchesTheClock) {
  Subject subject = *support::target("or-set").subject;
  const auto seconds_with = [&](const Settings& settings) {
    return plan_of({&subject}, settings).stages.back().seconds;
  };
  EXPECT_EQ(seconds_with({}), std::nullopt);
  subject.cost_is_measured = true;
  EXPECT_EQ(seconds_with({}), 25U);
  EXPECT_EQ(seconds_with({.histories = 100}), std::nullopt);

  const SearchControl too_late{.last_start = Clock::now()};
  const SearchResult result = random_search({&subject}, {}, Bounds{}, 1, 0, 100, too_late);
  EXPECT_TRUE(result.cut_short);
  EXPECT_EQ(result.tally.histories, 0U);
}

}  // namespace
}  // namespace mrdt::detail
