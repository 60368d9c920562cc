// A report claims only what ran, and each short form of a bound carries its limits.

#include "mrdt/check.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/live.hpp"
#include "support/support.hpp"

namespace mrdt::detail::claims {

using counter::Inc;
using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

struct Spend {};

/// `spend` needs so many events first.
template <std::size_t Needed>
struct Savings {
  using Signature = mrdt::Signature<Updates<Inc, Spend>, Queries<counter::Read>>;
  std::set<Time> events;

  [[nodiscard]] bool accepts(Spend) const { return events.size() >= Needed; }
  void apply(auto /*either*/, Context at) { events.insert(at.time); }
  std::int64_t query(counter::Read) const { return std::ssize(events); }
  static Savings merge(Savings ours, Savings theirs) {
    ours.events.merge(theirs.events);
    return ours;
  }
};

const Settings kQuick{.histories = 300, .updates = 3};

TEST(AnUpdateThatNeverRan, MakesEveryEngineInconclusive) {
  for (const Settings& settings :
       {kQuick, Settings{.engine = Engine::exhaustive, .steps = 5},
        Settings{.engine = Engine::random, .histories = 100}, Settings{.engine = Engine::closure, .updates = 3}}) {
    const Report report = mrdt::check<Savings<1'000>>(settings);
    EXPECT_EQ(report.verdict, Verdict::inconclusive);
    EXPECT_THAT(report.text, HasSubstr("is inconclusive: 'spend' never ran"));
    EXPECT_TRUE(mrdt::check<Savings<1>>(settings).holds());
  }
}

TEST(AnUpdateThatNeverRan, IsNamedBesideEachBoundThatMissesIt) {
  const Report report = mrdt::check<Savings<12>>(kQuick);
  ASSERT_TRUE(report.holds()) << report.text;
  EXPECT_THAT(summary_of(report), AllOf(HasSubstr("Within the bound on steps, 'spend' never ran."),
                                        HasSubstr("Within the bound on updates, 'spend' never ran.")));
  EXPECT_THAT(summary_of(mrdt::check<Savings<1>>(kQuick)), Not(HasSubstr("never ran")));
}

template <class T>
Report combined_shards() {
  const support::TemporaryFolder folder;
  const Binding binding = bind<T>();
  std::vector<std::string> files;
  for (const std::uint64_t index : {1U, 2U}) {
    const Report part = check(binding.target(), {.engine = Engine::random, .histories = 100}, {.shard = {index, 2}});
    EXPECT_TRUE(part.holds()) << part.text;
    files.push_back(folder.write(std::to_string(index), part.json()));
  }
  return combine(files);
}

TEST(AnUpdateThatNeverRan, CountsOnlyIfNoShardRanIt) {
  EXPECT_THAT(combined_shards<Savings<1'000>>().text, HasSubstr("is inconclusive: 'spend' never ran"));
  EXPECT_TRUE(combined_shards<Savings<1>>().holds());
}

/// In the style of the Peepul paper. Its answers differ with the time, so they alone would not give it away.
struct Functional {
  using Signature = counter::Signature;
  Time latest = 0;

  Functional apply(Inc, Context at) const { return {at.time}; }
  std::int64_t query(counter::Read) const { return latest; }
  static Functional merge(Functional ours, Functional /*theirs*/) { return ours; }
};

TEST(AnUpdateThatReturnsItsState, IsNamedAsTheCause) {
  const Report report = mrdt::check<Functional>(kQuick);
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_THAT(report.text, AllOf(HasSubstr("'inc' never ran"), HasSubstr("is const and returns the new state")));
}

TEST(ShortForms, CarryTheReplicasAndTheValues) {
  const Report report = check(support::target("mv-register"), {.histories = 50, .updates = 3});
  EXPECT_THAT(summary_of(report),
              AllOf(ContainsRegex("of up to [0-9] steps on 3 branches"), HasSubstr("up to 3 updates by 3 replicas"),
                    HasSubstr("The bound on steps is for these arguments only: write {1, 2}."),
                    HasSubstr("The bound on updates is for these arguments only: write {a new value}."),
                    Not(HasSubstr("left out"))));
  EXPECT_THAT(report.text,
              ContainsRegex("with up to +3 updates by 3 replicas\n +of the updates +write \\{a new value\\}"));
  EXPECT_THAT(summary_of(mrdt::check<Savings<1>>(kQuick)),
              AllOf(HasSubstr("by the first 3 replicas"), HasSubstr("first updates in the order of their numbers"),
                    Not(HasSubstr("queries got"))));
  EXPECT_THAT(summary_of(check(support::target("g-set"), kQuick)), HasSubstr("queries got the arguments that"));
}

using Enqueue = queue::Enqueue<int>;
using queue::Dequeue;

/// A queue whose faulty merge puts its own items first, so that replicas which have synced dequeue in different orders.
template <bool IsSound>
struct QueueDriver {
  struct Queue {
    std::vector<std::pair<Time, int>> items;
    std::set<Time> taken;
  };
  using Signature = queue::Signature<int>;

  static auto create(Replica /*own*/) { return std::make_unique<Queue>(); }
  static void apply(Queue& queue, Enqueue update, Context at) { queue.items.emplace_back(at.time, update.value); }
  static std::optional<int> apply(Queue& queue, Dequeue, Context) {
    for (const auto& [time, value] : queue.items) {
      if (queue.taken.insert(time).second) return value;
    }
    return std::nullopt;
  }
  static void merge(Queue& queue, const Queue& from) {
    for (const auto& item : from.items) {
      if (std::count(queue.items.begin(), queue.items.end(), item) == 0) queue.items.push_back(item);
    }
    queue.taken.insert(from.taken.begin(), from.taken.end());
    if (IsSound) std::sort(queue.items.begin(), queue.items.end());
  }
};

TEST(ShortForms, NameTheEnginesThatWereLeftOut) {
  const Report live = mrdt::check<Live<QueueDriver<true>>>({.histories = 200});
  ASSERT_TRUE(live.holds()) << live.text;
  EXPECT_THAT(summary_of(live), HasSubstr("The closure engine was left out, since the subject is live"));
  EXPECT_THAT(live.text, ContainsRegex("engines left out +closure"));
  EXPECT_THAT(summary_of(check(support::target("counter"), {.engine = Engine::random, .histories = 200})),
              HasSubstr("The exhaustive and closure engines were left out."));
}

TEST(ALiveSubjectsUpdates, AreComparedAcrossReplicas) {
  const Failure failure = support::failure_of(mrdt::check<Live<QueueDriver<false>>>({.histories = 200}));
  EXPECT_EQ(failure.property, Property::convergence);
  EXPECT_LE(failure.length, 5);
  EXPECT_FALSE(mrdt::replay<Live<QueueDriver<false>>>(failure.history).holds());
}

/// Its merge sorts only what is new to the queue, so a new fork has the same order whichever replica it copies.
struct SortsNewItems : QueueDriver<false> {
  static void merge(Queue& queue, Queue from) {
    std::sort(from.items.begin(), from.items.end());
    QueueDriver<false>::merge(queue, from);
  }
};

TEST(ALiveSubjectsUpdates, GetANoteIfOnlyTheirForksAgree) {
  EXPECT_THAT(mrdt::check<Live<SortsNewItems>>({.histories = 100}).notes,
              testing::ElementsAre(HasSubstr("answered 'dequeue' differently, and new forks of them did not")));
  EXPECT_THAT(mrdt::check<Live<QueueDriver<true>>>({.histories = 100}).notes, testing::IsEmpty());
}

struct TallyDriver {
  using Signature = counter::Signature;
  using Tally = std::set<Time>;

  static auto create(Replica /*own*/) { return std::make_unique<Tally>(); }
  static void apply(Tally& tally, Inc, Context at) { tally.insert(at.time); }
  static std::int64_t query(const Tally& tally, counter::Read) { return std::ssize(tally); }
  static void merge(Tally& tally, const Tally& from) { tally.insert(from.begin(), from.end()); }
};

struct ReloadsNothing : TallyDriver {
  static inline const Replication replication{.upkeep = {"reload"}};
  static auto upkeep(std::unique_ptr<Tally>& /*old*/, std::string_view /*reload*/, Replica own) { return create(own); }
};

struct RefusesByTime : TallyDriver {
  static bool accepts(const Tally& /*tally*/, Inc, Context at) { return at.time != 2; }
};

struct ForksWithoutAReplica : TallyDriver {
  static auto fork(const Tally& tally) { return std::make_unique<Tally>(tally); }
};

struct Undeclared : Counter {
  [[nodiscard]] Undeclared upkeep(std::string_view /*reload*/, Replica /*own*/) const { return {}; }
  static Undeclared merge(const Undeclared& base, const Undeclared& ours, const Undeclared& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

struct ReloadsAsNew : Counter {
  static inline const Replication replication{.upkeep = {"reload"}};
  [[nodiscard]] ReloadsAsNew upkeep(std::string_view /*reload*/, Replica /*own*/) const { return {}; }
  static ReloadsAsNew merge(const ReloadsAsNew& base, const ReloadsAsNew& ours, const ReloadsAsNew& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(WhatAnAuthorSupplies, IsUsedOrNamed) {
  EXPECT_EQ(mrdt::replay<Live<ReloadsNothing>>("a inc\na reload").verdict, Verdict::fails);
  EXPECT_EQ(mrdt::replay<ReloadsAsNew>("a inc\na reload").verdict, Verdict::fails);
  EXPECT_TRUE(mrdt::replay<Live<RefusesByTime>>("a inc\na inc\na read -> 1").holds());
  EXPECT_THAT(mrdt::replay<Live<ForksWithoutAReplica>>("a inc").text, HasSubstr("The driver's fork is never called"));
  EXPECT_THAT(mrdt::replay<Undeclared>("a inc").text, HasSubstr("The type's upkeep is never called"));
  EXPECT_THAT(mrdt::replay<Live<TallyDriver>>("a inc").notes, testing::IsEmpty());
}

enum class Colour { red, green, blue };
struct Has {
  Colour colour;
};

struct FailsOnBlue : Counter {
  using Signature = mrdt::Signature<Updates<Inc>, Queries<Has>>;
  [[nodiscard]] bool query(Has asked) const { return asked.colour == Colour::blue ? throw Spend{} : false; }
  static FailsOnBlue merge(const FailsOnBlue& ours, const FailsOnBlue& /*theirs*/) { return ours; }
};

TEST(Probes, AskAboutEachValueOfASmallEnumeration) {
  EXPECT_EQ(mrdt::replay<FailsOnBlue>("a inc").verdict, Verdict::fails);
}

/// A Lamport clock that ticks on receipt, and that a reload restarts from the stored stamp. Its replicas converge.
struct LamportDriver {
  struct Register {
    Replica own;
    unsigned clock = 0;
    std::tuple<unsigned, Replica, int> latest = {};
  };
  using Signature = reg::Signature<int>;
  static inline const Replication replication{.upkeep = {"reload"}};

  static auto create(Replica own) { return std::make_unique<Register>(Register{own}); }
  static void apply(Register& cell, reg::Write<int> write, Context) {
    cell.latest = {++cell.clock, cell.own, write.value};
  }
  static int query(const Register& cell, reg::Read) { return std::get<2>(cell.latest); }
  static void merge(Register& cell, const Register& from) {
    cell.latest = std::max(cell.latest, from.latest);
    cell.clock = std::max(cell.clock, std::get<0>(from.latest)) + 1;
  }
  static void upkeep(std::unique_ptr<Register>& cell, std::string_view /*reload*/, Replica /*own*/) {
    cell->clock = std::get<0>(cell->latest);
  }
};

TEST(Headline, DoesNotSayThatReplicasDivergeIfOnlyUpkeepChangesALaterStep) {
  EXPECT_THAT(mrdt::check<Live<LamportDriver>>().text,
              AllOf(HasSubstr("acts differently after upkeep"), HasSubstr("No two replicas disagree here"),
                    Not(HasSubstr("fails convergence"))));
}

template <class Thrown>
struct Throws : Counter {
  static Throws merge(const Throws& /*base*/, const Throws& /*ours*/, const Throws& /*theirs*/) { throw Thrown{}; }
};

struct Unexplained : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return ""; }
};

TEST(AnErrorWithoutAMessage, IsNamedByItsClass) {
  EXPECT_THAT(support::failure_of(mrdt::check<Throws<Unexplained>>()).message, testing::EndsWith("::Unexplained"));
  EXPECT_THAT(support::failure_of(mrdt::check<Throws<Spend>>()).message, HasSubstr("::Spend, which is not a std::"));
}

TEST(NothingToShrink, PointsToTheSanitizer) {
  const support::TemporaryFolder folder;
  EXPECT_THAT(support::run({"shrink", folder.write("h.history", "spec: counter\na inc\n")}).err,
              AllOf(HasSubstr("nothing to shrink"), HasSubstr("-fsanitize=address")));
}

}  // namespace mrdt::detail::claims
