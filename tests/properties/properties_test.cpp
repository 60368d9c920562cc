// Each property, with a faulty subject that it catches.

#include <memory>

#include "mrdt/check.hpp"
#include "support/shortest.hpp"

namespace {

using mrdt::Context;
using mrdt::Model;
using mrdt::Property;
using mrdt::Settings;
using mrdt::counter::Inc;
using support::failure_of;
using support::json;
using support::steps_of;
using testing::HasSubstr;

const Settings kQuick{.engine = mrdt::Engine::random, .histories = 300};

/// The failure that the random engine finds, once its history has failed in the same way on replay, and the exhaustive
/// engine has found it to be the shortest.
template <class T, class Spec = void>
mrdt::Failure replayed_failure(const Settings& settings = {}) {
  mrdt::Failure failure = failure_of(mrdt::check<T, Spec>(
      {.strict = settings.strict, .engine = mrdt::Engine::random, .seed = settings.seed, .histories = 1000}));
  if (settings.seed == 1) {
    EXPECT_EQ(support::shortest_failure(mrdt::detail::bind<T, Spec>().target(), settings).length, failure.length);
  }
  const mrdt::Failure again = failure_of(mrdt::replay<T, Spec>(failure.history));
  EXPECT_EQ(again.property, failure.property);
  EXPECT_EQ(again.history, failure.history);
  EXPECT_EQ(again.length, failure.length);
  return failure;
}

/// `Base` with the merge of `Fault`.
template <class Base, class Fault>
struct WithMerge : Base {
  static WithMerge merge(const Base& base, const Base& ours, const Base& theirs) {
    return {Fault::merge(base, ours, theirs)};
  }
};

struct KeepsOurs {
  template <class T>
  static T merge(const T&, const T& ours, const T&) {
    return ours;
  }
};

struct IgnoresBase {
  template <class T>
  static T merge(const T&, const T& ours, const T& theirs) {
    return T::merge(T{}, ours, theirs);
  }
};

TEST(Spec, CatchesAWrongAnswerThatConverges) {
  using Subject = WithMerge<mrdt::OrSet<int>, IgnoresBase>;
  const mrdt::Failure failure = replayed_failure<Subject, mrdt::oracle::OrSet<int>>();
  EXPECT_EQ(failure.property, Property::spec);
  EXPECT_EQ(steps_of(failure.history), "a add 1; b fork a; a remove 1; a merge b; a read -> []");
  EXPECT_EQ(failure.actual, json("[1]"));
  EXPECT_TRUE(failure.needs_ancestor_merge);
  EXPECT_EQ(mrdt::check<Subject>().failure->property, Property::convergence);
}

template <bool Repeats>
struct ListsBackwards : mrdt::OrSet<int> {
  using OrSet::query;
  std::vector<int> query(mrdt::set::Read) const {
    const std::vector<int> values = Repeats ? mrdt::detail::values_of(entries) : OrSet::query(mrdt::set::Read{});
    return {values.rbegin(), values.rend()};
  }
  static ListsBackwards merge(const OrSet& base, const OrSet& ours, const OrSet& theirs) {
    return {OrSet::merge(base, ours, theirs)};
  }
};

TEST(Spec, ASetMayComeInAnyOrderButWithoutRepeats) {
  EXPECT_TRUE((mrdt::check<ListsBackwards<false>, mrdt::oracle::OrSet<int>>(kQuick).holds()));
  EXPECT_EQ((replayed_failure<ListsBackwards<true>, mrdt::oracle::OrSet<int>>().actual), json("[1, 1]"));
}

struct NeverRemoves {
  using Signature = mrdt::queue::Signature<int>;
  mrdt::Queue<int> queue;
  void apply(mrdt::queue::Enqueue<int> enqueue, Context at) { queue.apply(enqueue, at); }
  std::optional<int> apply(mrdt::queue::Dequeue dequeue, Context at) {
    return mrdt::Queue<int>(queue).apply(dequeue, at);
  }
  static NeverRemoves merge(const NeverRemoves& base, const NeverRemoves& ours, const NeverRemoves& theirs) {
    return {mrdt::Queue<int>::merge(base.queue, ours.queue, theirs.queue)};
  }
};

TEST(Spec, TheQueueAxiomsAreWeakerThanTheQueue) {
  EXPECT_TRUE((mrdt::check<NeverRemoves, mrdt::oracle::QueueAxioms<int>>(kQuick).holds()));
  const mrdt::Failure failure = replayed_failure<NeverRemoves, mrdt::oracle::Queue<int>>();
  EXPECT_EQ(steps_of(failure.history), "a enqueue 1; a dequeue -> 1; a dequeue -> null");
  EXPECT_EQ(failure.length, 1U);
}

TEST(Spec, TheQueueAxiomsCatchALostElement) {
  // Some seeds first meet a failure of convergence, whose smaller histories all break the axioms first.
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const auto failure =
        replayed_failure<mrdt::peepul::Queue<int>, mrdt::oracle::QueueAxioms<int>>({.seed = seed, .branches = 2});
    EXPECT_EQ(failure.property, Property::spec);
    EXPECT_EQ(failure.length, 5U);
    EXPECT_EQ(failure.expected, std::nullopt);
    EXPECT_THAT(failure.message, HasSubstr("does not allow"));
  }
}

template <class Queue>
using Nested = mrdt::Map<std::string, mrdt::Map<int, Queue>>;
template <class QueueSpec>
using NestedSpec = mrdt::oracle::Map<std::string, mrdt::oracle::Map<int, QueueSpec>>;

TEST(Spec, AMapOfMapsOfQueuesNeedsNoNewCode) {
  const mrdt::Report report = mrdt::check<Nested<mrdt::Queue<int>>, NestedSpec<mrdt::oracle::Queue<int>>>(kQuick);
  EXPECT_THAT(report.text, testing::ContainsRegex("holds in criss-cross, against queue-map-map.*simulation +holds"));
  EXPECT_TRUE((mrdt::check<Nested<mrdt::Queue<int>>, NestedSpec<mrdt::oracle::QueueAxioms<int>>>(kQuick).holds()));
  using Published = Nested<mrdt::peepul::Queue<int>>;
  EXPECT_EQ(
      steps_of(failure_of(mrdt::check<Published, NestedSpec<mrdt::oracle::Queue<int>>>(kQuick)).history),
      "b fork a; a set x set 1 enqueue 1; b set x set 1 enqueue 2; a merge b; a merge b; a set x set 1 dequeue -> 1");
}

/// Its own clock gives concurrent writes equal stamps, and a tie goes to the local side.
struct ClockTie {
  using Signature = mrdt::reg::Signature<int>;
  int value = 0;
  int clock = 0;
  void apply(mrdt::reg::Write<int> write, Context) { *this = {write.value, clock + 1}; }
  int query(mrdt::reg::Read) const { return value; }
  static ClockTie merge(const ClockTie& ours, const ClockTie& theirs) {
    return theirs.clock > ours.clock ? theirs : ours;
  }
};

TEST(Convergence, WritesOutASwappedMerge) {
  const mrdt::Failure failure = failure_of(mrdt::replay<ClockTie>("b fork a\na write 1\nb write 2\na merge b"));
  EXPECT_EQ(failure.property, Property::convergence);
  EXPECT_EQ(steps_of(failure.history),
            "b fork a; a write 1; b write 2; c fork a; a merge b; b merge c; a read; b read");
}

TEST(Convergence, ShrinksPastASwappedMergeThatComesFirst) {
  EXPECT_EQ(steps_of(replayed_failure<ClockTie>().history),
            "b fork a; a write 1; b write 2; a merge b; b merge a; a read; b read");
}

TEST(Convergence, AsksAnEarlierVersionWhereItStood) {
  const mrdt::Failure failure =
      failure_of(mrdt::replay<WithMerge<mrdt::Counter, IgnoresBase>>("a inc\nb fork a\na inc\na merge b"));
  EXPECT_EQ(steps_of(failure.history), "a inc; b fork a; a inc; a read; a merge b; a read");
}

TEST(Convergence, ShowsNoUpdateOnABranchThatDidNotMakeIt) {
  const mrdt::Failure failure = failure_of(
      mrdt::replay<WithMerge<mrdt::Queue<int>, IgnoresBase>>("a enqueue 1\nb fork a\na dequeue\nc fork b\na merge b"));
  EXPECT_EQ(steps_of(failure.history), "a enqueue 1; b fork a; a dequeue; c fork b; a merge b; a dequeue");
  EXPECT_THAT(failure.message,
              testing::HasSubstr("null and 1; the first is what replica 0 would have answered after step 3"));
}

struct Tickets {
  struct Take {};
  using Signature = mrdt::Signature<mrdt::Updates<Take>>;
  std::pair<mrdt::Time, mrdt::Replica> apply(Take, Context at) { return {at.time, at.replica}; }
  static Tickets merge(const Tickets&, const Tickets&) { return {}; }
};

TEST(Convergence, AnAnswerMayDependOnTheContext) { EXPECT_TRUE(mrdt::check<Tickets>(kQuick).holds()); }

TEST(StrictConvergence, IsStrongerThanConvergence) {
  using Tree = mrdt::OrSetSpacetime<int>;
  EXPECT_TRUE(mrdt::check<Tree>(kQuick).holds());
  EXPECT_EQ(replayed_failure<Tree>({.strict = true, .branches = 2}).property, Property::strict_convergence);
  EXPECT_TRUE(mrdt::check<mrdt::OrSet<int>>({.strict = true, .histories = 300, .steps = 5}).holds());
  EXPECT_THAT(support::error_of([] { mrdt::check<ClockTie>({.strict = true}); }), HasSubstr("no operator=="));
}

/// Answers as a counter must, but its state drifts where the relation says.
enum class Drift { initially, on_update, on_merge };

template <Drift When>
struct Drifts {
  using Signature = mrdt::counter::Signature;
  int count = 0;
  bool drifted = When == Drift::initially;
  void apply(Inc, Context) { *this = {count + 1, When == Drift::on_update}; }
  int query(mrdt::counter::Read) const { return count; }
  static Drifts merge(const Drifts& base, const Drifts& ours, const Drifts& theirs) {
    return {ours.count + theirs.count - base.count, When == Drift::on_merge};
  }
};

}  // namespace

template <Drift When>
struct mrdt::Simulation<Drifts<When>> {
  static bool holds(const Drifts<When>& state, const oracle::Events&) { return !state.drifted; }
};

namespace {

template <class T, class Spec>
std::size_t simulation_length() {
  const mrdt::Failure failure = replayed_failure<T, Spec>();
  EXPECT_EQ(failure.property, Property::simulation);
  return failure.length;
}

TEST(Simulation, IsCheckedInitiallyAndAfterUpdatesAndMerges) {
  using Spec = mrdt::oracle::Counter;
  EXPECT_EQ((simulation_length<Drifts<Drift::initially>, Spec>()), 0U);
  EXPECT_EQ((simulation_length<Drifts<Drift::on_update>, Spec>()), 1U);
  EXPECT_EQ((simulation_length<Drifts<Drift::on_merge>, Spec>()), 2U);
  EXPECT_EQ((simulation_length<mrdt::Map<int, Drifts<Drift::on_merge>>, mrdt::oracle::Map<int, Spec>>()), 3U);
}

TEST(Simulation, YieldsToAFailureThatUsersWouldSee) {
  const std::string hidden = "b fork a\na append m\nb append m\na merge b\na merge b\n";
  using Log = mrdt::peepul::Log<std::string>;
  using Spec = mrdt::oracle::Log<std::string>;
  EXPECT_EQ(failure_of(mrdt::replay<Log, Spec>(hidden)).property, Property::simulation);
  EXPECT_EQ(failure_of(mrdt::replay<Log, Spec>(hidden + "b append n\na append o\na merge b\na merge b")).property,
            Property::spec);
}

enum class Throws { when_made, on_update, on_query, on_merge };

template <Throws When>
struct Thrower {
  using Signature = mrdt::counter::Signature;
  int count = 0;
  Thrower() {
    if (When == Throws::when_made) throw std::bad_alloc();
  }
  void apply(Inc, Context) {
    if (++count == 2 && When == Throws::on_update) throw std::overflow_error("two\x1b");
  }
  int query(mrdt::counter::Read) const { return count == 1 && When == Throws::on_query ? throw 7 : count; }
  static Thrower merge(const Thrower& base, Thrower ours, const Thrower& theirs) {
    if (When == Throws::on_merge && theirs.count > ours.count) throw mrdt::Error("behind");
    ours.count += theirs.count - base.count;
    return ours;
  }
};

template <Throws When>
std::string crash() {
  const mrdt::Failure failure = replayed_failure<Thrower<When>, mrdt::oracle::Counter>();
  EXPECT_EQ(failure.property, Property::crash);
  return steps_of(failure.history) + ": " + failure.message;
}

TEST(Crash, IsAnyExceptionFromAnyCall) {
  EXPECT_THAT(crash<Throws::when_made>(), HasSubstr("std::bad_alloc"));
  EXPECT_EQ(crash<Throws::on_update>(), "a inc; a inc: the subject threw std::overflow_error: two\\x1b");
  EXPECT_EQ(crash<Throws::on_query>(), "a inc; a read: the subject threw int, which is not a std::exception");
  EXPECT_EQ(crash<Throws::on_merge>(), "b fork a; a inc; b merge a: the subject threw mrdt::Error: behind");
}

struct ThrowingSpec {
  static int answer(mrdt::counter::Read, const mrdt::oracle::Events&) { throw std::logic_error("oops"); }
};

TEST(Crash, IsNotBlamedOnTheSubjectWhenTheSpecificationThrows) {
  EXPECT_EQ(support::error_of([] { mrdt::check<mrdt::Counter, ThrowingSpec>(); }),
            "the specification 'throwing-spec', asked 'read', threw std::logic_error: oops");
}

template <int Period>
struct Flaky : mrdt::Counter {
  static inline int merges = 0;
  static Flaky merge(const Counter& base, const Counter& ours, const Counter& theirs) {
    return {{Counter::merge(base, ours, theirs).count + (++merges % Period == 0 ? merges : 0)}};
  }
};

TEST(Verdict, IsInconclusiveIfTheFailureDoesNotReplay) {
  using Spec = mrdt::oracle::Counter;
  for (const auto& report : {mrdt::check<Flaky<1>, Spec>(), mrdt::check<Flaky<500>, Spec>(),
                             mrdt::check<Flaky<1>, Spec>(kQuick), mrdt::check<Flaky<500>, Spec>(kQuick)}) {
    EXPECT_EQ(report.verdict, mrdt::Verdict::inconclusive);
    EXPECT_FALSE(report.failure || report.holds_in);
    EXPECT_THAT(report.text, testing::ContainsRegex("nondeterministic.*'read' gave"));
  }
}

TEST(Verdict, IsInconclusiveIfTheTimeRunsOutFirst) {
  const mrdt::Report report = mrdt::check<mrdt::Counter>({.histories = ~std::uint64_t{0}, .seconds = 0.01});
  EXPECT_EQ(report.verdict, mrdt::Verdict::inconclusive);
  EXPECT_EQ(report.holds_in, std::nullopt);
}

TEST(Verdict, NamesNoModelIfEvenNestedFails) {
  const mrdt::Report report = mrdt::check<WithMerge<mrdt::Counter, KeepsOurs>, mrdt::oracle::Counter>();
  EXPECT_EQ(failure_of(report).model, Model::nested);
  EXPECT_EQ(report.holds_in, std::nullopt);
}

std::string increments(int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += "a inc\n";
  return text;
}

TEST(LongHistory, IsCheckedWhereItAsksAndAtItsFinalHeadsAndSaysSo) {
  const auto replay = mrdt::replay<Thrower<Throws::on_query>, mrdt::oracle::Counter>;
  EXPECT_FALSE(replay(increments(2000)).holds());
  EXPECT_THAT(replay(increments(2001)).text, HasSubstr("only where it asks and at its final heads"));
  EXPECT_FALSE(replay("a inc\na read\n" + increments(2001)).holds());
  EXPECT_FALSE(replay("a inc\nb fork a\n" + increments(2001)).holds());
}

TEST(LongHistory, ComparesItsAnswersWithoutASpecification) {
  const auto replay = mrdt::replay<WithMerge<mrdt::Counter, IgnoresBase>>;
  EXPECT_EQ(failure_of(replay(increments(2001) + "b fork a\nb merge a")).property, Property::convergence);
  EXPECT_EQ(failure_of(replay("a inc\nb fork a\na inc\na read\na merge b\na read\n" + increments(2001))).length, 4U);
}

}  // namespace
