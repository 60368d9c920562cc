// Small types on which a checker is easily wrong: it must fail the faulty ones, accept the sound ones, and say what it
// did not check.

#include <map>
#include <set>

#include "mrdt/check.hpp"
#include "mrdt/record.hpp"
#include "support/support.hpp"

namespace mrdt::verdicts {

using support::failure_of;
using support::steps_of;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const Settings kFewHistories{.engine = Engine::random, .histories = 300, .steps = 30};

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

template <class T, class Spec = void>
std::vector<std::string> notes_on() {
  return detail::bind<T, Spec>().target().notes();
}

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
  EXPECT_THAT(check<Wide>({.histories = 100, .values = 2}).text,
              HasSubstr("without a specification.\nThe exhaustive bound of 3 steps is too short for two concurrent"));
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

enum class Light { off, dim, bright };

/// Its merge forgets the other side. Part of its state cannot be printed.
struct Lamp {
  struct Switch {
    Light to;
    using Domains = mrdt::Domains<Between<Light::dim, Light::bright>>;
  };
  using Signature = mrdt::Signature<Updates<Switch>, Queries<Peek>>;
  Light light = Light::off;
  const void* socket = nullptr;

  void apply(Switch update, Context) { light = update.to; }
  Light query(Peek) const { return light; }
  static Lamp merge(Lamp ours, Lamp /*theirs*/) { return ours; }
};

TEST(Wording, EnumeratorsHaveTheirNamesAndATwoWayMergeGetsNoAdviceOnStores) {
  const Failure failure = failure_of(check<Lamp>(kFewHistories));
  EXPECT_THAT(failure.history, HasSubstr(" switch dim\n"));
  EXPECT_THAT(failure.explanation, HasSubstr("(dim, ?)"));
  EXPECT_THAT(failure.explanation, HasSubstr("gave off"));
  EXPECT_THAT(failure.explanation, HasSubstr("give the type a `show() const`"));
  EXPECT_TRUE(failure.needs_ancestor_merge);
  EXPECT_THAT(failure.explanation, Not(HasSubstr("fast-forward")));
  EXPECT_TRUE(replay<Lamp>("a switch bright\na peek -> 2\na switch 1\na peek -> 1").holds());
  EXPECT_THAT(support::error_of([] { replay<Lamp>("a switch on"); }), HasSubstr("one of off, dim, bright"));
}

/// Fails in 5 steps in `single-base`, and in 6 in `nested`.
struct TwoFaults : Counter {
  int merges = 0;
  static TwoFaults merge(TwoFaults base, TwoFaults ours, TwoFaults theirs) {
    const bool merges_again = base.count > 0 && ours.count > base.count && ours.merges > 0;
    const bool both_are_long = base.count == 0 && ours.count > 1 && theirs.count > 1;
    return {{ours.count + theirs.count - base.count + static_cast<int>(merges_again || both_are_long)},
            ours.merges + static_cast<int>(ours.count > base.count && theirs.count > base.count)};
  }
};

TEST(Wording, TheHeadlineNamesTheNarrowestModelThatFails) {
  const Report report = check<TwoFaults, oracle::Counter>();
  EXPECT_EQ(failure_of(report).model, Model::single_base);
  EXPECT_THAT(report.text, HasSubstr("(fails in nested)\nThe history below needs single-base."));
}

/// Keeps whichever side's value is ours, and takes values that JSON cannot hold.
template <class Domain>
struct Odd {
  struct Put {
    decltype(Domain::value(0)) value;
    using Domains = mrdt::Domains<Domain>;
  };
  using Signature = mrdt::Signature<Updates<Put>, Queries<Peek>>;
  decltype(Domain::value(0)) value{};
  void apply(const Put& put, Context) { value = put.value; }
  auto query(Peek) const { return value; }
  static Odd merge(Odd ours, Odd /*theirs*/) { return ours; }
};

template <class Domain>
void is_shown_and_replayed_as(const std::string& argument) {
  const Failure failure = failure_of(check<Odd<Domain>>(kFewHistories));
  EXPECT_THAT(failure.history, HasSubstr(" put " + argument + '\n'));
  const Failure again = failure_of(replay<Odd<Domain>>(failure.history));
  EXPECT_EQ(std::set({*again.actual, *again.expected}), std::set({*failure.actual, *failure.expected}));
}

struct Bytes {
  static std::string value(std::uint64_t /*choice*/) { return "\\x\xFF\"\xC3"; }
};
struct Infinite {
  static double value(std::uint64_t /*choice*/) { return HUGE_VAL; }
};
struct Huge {
  static std::uint64_t value(std::uint64_t /*choice*/) { return ~std::uint64_t{0}; }
};

TEST(Wording, AHistoryHoldsTheArgumentThatWasPassed) {
  is_shown_and_replayed_as<Bytes>(R"("\\x\xff\"\xc3")");
  is_shown_and_replayed_as<Infinite>("Infinity");
  is_shown_and_replayed_as<Huge>("18446744073709551615");
}

struct Validated : Counter {
  using Signature = mrdt::Signature<Updates<counter::Inc>, Queries<counter::Read, Peek>>;
  using Counter::query;
  void query(Peek) const {
    if (count == 2) throw std::logic_error("two");
  }
  static Validated merge(Counter base, Counter ours, Counter theirs) { return {Counter::merge(base, ours, theirs)}; }
};

TEST(Probes, IncludeAQueryWithoutAnAnswer) {
  EXPECT_EQ(steps_of(failure_of(check<Validated>({.engine = Engine::exhaustive})).history), "a inc; a inc; a peek");
}

struct Member {
  int element;
  using Domains = mrdt::Domains<Between<0, 999>>;
};
struct Join {
  int element;
  using Domains = mrdt::Domains<Between<100, 199>>;
};
struct Nth {
  std::size_t index;
  using Domains = mrdt::Domains<Position<0>>;
};

/// A set in the order of its adds. The faults: it finds no member, it loses those past the fourth, or it finds them
/// only once a read has sorted them.
template <int Fault>
struct Club {
  using Signature = mrdt::Signature<Updates<Join>, Queries<Peek, Member, Nth>>;
  std::map<Time, int> joins;
  mutable bool is_sorted = true;

  void apply(Join join, Context at) {
    joins[at.time] = join.element;
    is_sorted = Fault != 3;
  }
  bool query(Peek) const { return is_sorted = true; }
  bool query(Member asked) const {
    return Fault != 1 && is_sorted &&
           std::any_of(joins.begin(), joins.end(), [&](auto one) { return one.second == asked.element; });
  }
  bool query(Nth nth) const { return nth.index < joins.size() && (Fault != 2 || nth.index < 4); }
  static Club merge(Club ours, Club theirs) {
    ours.joins.merge(theirs.joins);
    return ours;
  }
};

struct ClubSpec {
  static bool answer(Peek, const oracle::Events&) { return true; }
  static bool answer(Member asked, const oracle::Events& events) {
    return !events.where<&Join::element>(asked.element).empty();
  }
  static bool answer(Nth nth, const oracle::Events& events) { return nth.index < events.all<Join>().size(); }
  static oracle::Reason explain(Member, const Value&, const oracle::Events&) { throw std::logic_error("no reason"); }
};

TEST(Probes, ReachTheValuesAndPositionsOfTheUpdates) {
  EXPECT_TRUE((check<Club<0>, ClubSpec>(kFewHistories).holds()));
  const Failure failure = failure_of(check<Club<1>, ClubSpec>({.engine = Engine::exhaustive}));
  EXPECT_EQ(failure.length, 1);
  EXPECT_THAT(failure.explanation, HasSubstr("explain threw std::logic_error: no reason"));
  EXPECT_EQ(failure_of(check<Club<2>, ClubSpec>(kFewHistories)).length, 5);
}

TEST(Probes, ThatRepairAStateAreNoEvidence) {
  const Report report = check<Club<3>, ClubSpec>(kFewHistories);
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_THAT(report.text, HasSubstr("after other queries"));
}

template <class Item>
struct Page {
  std::vector<Item> items;
  int total = 0;
  auto begin() const { return items.begin(); }
  auto end() const { return items.end(); }
  bool operator==(const Page&) const = default;
  static std::optional<Page> of(int count) { return Page{{}, count}; }
};

namespace other {
enum class Light { off, bright, dim };
}

TEST(Answers, OfAContainerClassAreComparedInFullOrNamed) {
  using Mixed = Page<std::variant<int, std::string>>;
  EXPECT_NE(Value::of(Mixed::of(1)), Value::of(Mixed::of(2)));
  EXPECT_THAT(notes_on<Ticks<Mixed>>(), IsEmpty());
  EXPECT_THAT(notes_on<Ticks<Page<std::string_view>>>(),
              ElementsAre(HasSubstr("by their elements or characters alone")));
  EXPECT_EQ(Value::of(std::filesystem::path("a/b")), Value::of("a/b"));
  EXPECT_NE(Value::of(Light::dim), Value::of(other::Light::bright));
  EXPECT_EQ(Value::of(Light::off), Value::of(other::Light::off));
}

struct MisspeltAllows : TicksSpec<AsNumber> {
  static constexpr bool distinct_values = true;
  static bool allow(Peek, const Value&, const oracle::Events&) { return false; }
};
struct Tally {
  Counter count;
  static Tally merge(Tally ours, Tally /*theirs*/) { return ours; }
};
struct DerivedTally : Record<Tally> {
  static DerivedTally merge(DerivedTally base, DerivedTally ours, DerivedTally theirs) {
    return {Record::merge(base, ours, theirs)};
  }
};

TEST(Notes, NameDeclarationsWithoutEffect) {
  EXPECT_THAT((notes_on<Ticks<AsNumber>, MisspeltAllows>()),
              ElementsAre(HasSubstr("Did you mean `allows`"), HasSubstr("`distinct_values` has no effect")));
  EXPECT_THAT(notes_on<DerivedTally>(), ElementsAre(HasSubstr("The merge or"), HasSubstr("derived from a record")));
  EXPECT_THAT((notes_on<Map<int, TwoMerges>>()), ElementsAre(HasSubstr("`Spec`")));
}

}  // namespace mrdt::verdicts
