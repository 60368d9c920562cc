// tests/packages/js/designs.mjs has further sound and lossy designs.

#include <gmock/gmock.h>

#include <cstdlib>
#include <map>

#include "mrdt/check.hpp"
#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/check/surviving.hpp"
#include "mrdt/detail/run/trail.hpp"
#include "mrdt/oracle/detail/same_place.hpp"
#include "mrdt/oracle/keeps_edits.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

Target keeping_edits(const std::string& subject) { return support::target(subject, "keeps-edits"); }

class ReferenceKeepsEdits : public testing::TestWithParam<std::string> {};

TEST_P(ReferenceKeepsEdits, UnderEachEngine) {
  const Target target = keeping_edits(GetParam());
  for (const Settings& settings : {Settings{.engine = Engine::exhaustive, .steps = 5, .branches = 2},
                                   Settings{.engine = Engine::closure, .updates = 3},
                                   Settings{.engine = Engine::random, .histories = 1000, .steps = 24}}) {
    const Report report = check(target, settings);
    EXPECT_TRUE(report.holds()) << report.text;
  }
}

std::vector<std::string> references_with_a_query() {
  std::vector<std::string> names;
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (entry.is_reference() && keeps_edits_can_judge({&entry.subject})) names.push_back(entry.subject.name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Catalogue, ReferenceKeepsEdits, testing::ValuesIn(references_with_a_query()),
                         [](const auto& each) { return support::test_name(each.param); });

TEST(KeepsEdits, AcceptsWhatOnlyLooksLost) {
  // The front goes from 1 to 2 on each side, and from 2 to 3 in a run, which is not the same amount twice.
  EXPECT_NE(replay_text(keeping_edits("queue-map"),
                        "a set x enqueue 1\na set x enqueue 2\na set x enqueue 3\nb fork a\n"
                        "a set x dequeue\nb set x dequeue\na merge b\n")
                .verdict,
            Verdict::fails);
  // The move to where 1 already is changes no answer, and still wins over the removal.
  EXPECT_NE(replay_text(keeping_edits("tree"),
                        "a create 1 0\nb fork a\na create 2 0\na move 1 2\na remove 1\nb move 1 0\na merge b\n")
                .verdict,
            Verdict::fails);
  // By the times, 1 is moved under a node that has been removed.
  EXPECT_NE(replay_text(keeping_edits("tree"),
                        "a create 1 0\na create 2 0\nb fork a\na create 3 1\na move 2 3\na remove 3\n"
                        "b move 1 2\na merge b\n")
                .verdict,
            Verdict::fails);
}

TEST(KeepsEdits, EachEngineFindsALostEditThatConverges) {
  EXPECT_TRUE(check(support::target("faulty/max-of-sides", "none"), {.histories = 300}).holds());
  for (const Engine engine : {Engine::exhaustive, Engine::closure, Engine::random}) {
    const Report report = check(keeping_edits("faulty/max-of-sides"), {.engine = engine});
    const Failure failure = support::failure_of(report);
    EXPECT_EQ(std::pair(report.spec, failure.property), std::pair(std::string("keeps-edits"), Property::spec));
    EXPECT_EQ(support::steps_of(failure.history), "b fork a; a inc; b inc; a merge b; a read");
    EXPECT_EQ(failure.fact, Value::of(Value::Object{{"path", "value"}, {support::json("[]"), Value::of(2)}}));
  }
}

TEST(KeepsEdits, AFailureNamesTheEditAndShowsTheOrders) {
  const Failure failure = support::failure_of(check(keeping_edits("faulty/dominant-vector"), {}));
  EXPECT_THAT(failure.message, HasSubstr("what 'remove 1' removed has come back: in every serial order, read lacks 1"));
  EXPECT_THAT(failure.explanation, HasSubstr("That edit is step 4."));
  EXPECT_THAT(failure.explanation, HasSubstr("  steps 1, 3, 4: add 1; add 2; remove 1\n    gives [2]\n"
                                             "  steps 1, 4, 3: add 1; remove 1; add 2\n    gives [2]\n"));
}

TEST(KeepsEdits, ItsFileReplaysAndShrinksByItsHeader) {
  const support::TemporaryFolder folder;
  const std::string file = folder.write(
      "lost.history",
      "spec: keeps-edits\nsubject: faulty/max-of-sides\na inc\nb fork a\na inc\nb inc\nb inc\na merge b\n");
  EXPECT_THAT(support::run({"replay", file}).out, HasSubstr("fails the keeps-edits specification"));
  EXPECT_EQ(support::steps_of(support::run({"shrink", file}).out), "b fork a; a inc; b inc; a merge b; a read");
  EXPECT_EQ(support::run({"replay", file, "--subject", "counter"}).status, 0);
  EXPECT_EQ(support::run({"replay", file, "--spec", "none"}).status, 0);
  for (const std::vector<std::string>& command :
       {std::vector<std::string>{"expect", file}, {"vectors", "keeps-edits", "--out", folder.path("vectors")}}) {
    EXPECT_THAT(support::run(command).err, HasSubstr("no operations and no answers of its own"));
  }
}

TEST(KeepsEdits, ASubjectWithoutAQueryIsToldWhatToGive) {
  EXPECT_THAT(support::error_of([] { check(keeping_edits("queue"), {}); }), HasSubstr("give it a query"));
}

TEST(KeepsEdits, AReplayThatItCannotJudgeIsInconclusive) {
  std::string steps = "b fork a\n";
  for (int round = 0; round < 6; ++round) steps += "a inc\nb inc\n";
  const Report large = replay_text(keeping_edits("faulty/max-of-sides"), steps + "a merge b\n");
  EXPECT_EQ(large.verdict, Verdict::inconclusive);
  EXPECT_THAT(large.text, HasSubstr("had too many updates or orders"));

  const Report alike = replay_text(keeping_edits("faulty/range-erase"),
                                   "a insert 0 aa\nb fork a\na insert 1 a\nb erase 0 2\na merge b\n");
  EXPECT_EQ(alike.verdict, Verdict::inconclusive);
  EXPECT_THAT(alike.text, HasSubstr("Give it a query whose elements can be told apart"));
}

TEST(KeepsEdits, ASearchThatJudgedNoConcurrentEditsIsInconclusive) {
  Report report = check(keeping_edits("counter"), {.histories = 200});
  Certificate certificate = *report.certificate;
  ASSERT_TRUE(report.holds());
  certificate.models.back().evidence.opinions.value().with_concurrent_edits = 0;
  certify(report, certificate);
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_THAT(report.text, HasSubstr("could judge no merge of concurrent edits.\nGive it a query whose elements"));
}

TEST(KeepsEdits, ShardsAddUpTheirVersions) {
  const support::TemporaryFolder folder;
  const auto run = [](std::vector<std::string> more) {
    more.insert(more.begin(),
                {"check", "or-set", "--spec", "keeps-edits", "--engine", "random", "--histories", "200", "--json"});
    return support::run(more).out;
  };
  const auto opinions = [](const std::string& report) {
    return support::member(support::json(report), "certificate.models.criss-cross.keeps_edits");
  };
  const std::string first = folder.write("1.json", run({"--shard", "1/2"}));
  const std::string second = folder.write("2.json", run({"--shard", "2/2"}));
  EXPECT_NE(support::member(opinions(run({})), "judged"), Value::of(0));
  EXPECT_EQ(opinions(support::run({"combine", first, second, "--json"}).out), opinions(run({})));
}

/// Concurrent notes, each named by its time. With the fault, the earlier of two concurrent ones gets the other's text.
template <bool IsFaulty>
struct TimedNotes {
  using Signature = log::Signature<int>;

  /// By time: the text, and how many notes it saw.
  std::map<Time, std::pair<int, std::size_t>> notes;

  void apply(log::Append<int> append, Context at) { notes[at.time] = {append.message, notes.size()}; }
  [[nodiscard]] std::map<Time, int> query(log::Read) const {
    std::map<Time, int> texts;
    for (const auto& [time, note] : notes) texts[time] = note.first;
    const bool are_rivals = notes.size() == 2 && notes.begin()->second.second == notes.rbegin()->second.second;
    if (IsFaulty && are_rivals) texts.begin()->second = texts.rbegin()->second;
    return texts;
  }

  static TimedNotes merge(TimedNotes ours, const TimedNotes& theirs) {
    ours.notes.insert(theirs.notes.begin(), theirs.notes.end());
    return ours;
  }
};

// At rising times the two notes would swap their names, and so every fact about them would be open.
TEST(KeepsEdits, GivesUpdatesTheirOwnTimesIfAnswersShowThem) {
  EXPECT_TRUE((mrdt::check<TimedNotes<false>, oracle::KeepsEdits>({.histories = 300}).holds()));
  EXPECT_EQ(support::failure_of(mrdt::check<TimedNotes<true>, oracle::KeepsEdits>()).length, 4U);
}

struct Greater {
  using Signature = counter::Signature;
  int count = 0;

  void apply(counter::Inc, Context) { ++count; }
  [[nodiscard]] int query(counter::Read) const { return count; }
  static Greater merge(Greater ours, Greater theirs) { return {std::max(ours.count, theirs.count)}; }
};

struct LaterSideWins {
  using Signature = counter::Signature;
  int count = 0;
  Time time = 0;

  void apply(counter::Inc, Context at) { *this = {count + 1, at.time}; }
  [[nodiscard]] int query(counter::Read) const { return count; }
  static LaterSideWins merge(LaterSideWins ours, LaterSideWins theirs) {
    return ours.time > theirs.time ? ours : theirs;
  }
};

TEST(KeepsEdits, TheClosureEngineJudgesAMergeThatReturnsOneSide) {
  EXPECT_EQ(support::failure_of(mrdt::check<LaterSideWins, oracle::KeepsEdits>({.engine = Engine::closure})).length,
            4U);
}

TEST(KeepsEdits, IsTriedForANoteIfNothingIsNamed) {
  const Report report = mrdt::check<Greater>({.histories = 300});
  EXPECT_TRUE(report.holds());
  EXPECT_THAT(report.notes, testing::ElementsAre(testing::AllOf(
                                HasSubstr("(b fork a; a inc; b inc; a merge b; a read)"), HasSubstr("'inc' is lost"),
                                HasSubstr("keeps-edits to enforce that rule, or none"))));
  EXPECT_THAT((mrdt::check<Greater, oracle::None>({.histories = 300}).notes), testing::IsEmpty());
  EXPECT_THAT(mrdt::check<Greater>({.engine = Engine::random, .histories = 300}).notes, testing::IsEmpty());
  EXPECT_THAT(mrdt::check<VectorCounter>({.histories = 300}).notes, testing::IsEmpty());
  EXPECT_EQ((mrdt::check<Greater, oracle::KeepsEdits>().verdict), Verdict::fails);
}

TEST(KeepsEdits, ItsTrialTakesAtMostAFifthOfTheBudget) {
  for (const double cost : {1.0, 100.0, 10'000.0}) {
    Binding binding = bind<Greater>();
    binding.subject.cost = cost;
    for (const Settings& settings : {Settings{}, Settings{.histories = 5}, Settings{.steps = 4}}) {
      const std::vector<Stage> stages = plan_of(binding.target(), settings).stages;
      EXPECT_EQ(stages.back().name, "keeps-edits");
      EXPECT_LE(share_of_budget(stages.back(), stages), 0.2);
    }
  }
}

struct DiesInTrial : Greater {
  void apply(counter::Inc, Context) {
    if (Trail::current != nullptr && Trail::current->is_in_trial) std::_Exit(9);
    ++count;
  }
  static DiesInTrial merge(DiesInTrial ours, DiesInTrial theirs) { return {Greater::merge(ours, theirs)}; }
};

TEST(KeepsEdits, ADeathInItsTrialLeavesTheVerdictAlone) {
  const Binding binding = bind<DiesInTrial>();
  const Report report =
      surviving_check(binding.target(), {.histories = 100}, [](const auto& search) { return search(Supervision{}); });
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_THAT(report.notes, testing::ElementsAre(HasSubstr("the subject exited with status 9")));
}

TEST(KeepsEdits, AnArgumentMeansTheSameElementsInARun) {
  using namespace oracle::detail;
  const auto same = [](auto function, const char* argument, const char* then, const char* now) {
    const SameArguments found = function(support::json(argument), support::json(then), support::json(now));
    return found ? Value::of(*found).json() : "unknown";
  };
  EXPECT_EQ(same(same_index, "1", "[5, 6]", "[7, 5, 6]"), "[2]");
  EXPECT_EQ(same(same_index, "1", "[5, 6]", "[5]"), "[]");
  EXPECT_EQ(same(same_index, "0", R"([{"id": 5, "n": 1}])", R"([{"id": 4}, {"id": 5, "n": 2}])"), "[1]");
  EXPECT_EQ(same(same_index, "0", "[5, 5]", "[5]"), "unknown");
  EXPECT_EQ(same(same_gap, "2", R"("abc")", R"("axyc")"), "[1, 2, 3]");
  EXPECT_EQ(same(same_gap, "1", "[5, 6]", "[6, 5]"), "unknown");
  EXPECT_EQ(same(same_range, "[0, 3]", R"("abc")", R"("xbyc")"), "[[1, 3]]");
  EXPECT_EQ(same(same_element, "[5, false]", "[[5, false]]", "[[5, true]]"), "[[5, true]]");
  EXPECT_EQ(same(same_element, "5", "[5]", "[6]"), "[]");
}

}  // namespace
}  // namespace mrdt::detail
