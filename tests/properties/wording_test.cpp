// What a report says of small types: its words, the probes behind it, and its notes.

#include <map>
#include <set>

#include "mrdt/record.hpp"
#include "small_types.hpp"

namespace mrdt::verdicts {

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
