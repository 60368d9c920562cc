#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using support::json;
using support::member;
using support::Outcome;
using support::run;
using testing::HasSubstr;
using testing::StartsWith;

std::string field(const Outcome& outcome, const std::string& path) { return member(json(outcome.out), path).json(); }

constexpr auto kLostAdd = SOURCE_DIR "/corpus/or-set/concurrent-add-lost.history";

class Command : public testing::Test {
 protected:
  std::string file(const std::string& content) { return folder_.write("h.history", content); }

  support::TemporaryFolder folder_;
};

TEST_F(Command, SurveyShowsATableAndOneFailure) {
  const Outcome survey = run({"survey", "--histories", "600", "--steps", "7", "--values", "1", "--branches", "2"});
  EXPECT_EQ(survey.status, 0);
  EXPECT_THAT(survey.out,
              testing::ContainsRegex("\nqueue +queue +holds +holds +holds +all to [0-9]+ steps, 600 random\n"));
  EXPECT_THAT(survey.out,
              testing::ContainsRegex("\npeepul/queue +queue +holds +fails in 5 steps +fails in 5 steps +all"));
  EXPECT_THAT(survey.out, HasSubstr("gave true, expected false"));
  EXPECT_THAT(survey.out, HasSubstr("not proof"));
}

TEST_F(Command, SurveyFailsOnAVerdictThatIsNotTheDocumentedOne) {
  // No published fault fits in four steps.
  const Outcome survey = run({"survey", "--engine", "exhaustive", "--steps", "4", "--json"});
  EXPECT_EQ(survey.status, 1);
  EXPECT_EQ(field(survey, "as_documented"), "false");

  Catalogue mistaken = support::catalogue();
  mistaken.entries = {support::catalogue().entry("peepul/log")};
  mistaken.entries[0].holds_in = Model::criss_cross;
  EXPECT_THAT(run({"survey"}, mistaken).out, HasSubstr("not the documented ones: peepul/log"));
}

TEST_F(Command, SurveyIsInconclusiveIfACheckIs) {
  const Outcome survey = run({"survey", "--engine", "exhaustive", "--steps", "2"});
  EXPECT_EQ(survey.status, 3);
  EXPECT_THAT(survey.out, testing::EndsWith("The survey is inconclusive.\n"));
}

TEST_F(Command, ListNamesSubjectsAndSpecifications) {
  EXPECT_THAT(run({"list"}).out, testing::ContainsRegex("g-map +set STRING add INTEGER +get STRING read, get"));
  const Outcome list = run({"list", "--json"});
  EXPECT_THAT(field(list, "subjects"), HasSubstr(R"({"documented": "nested", "name": "peepul/chat", "spec": "chat"})"));
  EXPECT_THAT(field(list, "specs"), HasSubstr(R"("name": "queue-axioms", "queries": [], "relational": true)"));
}

TEST_F(Command, CheckPrintsTheDocumentedJson) {
  const Outcome check = run({"check", "peepul/or-set-space", "--seed", "7", "--json"});
  EXPECT_EQ(check.status, 1);
  const std::map<std::string, std::string> expected{{"subject", R"("peepul/or-set-space")"},
                                                    {"spec", R"("or-set")"},
                                                    {"verdict", R"("fails")"},
                                                    {"holds_in", R"("nested")"},
                                                    {"seed", "7"},
                                                    {"failure.property", R"("spec")"},
                                                    {"failure.model", R"("single-base")"},
                                                    {"failure.length", "6"},
                                                    {"failure.expected", "[1]"},
                                                    {"failure.actual", "[]"}};
  for (const auto& [path, value] : expected) EXPECT_EQ(field(check, path), value) << path;

  const Outcome holds =
      run({"check", "peepul/log", "--model", "nested", "--histories", "50", "--engine", "random", "--json"});
  EXPECT_EQ(holds.status, 0);
  EXPECT_EQ(field(holds, "histories") + field(holds, "holds_in") + field(holds, "failure"), R"(50"nested"null)");
}

TEST_F(Command, CheckIsInconclusiveOnlyIfItMissedItsBound) {
  EXPECT_EQ(run({"check", "counter", "--time", "0.01", "--histories", "999999999999"}).status, 3);
  EXPECT_EQ(run({"check", "counter", "--time", "1000", "--histories", "100", "--jobs"}).status, 0);
}

TEST_F(Command, ASavedFailureReplaysByThePrintedCommand) {
  const std::string path = folder_.path("it's $(here).history");
  for (const std::string subject : {"peepul/chat", "or-set-spacetime"}) {
    const std::string out =
        support::shell(shell_word(BIN_DIR "/mrdt") + " check --strict " + subject + " --save " + shell_word(path)).out;
    ASSERT_THAT(out, HasSubstr("Replay: "));
    const Outcome replay = support::shell(out.substr(out.find("Replay: ") + 8));
    EXPECT_EQ(replay.status, 1);
    EXPECT_THAT(replay.out, HasSubstr(subject + " fails"));
  }
}

TEST_F(Command, AFailureToSaveLosesNothing) {
  const Outcome check = run({"check", "peepul/log", "--save", folder_.path("missing/f.history")});
  EXPECT_EQ(check.status, 2);
  EXPECT_THAT(check.out, HasSubstr("> 5  *<-+  a merge b"));
  EXPECT_THAT(check.err, HasSubstr("cannot save it: No such file or directory"));

  const std::string kept = file("kept");
  EXPECT_EQ(run({"check", "counter", "--histories", "5", "--save", kept}).status, 0);
  EXPECT_EQ(support::read_file(kept), "kept");
}

TEST_F(Command, ReplayTakesTheOptionThenTheHeaderThenTheReference) {
  const std::string named = file("subject: Peepul/OR-set-space\n" + support::read_file(kLostAdd));
  EXPECT_EQ(field(run({"replay", kLostAdd, "--json"}), "subject"), R"("or-set")");
  EXPECT_THAT(run({"replay", named}).out, StartsWith(named + ":9: peepul/or-set-space fails"));
  EXPECT_EQ(run({"replay", named, "--subject", "or-set-space"}).status, 0);
  EXPECT_THAT(run({"replay", named, "--subject", "log"}).err,
              HasSubstr(":3: the subject 'log' does not have the operations"));
  EXPECT_THAT(run({"replay", file("a inc")}).err, HasSubstr("add a 'spec:' header"));
  EXPECT_EQ(run({"replay", file("a inc"), "--spec", "counter"}).status, 0);
  EXPECT_THAT(run({"replay", file("\nspec: orset\na add 1")}).err,
              HasSubstr(":2: unknown specification 'orset'; did you mean 'or-set'?"));
}

TEST_F(Command, ReplayGoesThroughEveryFileAndGivesTheWorstStatus) {
  EXPECT_EQ(run({"replay", SOURCE_DIR "/corpus"}).status, 0);
  const Outcome replay = run({"replay", "no.history", kLostAdd, "--subject", "peepul/or-set-space", "--json"});
  EXPECT_EQ(replay.status, 2);
  EXPECT_EQ(replay.err, "no.history: cannot read it: No such file or directory\n");
  EXPECT_THAT(field(replay, "files"), HasSubstr(R"("verdict": "fails")"));
  EXPECT_THAT(run({"replay", folder_.path()}).err, HasSubstr("no *.history file"));
}

TEST_F(Command, ReplayFailsOnAStatedAnswerThatTheSpecificationDenies) {
  const Outcome replay = run({"replay", file("spec: counter\na inc\na read -> 2")});
  EXPECT_EQ(replay.status, 1);
  EXPECT_THAT(replay.out, HasSubstr("the specification disagrees"));
  EXPECT_THAT(run({"shrink", folder_.path("h.history")}).err, HasSubstr("cannot be shrunk"));
  EXPECT_EQ(run({"replay", file("spec: or-set\na add 1\na add 2\na read -> [2, 1]")}).status, 0);
  EXPECT_EQ(run({"replay", file("spec: or-set\na add 1\na read -> [1, 1]")}).status, 1);
  EXPECT_EQ(run({"replay", file("spec: log\na append x\na append y\na read -> [\"x\", \"y\"]")}).status, 1);
  EXPECT_THAT(run({"replay", file("spec: counter\na inc -> 1")}).err, HasSubstr(":2: 'inc' has no answer"));
}

TEST_F(Command, ReplayRefusesAHistoryOutsideTheModelOrTheSpecification) {
  EXPECT_THAT(run({"replay", kLostAdd, "--model", "nested"}).err,
              HasSubstr(":8: this merge is outside the nested model"));
  EXPECT_THAT(run({"replay", file("spec: queue-axioms\na enqueue 1\na enqueue 1")}).err,
              HasSubstr(":3: this repeats a value"));
}

TEST_F(Command, ReplayFollowsTheStore) {
  const std::string steps = "subject: peepul/log\nb fork a\na append x\nb append y\na merge b\na merge b\n";
  EXPECT_EQ(run({"replay", file(steps)}).status, 1);
  EXPECT_EQ(run({"replay", file(steps), "--fast-forward"}).status, 0);
  EXPECT_EQ(run({"replay", file("store: fast-forward\n" + steps)}).status, 0);
}

TEST_F(Command, ShrinkPrintsOnlyAHistory) {
  const std::string sample = SOURCE_DIR "/corpus/queue/sample.history";
  const Outcome shrink = run({"shrink", sample, "--subject", "peepul/queue"});
  EXPECT_EQ(shrink.status, 1);
  EXPECT_EQ(
      shrink.out,
      "spec: queue\nsubject: peepul/queue\nb fork a\na enqueue 1\nb enqueue 2\na merge b\na merge b\na dequeue -> 1\n");
  const Outcome nothing = run({"shrink", sample});
  EXPECT_EQ(nothing.status, 0);
  EXPECT_EQ(nothing.out, "");
}

TEST_F(Command, ExpectFillsInAnswersAndKeepsTheRest) {
  const Outcome expect =
      run({"expect", file("# Why.\nspec: queue\nsubject: mine\n\nx  ENQUEUE 1\nx dequeue # one\nx dequeue -> 1")});
  EXPECT_EQ(expect.status, 0);
  EXPECT_EQ(expect.out,
            "# Why.\nspec: queue\nsubject: mine\n\nx  ENQUEUE 1\nx dequeue -> 1  # one\nx dequeue -> null\n");
  EXPECT_THAT(expect.err, HasSubstr(":7: corrected 1 to null"));
  EXPECT_THAT(run({"expect", file("spec: queue-axioms\na dequeue")}).err, HasSubstr("allows several answers"));
}

bool has_one_right_answer(const std::string& history) {
  const std::string spec = mrdt::detail::parse_headers({"", history}).spec.text;
  return !mrdt::detail::own_rule_named(spec) && !support::catalogue().spec(spec).is_relational();
}

TEST_F(Command, ExpectGivesEveryAnswerOfTheCorpus) {
  for (const auto& entry : std::filesystem::recursive_directory_iterator(SOURCE_DIR "/corpus")) {
    if (entry.is_directory()) continue;
    const std::string text = support::read_file(entry.path());
    std::istringstream lines(text);
    if (!has_one_right_answer(text)) continue;
    std::string bare;
    for (std::string line; std::getline(lines, line);) bare += line.substr(0, line.find(" ->")) + '\n';
    EXPECT_EQ(run({"expect", file(bare)}).out, text) << entry.path();
  }
}

TEST_F(Command, WrongUsageIsNamed) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> mistakes{
      {{}, "Usage:"},
      {{"chekc"}, "unknown command 'chekc'; did you mean 'check'?"},
      {{"check"}, "check needs a subject"},
      {{"check", "peepul/queu"}, "did you mean 'peepul/queue'?"},
      {{"check", "log", "--sede", "1"}, "check has no option '--sede'; did you mean '--seed'?"},
      {{"check", "log", "--model", "crisscross"}, "did you mean 'criss-cross'?"},
      {{"check", "log", "--engine", "magic"}, "unknown engine"},
      {{"check", "log", "--seed", "-1"}, "--seed needs a whole number"},
      {{"check", "log", "--histories", "0"}, "at least 1"},
      {{"check", "log", "--steps", "100001"}, "limit of 100,000 steps"},
      {{"check", "log", "--branches", "0"}, "from 1 to the limit of 64 branches"},
      {{"check", "log", "--time", "nan"}, "needs a number, not 'nan'"},
      {{"check", "log", "--spec", "queue"}, "does not have the operations"},
      {{"check", "log", "--engine", "exhaustive", "--histories", "5"}, "takes steps and not a number of histories"},
      {{"check", "log", "--engine", "random", "--no-reduction"}, "belong to the exhaustive engine"},
      {{"check", "log", "--values", "0"}, "values must be from 1 to 64"},
      {{"check", "log", "--jobs", "0"}, "jobs must be from 1"},
      {{"check", "--jobs", "log"}, "--jobs needs a whole number"},
      {{"check", "log", "--shard", "2"}, "--shard needs I/N"},
      {{"check", "log", "--shard", "0/2"}, "I from 1 to N"},
      {{"check", "log", "--shard", "3/2"}, "I from 1 to N"},
      {{"check", "log", "--shard", "1/2/3"}, "the N of --shard I/N needs a whole number"},
      {{"combine"}, "report is required"},
      {{"combine", kLostAdd}, "not one whole JSON object"},
      {{"replay"}, "file is required"},
      {{"replay", kLostAdd, "--seed", "1"}, "replay has no option '--seed'"},
      {{"shrink", kLostAdd, kLostAdd}, "shrink --help"},
  };
  for (const auto& [arguments, message] : mistakes) {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_THAT(field(run({"check", "\"\xFF", "--json"}), "error"), HasSubstr("unknown subject"));
  EXPECT_EQ(run({"check", "--help"}).status, 0);
}

TEST_F(Command, AnAuthorsTypeGetsAllOfIt) {
  const std::string cart = shell_word(BIN_DIR "/cart");
  const std::string history = shell_word(file("subject: FirstCart\na put milk 2\na count milk\n"));
  EXPECT_THAT(support::shell(cart + " check --histories 50").out,
              StartsWith("Cart holds in criss-cross, against cart."));
  EXPECT_THAT(support::shell(cart + " list").out, HasSubstr("put STRING INTEGER, drop STRING"));
  EXPECT_THAT(support::shell(cart + " expect - < " + history).out, HasSubstr("a count milk -> 2"));
  EXPECT_EQ(support::shell(cart + " survey --histories 50").status, 0);
  EXPECT_EQ(support::shell(cart + " replay " + history).status, 0);
  EXPECT_EQ(support::shell(cart + " list 2>&1 > /dev/full").status, 2);
}

}  // namespace
}  // namespace mrdt::detail
