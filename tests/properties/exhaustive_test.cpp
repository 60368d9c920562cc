// The exhaustive engine: how many histories it runs, and a faulty subject for each trap of its reduction.

#include <map>

#include "mrdt/check.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/exhaustive/forecast.hpp"
#include "support/shortest.hpp"

namespace {

using mrdt::Context;
using mrdt::Model;
using mrdt::Property;
using mrdt::counter::Inc;
using mrdt::counter::Read;
using mrdt::detail::Target;
using support::shortest_failure;
using support::steps_of;
using testing::HasSubstr;
using CounterSpec = mrdt::oracle::Counter;

std::uint64_t histories(const Target& target, mrdt::Settings settings) {
  settings.engine = mrdt::Engine::exhaustive;
  const mrdt::Report report = check(target, settings);
  EXPECT_TRUE(report.holds()) << report.text;
  return report.histories;
}

/// Sequences of at most so many steps that end in an update or a merge, by arithmetic alone.
std::uint64_t sequences(std::size_t steps, std::uint64_t updates, std::uint64_t most_branches,
                        std::uint64_t branches = 1) {
  if (steps == 0) return 0;
  const std::uint64_t versions = branches * (updates + branches - 1);
  return versions * (1 + sequences(steps - 1, updates, most_branches, branches)) +
         (branches < most_branches ? branches * sequences(steps - 1, updates, most_branches, branches + 1) : 0);
}

TEST(ExhaustiveCounts, UnreducedIsEverySequence) {
  ASSERT_EQ(sequences(9, 2, 3), 188'636'708U);
  EXPECT_EQ(histories(support::target("ew-flag"), {.steps = 6, .reduce = false}), sequences(6, 2, 3));
  EXPECT_EQ(histories(support::target("counter"), {.steps = 6, .branches = 5, .reduce = false}), sequences(6, 1, 5));
  EXPECT_EQ(histories(support::target("or-set"), {.steps = 4, .values = 3, .reduce = false}), sequences(4, 6, 3));
}

TEST(ExhaustiveCounts, ArePinned) {
  const Target declared = support::target("ew-flag");
  mrdt::detail::Subject undeclared = *declared.subject;
  undeclared.ignores = {};
  const std::vector<std::uint64_t> counts{histories(declared, {.steps = 7}),
                                          histories(declared, {.model = Model::single_base, .steps = 7}),
                                          histories(declared, {.model = Model::nested, .steps = 7}),
                                          histories(declared, {.fast_forward = true, .steps = 7}),
                                          histories(declared, {.steps = 7, .branches = 2}),
                                          histories(declared, {.steps = 7, .branches = 4}),
                                          histories({declared.subject, nullptr}, {.steps = 7}),
                                          histories({&undeclared, declared.spec}, {.steps = 7}),
                                          histories(support::target("queue"), {.steps = 6})};
  EXPECT_THAT(counts, testing::ElementsAre(33'974, 33'926, 29'086, 5'710, 21'041, 34'157, 38'611, 162'187, 14'159));
}

TEST(ExhaustiveCounts, AreForecast) {
  const Target target = support::target("ew-flag");
  const mrdt::detail::Forecast forecast(space_of(target, {}, {.branches = 3}), 2);
  EXPECT_EQ(forecast.histories_up_to(6), static_cast<double>(histories(target, {.steps = 6})));
  EXPECT_NEAR(forecast.histories_up_to(8) / static_cast<double>(histories(target, {.steps = 8})), 1, 0.2);
}

class PublishedFault : public testing::TestWithParam<std::tuple<const char*, std::size_t, std::size_t>> {};

TEST_P(PublishedFault, FailsAtItsShortestLengthWithAndWithoutReduction) {
  const auto [subject, shortest, with_fast_forward] = GetParam();
  const Target target = support::target(subject);
  EXPECT_EQ(shortest_failure(target, {.model = Model::single_base, .branches = 2}).length, shortest);
  EXPECT_EQ(shortest_failure(target, {.fast_forward = true, .branches = 2}).length, with_fast_forward);
  EXPECT_EQ(check(target, {.engine = mrdt::Engine::exhaustive, .steps = shortest}).holds_in, Model::nested);
}

INSTANTIATE_TEST_SUITE_P(Exhaustive, PublishedFault,
                         testing::Values(std::tuple("peepul/ew-flag", 7, 7), std::tuple("peepul/or-set-space", 6, 6),
                                         std::tuple("peepul/or-set-spacetime", 6, 6), std::tuple("peepul/log", 5, 6),
                                         std::tuple("peepul/chat", 5, 6), std::tuple("peepul/queue", 5, 6)),
                         [](const auto& each) { return support::test_name(std::get<0>(each.param)); });

template <class T, class Spec = void>
mrdt::Failure shortest(const mrdt::Settings& settings = {}) {
  return shortest_failure(mrdt::detail::bind<T, Spec>().target(), settings);
}

/// Derived from a type that declares what it ignores, which must not rub off.
template <class Fault>
struct Miscounts : mrdt::Counter {
  void apply(Inc, Context at) { count += Fault::step(count, at); }
  static Miscounts merge(const Counter& base, const Counter& ours, const Counter& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

struct HasTwoSlots {
  static int step(std::int64_t, Context at) { return at.replica < 2 ? 1 : 0; }
};

struct TakesTimeForCount {
  static std::int64_t step(std::int64_t count, Context at) { return at.time - count; }
};

struct FalselyDeclared : HasTwoSlots {};

}  // namespace

template <>
inline constexpr mrdt::Ignores mrdt::kIgnores<Miscounts<FalselyDeclared>>{.replicas = true};

namespace {

TEST(ExhaustiveTraps, ReplicaNumbersMatterEvenOfBranchesThatAreNeverUsed) {
  EXPECT_EQ(steps_of(shortest<Miscounts<HasTwoSlots>, CounterSpec>().history),
            "b fork a; c fork a; c inc; c read -> 1");
}

TEST(ExhaustiveTraps, AnUpdateThatNobodySeesStillTakesATime) {
  EXPECT_EQ((shortest<Miscounts<TakesTimeForCount>, CounterSpec>().length), 3U);
}

TEST(ExhaustiveTraps, ADeclarationIsNamedAndTheRandomEngineDoesNotTrustIt) {
  using Subject = Miscounts<FalselyDeclared>;
  const mrdt::Report trusting = mrdt::check<Subject, CounterSpec>({.engine = mrdt::Engine::exhaustive, .steps = 4});
  EXPECT_THAT(trusting.text, HasSubstr("assumes that the numbering of replicas changes nothing"));
  EXPECT_THAT(trusting.text, testing::Not(HasSubstr("order of times")));
  EXPECT_EQ(support::failure_of(mrdt::check<Subject, CounterSpec>({.steps = 4})).length, 3U);
}

struct RootWins {
  static std::optional<int> answer(mrdt::reg::Read, const mrdt::oracle::Events& events) {
    const auto latest = events.all<mrdt::reg::Write<int>>().latest();
    return latest && latest->replica() == 0 ? std::optional((*latest)->value) : std::nullopt;
  }
};

TEST(ExhaustiveTraps, TheSpecificationMustDeclareToo) {
  EXPECT_EQ((shortest<mrdt::LwwRegister<int>, RootWins>().length), 2U);
}

template <class Prefers>
struct Register : mrdt::LwwRegister<int> {
  static Register merge(const LwwRegister& base, const LwwRegister& ours, const LwwRegister& theirs) {
    if (ours.time == base.time || theirs.time == base.time) return {LwwRegister::merge(base, ours, theirs)};
    return {Prefers{}(ours, theirs) ? ours : theirs};
  }
};

TEST(ExhaustiveTraps, UpdatesAndValuesComeInEveryOrder) {
  using Spec = mrdt::oracle::LwwRegister<int>;
  const auto always = [](const auto&, const auto&) { return true; };
  const auto never = [](const auto&, const auto&) { return false; };
  const auto greater = [](const auto& ours, const auto& theirs) { return ours.value > theirs.value; };
  const auto smaller = [](const auto& ours, const auto& theirs) { return ours.value < theirs.value; };
  EXPECT_EQ((shortest<Register<decltype(always)>, Spec>().length), 4U);
  EXPECT_EQ((shortest<Register<decltype(never)>, Spec>().length), 4U);
  EXPECT_EQ((shortest<Register<decltype(greater)>, Spec>().length), 4U);
  EXPECT_EQ((shortest<Register<decltype(smaller)>, Spec>().length), 4U);
}

struct LosesThree : mrdt::GSet<int> {
  void apply(mrdt::set::Add<int> add, Context at) {
    if (add.element != 3) GSet::apply(add, at);
  }
  static LosesThree merge(const GSet& base, const GSet& ours, const GSet& theirs) {
    return {GSet::merge(base, ours, theirs)};
  }
};

TEST(ExhaustiveTraps, ItCoversTheValuesThatItNames) {
  using Spec = mrdt::oracle::GSet<int>;
  EXPECT_THAT((mrdt::check<LosesThree, Spec>({.engine = mrdt::Engine::exhaustive, .steps = 4}).text),
              HasSubstr("with add {1, 2}.\n"));
  EXPECT_EQ(steps_of(shortest<LosesThree, Spec>({.values = 3}).history), "a add 3; a read -> [3]");
}

/// Two merges of the same updates disagree, and any later merge repairs both: no version differs from an ancestor.
struct SiblingsDisagree {
  using Signature = mrdt::counter::Signature;
  std::set<mrdt::Time> events;
  bool ours_later = false;

  void apply(Inc, Context at) { events.insert(at.time); }
  bool query(Read) const { return ours_later; }
  static SiblingsDisagree merge(const SiblingsDisagree& base, SiblingsDisagree ours, const SiblingsDisagree& theirs) {
    if (theirs.events == base.events) return ours;
    if (ours.events == base.events) return theirs;
    ours.ours_later = *ours.events.rbegin() > *theirs.events.rbegin();
    ours.events.insert(theirs.events.begin(), theirs.events.end());
    return ours;
  }
};

TEST(ExhaustiveTraps, ConvergenceNeedsTwoVersions) {
  for (const bool fast_forward : {false, true}) {
    const mrdt::Failure failure = shortest<SiblingsDisagree>({.fast_forward = fast_forward});
    EXPECT_EQ(failure.property, Property::convergence);
    EXPECT_EQ(failure.length, 6U);
  }
}

struct WideOperation {
  struct Set {
    int a, b, c, d, e, f, g, h, i, j, k, l, m;
  };
  using Signature = mrdt::Signature<mrdt::Updates<Set>, mrdt::Queries<Read>>;
  void apply(Set, Context) {}
  int query(Read) const { return 0; }
  static WideOperation merge(const WideOperation&, const WideOperation&) { return {}; }
};

TEST(ExhaustiveBounds, TooManyUpdatesAreRefused) {
  EXPECT_THAT(support::error_of([] { mrdt::check<WideOperation>({.engine = mrdt::Engine::exhaustive, .values = 2}); }),
              HasSubstr("limit of 4,096; use fewer values"));
}

TEST(ExhaustiveBounds, AnOperationWithManyFieldsTakesFewerValues) {
  const std::string text = mrdt::check<WideOperation>({.engine = mrdt::Engine::exhaustive, .steps = 4}).text;
  EXPECT_THAT(text, HasSubstr("set {1, 2} {1, 2} {1, 2} {1} {1}"));
}

TEST(ExhaustiveBounds, ATypeTooSmallForDistinctValuesIsRefused) {
  const auto check_with = [](std::size_t values) {
    return mrdt::check<mrdt::Queue<std::int8_t>, mrdt::oracle::QueueAxioms<std::int8_t>>(
        {.engine = mrdt::Engine::exhaustive, .steps = 4, .values = values});
  };
  EXPECT_TRUE(check_with(4).holds());
  EXPECT_THAT(support::error_of([&] { check_with(5); }), HasSubstr("too few for the exhaustive engine"));
}

TEST(ExhaustiveBounds, AnImpossibleOneIsRefusedWithWhatIsFeasible) {
  const auto refusal = [](std::size_t steps, std::size_t branches) {
    return support::error_of([&] {
      check(support::target("counter"), {.engine = mrdt::Engine::exhaustive, .steps = steps, .branches = branches});
    });
  };
  EXPECT_THAT(refusal(1000, 3), testing::ContainsRegex("feasible:\n +10 steps +about [0-9,]+ histories +seconds"));
  EXPECT_THAT(refusal(20, 3), HasSubstr("Or give --time"));
  EXPECT_THAT(refusal(1000, 1), HasSubstr("at most 60 steps"));
}

}  // namespace
