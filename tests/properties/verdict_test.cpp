// Small types on which a checker is easily wrong: it must fail the faulty ones, accept the sound ones, and say what it
// did not check.

#include <map>
#include <set>

#include "mrdt/record.hpp"
#include "small_types.hpp"

namespace mrdt::verdicts {

struct Idle {};
struct Busy {};
template <int From>
struct AsVariant {
  static std::variant<Idle, Busy> of(int count) {
    if (count < From) return Idle{};
    return Busy{};
  }
};

TEST(Answers, TheAlternativeOfAVariantCounts) {
  EXPECT_TRUE((check<Ticks<AsVariant<1>>, TicksSpec<AsVariant<1>>>(kFewHistories).holds()));
  const Failure failure = failure_of(check<Ticks<AsVariant<2>>, TicksSpec<AsVariant<1>>>(kFewHistories));
  EXPECT_EQ(steps_of(failure.history), R"(a tick; a peek -> {"Busy": []})");
  const auto verdict = [](const char* history) { return replay<Ticks<AsVariant<1>>>(history).verdict; };
  EXPECT_EQ(verdict(R"(a peek -> {"Idle": []})"), Verdict::holds);
  EXPECT_EQ(verdict(R"(a peek -> {"Busy": []})"), Verdict::fails);
  EXPECT_EQ(verdict("a peek -> []"), Verdict::holds) << "files of earlier releases state it so";
}

template <bool AsSet>
struct Countdown {
  static auto of(int count) {
    std::conditional_t<AsSet, std::multiset<int>, std::vector<int>> numbers;
    while (count > 0) numbers.insert(numbers.end(), count--);
    return numbers;
  }
};

TEST(Answers, TheSpecificationDecidesWhetherOrderMatters) {
  EXPECT_EQ(failure_of(check<Ticks<Countdown<true>>, TicksSpec<Countdown<false>>>(kFewHistories)).length, 2);
  EXPECT_TRUE((check<Ticks<Countdown<false>>, TicksSpec<Countdown<true>>>(kFewHistories).holds()));
}

template <int Most>
struct CappedSpec : TicksSpec<AsNumber> {
  static bool allows(Peek, const Value& given, const oracle::Events&) { return *given.get_if<std::int64_t>() <= Most; }
};

TEST(Rules, AnswerAndAllowsBothCount) {
  EXPECT_EQ(failure_of(check<Ticks<AsNumber>, CappedSpec<2>>(kFewHistories)).length, 3);
  const Report report = check<Ticks<AsNumber>, CappedSpec<1000>>(kFewHistories);
  EXPECT_TRUE(report.holds());
  EXPECT_THAT(report.notes, IsEmpty());
}

template <class Number>
struct Total {
  struct Add {
    Number amount;
  };
  using Signature = mrdt::Signature<Updates<Add>, Queries<Peek>>;
  std::map<Time, Number> amounts;
  Number running = 0;

  void apply(Add add, Context at) { running += amounts[at.time] = add.amount; }
  Number query(Peek) const { return running; }
  static Total merge(const Total& base, const Total& ours, const Total& theirs) {
    return {{}, ours.running + theirs.running - base.running};
  }
};

struct TotalInTimeOrder : Total<double> {
  static TotalInTimeOrder merge(TotalInTimeOrder ours, TotalInTimeOrder theirs) {
    ours.amounts.merge(theirs.amounts);
    ours.running = 0;
    for (const auto& [time, amount] : ours.amounts) ours.running += amount;
    return ours;
  }
};

TEST(Numbers, ThatRoundAreGenerated) {
  EXPECT_EQ(failure_of(check<Total<double>>(kFewHistories)).property, Property::convergence);
  EXPECT_EQ(failure_of(check<Total<float>>(kFewHistories)).property, Property::convergence);
  EXPECT_TRUE(check<TotalInTimeOrder>(kFewHistories).holds());
}

struct MistypedExplain : TicksSpec<AsNumber> {
  static oracle::Reason explain(Peek, const oracle::Events&) { return {}; }
};
struct MistypedAllows final : TicksSpec<AsNumber> {
  static bool allows(Peek, int given, const oracle::Events&) { return given < 3; }
};
struct GenericMistypedAllows : TicksSpec<AsNumber> {
  static auto allows(const auto& /*query*/, const auto& events) { return events.template count<Tick>() < 3; }
};
struct OneOfTwoMistyped : oracle::OrSet<int> {
  static oracle::Reason explain(set::Read, const Value&, const oracle::Events&) { return {}; }
  oracle::Reason explain(const set::Contains<int>&, const Value&, const oracle::Events&) const { return {}; }
};
struct TwoMerges : Counter {
  using Spec = oracle::Counter;
  std::string show() { return std::to_string(count); }
  static TwoMerges merge(TwoMerges ours, TwoMerges /*theirs*/) { return ours; }
  static TwoMerges merge(TwoMerges base, TwoMerges ours, TwoMerges theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(Notes, NameWhatIsNeverCalled) {
  const Report report = check<Ticks<AsNumber>, MistypedExplain>(kFewHistories);
  EXPECT_TRUE(report.holds());
  EXPECT_THAT(report.text,
              HasSubstr("\nNote: mrdt::verdicts::MistypedExplain::explain for mrdt::verdicts::Peek is never"));
  EXPECT_THAT((replay<Ticks<AsNumber>, MistypedExplain>("a tick").text), HasSubstr("is never called"));
  EXPECT_THAT((notes_on<Ticks<AsNumber>, MistypedAllows>()), ElementsAre(HasSubstr("::allows for ")));
  EXPECT_THAT((notes_on<Ticks<AsNumber>, GenericMistypedAllows>()), ElementsAre(HasSubstr("::allows is never called")));
  EXPECT_THAT((notes_on<OrSet<int>, OneOfTwoMistyped>()),
              ElementsAre(HasSubstr("explain for mrdt::set::Contains<int>")));
  EXPECT_THAT((notes_on<Map<int, OrSet<int>>, oracle::Map<int, OneOfTwoMistyped>>()),
              ElementsAre(HasSubstr("explain for")));
  EXPECT_THAT((notes_on<GSet<int>, oracle::OrSet<int>>()),
              ElementsAre(HasSubstr("mrdt::set::Remove<int>, which is not")));
  EXPECT_THAT(notes_on<TwoMerges>(), ElementsAre(HasSubstr("two merges"), HasSubstr("show()"), HasSubstr("`Spec`")));
}

TEST(Notes, NoBuiltInSubjectHasAny) {
  for (const auto& entry : support::catalogue().entries) {
    EXPECT_THAT(support::catalogue().target(entry).notes(), IsEmpty()) << entry.subject.name;
  }
}

struct Constant {
  static int of(int /*count*/) { return 7; }
};

TEST(Evidence, AnswersThatNeverDifferAreNone) {
  for (const Settings& settings : {kFewHistories, Settings{.engine = Engine::exhaustive, .steps = 5, .jobs = 3}}) {
    const Report report = check<Ticks<Constant>>(settings);
    EXPECT_EQ(report.verdict, Verdict::inconclusive);
    EXPECT_THAT(report.text, HasSubstr("no two answers to one call ever differed"));
    EXPECT_EQ((check<Ticks<Constant>, TicksSpec<Constant>>(settings).verdict), Verdict::inconclusive);
    EXPECT_TRUE(check<Ticks<AsVariant<1>>>(settings).holds());
  }
}

TEST(Evidence, AShardWithoutAHistoryIsInconclusiveAndStillCombines) {
  const support::TemporaryFolder folder;
  std::vector<std::string> combine{"combine"};
  for (const std::string shard : {"1", "2", "3"}) {
    const support::Outcome outcome = support::run(
        {"check", "faulty/sum-of-sides", "--engine", "random", "--histories", "2", "--shard", shard + "/3", "--json"});
    EXPECT_EQ(outcome.status == 3, shard == "3") << outcome.out;
    // The first release wrote "holds" there.
    std::string stored = outcome.out;
    if (shard == "3") stored.replace(stored.find("inconclusive"), 12, "holds");
    combine.push_back(folder.write(shard, stored));
  }
  EXPECT_EQ(support::run(combine).status, 1);
}

TEST(Evidence, ACertificateSaysWhatWasReached) {
  const Report report = check<Counter, oracle::Counter>({.engine = Engine::random, .histories = 20, .steps = 4000});
  const Value longest = support::member(support::json(report.json()), "certificate.models.criss-cross.random.longest");
  EXPECT_LT(*longest.get_if<std::int64_t>(), 4000);
  EXPECT_THAT(report.text, HasSubstr(" steps and "));
  EXPECT_THAT(report.text, Not(HasSubstr("4,000")));
}

struct Wide {
  struct Set {
    int a, b, c, d, e;
  };
  using Signature = mrdt::Signature<Updates<Set>, Queries<Peek>>;
  Time latest = 0;
  void apply(Set, Context at) { latest = at.time; }
  Time query(Peek) const { return latest; }
  static Wide merge(Wide ours, Wide theirs) { return {std::max(ours.latest, theirs.latest)}; }
};

TEST(Evidence, AnExhaustiveBoundTooShortForAMergeIsInTheFirstLines) {
  // With these values there are too many pairs to make up for it.
  EXPECT_THAT(
      check<Wide>({.model = Model::single_base, .histories = 100, .values = 3}).text,
      testing::ContainsRegex("specification.\nThe exhaustive bound of . steps? is too short for two concurrent"));
  EXPECT_THAT(check<Wide>({.model = Model::single_base, .histories = 100, .values = 2}).text,
              Not(HasSubstr("too short")));
  EXPECT_THAT(check<Counter>({.histories = 100, .steps = 4}).text, Not(HasSubstr("too short")));
}

template <bool Bisects>
struct OddTicksSpec {
  static std::size_t answer(Peek, const oracle::Events& events) {
    const auto is_odd = [](oracle::Event tick) { return tick.time() % 2 == 1; };
    return (Bisects ? events.all<Tick>().split(is_odd).first : events.all<Tick>().filter(is_odd)).size();
  }
};

struct OddTicks : Ticks<AsNumber> {
  void apply(Tick, Context at) { count += static_cast<int>(at.time % 2); }
  static OddTicks merge(OddTicks base, OddTicks ours, OddTicks theirs) { return {Ticks::merge(base, ours, theirs)}; }
};

TEST(Rules, SplitUsedAsAPartitionIsTheSpecificationsMistake) {
  EXPECT_TRUE((check<OddTicks, OddTicksSpec<false>>({.engine = Engine::random, .histories = 500}).holds()));
  EXPECT_THAT(support::error_of([] { check<OddTicks, OddTicksSpec<true>>(kFewHistories); }), HasSubstr("use filter"));
}

}  // namespace mrdt::verdicts
