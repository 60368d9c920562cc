// What a check needs to stay in continuous integration: earlier failures, new seeds and a least reach.

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace continuous {

using mrdt::Value;
using support::Outcome;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

Value member_of(const Outcome& outcome, const std::string& path) {
  return support::member(support::json(outcome.out), path);
}

Outcome briefly(const std::string& subject, const std::vector<std::string>& more) {
  std::vector<std::string> arguments{"check", subject, "--engine", "random", "--histories", "300"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return support::run(arguments);
}

TEST(EarlierFailures, EachOfTheZooFailsAgain) {
  int replayed = 0;
  for (const auto& entry : support::catalogue().entries) {
    if (!entry.subject.name.starts_with("faulty/")) continue;
    const support::TemporaryFolder folder;
    mrdt::detail::HistoryFile file = mrdt::detail::parse_for(support::catalogue().target(entry),
                                                             mrdt::detail::read_source(support::repro_of(entry)));
    if (file.history.size() > 50 || file.headers.requested.has(mrdt::Property::strict_convergence)) continue;
    file.headers.subject.text = entry.subject.name;
    folder.write("saved.history", mrdt::detail::history_text(file));
    const Outcome outcome = support::run(
        {"check", entry.subject.name, "--engine", "random", "--histories", "1", "--failures", folder.path()});
    EXPECT_EQ(outcome.status, 1) << entry.subject.name;
    EXPECT_THAT(outcome.out, HasSubstr("saved.history still fails")) << entry.subject.name;
    ++replayed;
  }
  EXPECT_GT(replayed, 50);
}

TEST(EarlierFailures, GiveOnlyTheirStepsAndOnlyToTheirSubject) {
  const support::TemporaryFolder folder;
  folder.write("stale.history", "spec: log\nsubject: counter\na inc\nb fork a\na merge b -> conflict\na read -> 7\n");
  folder.write("other.history", "subject: or-set\na add 1\n");
  const Outcome outcome = briefly("counter", {"--failures", folder.path(), "--json"});
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_EQ(member_of(outcome, "certificate.saved_histories"), Value::of(1));
  EXPECT_THAT(outcome.out, Not(HasSubstr("skipped")));
  EXPECT_EQ(briefly("counter", {"--failures", folder.path("missing")}).status, 0);
}

TEST(EarlierFailures, OneThatNoLongerFitsIsNamedAndSkipped) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"subject: counter\na double\n", "old.history:2: unknown operation 'double'"},
      {"subject: counter\na sync\n", "old.history:2: "},
      {"a inc\n", "no 'subject:' line"},
      {"subject: counter\nb fork a\nc fork a\nd fork a\n", "more steps or branches than this check allows"},
      {std::string("\xff\0\1", 3), "old.history"}};
  for (const auto& [text, cause] : cases) {
    const support::TemporaryFolder folder;
    const std::string path = folder.write("old.history", text);
    const Outcome outcome = briefly("counter", {"--branches", "3", "--failures", folder.path()});
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
    EXPECT_THAT(outcome.out, AllOf(HasSubstr("was skipped"), HasSubstr(cause)));
    EXPECT_EQ(support::read_file(path), text);
  }
}

TEST(EarlierFailures, AnArgumentThatTheStateDoesNotOfferIsNeverPassed) {
  const support::TemporaryFolder folder;
  folder.write("old.history", "subject: repaired/crossed-moves\na create\na move 7 8\n");
  const Outcome outcome = briefly("repaired/crossed-moves", {"--failures", folder.path()});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("old.history:3: the subject does not offer this step here"));
}

TEST(EarlierFailures, OneOutsideTheModelIsNoFailureInIt) {
  const support::TemporaryFolder folder;
  ASSERT_EQ(support::run({"check", "peepul/log", "--save", folder.path("wide.history")}).status, 1);
  const Outcome outcome = briefly("peepul/log", {"--model", "nested", "--failures", folder.path()});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("this merge is outside the nested model"));
}

Outcome with_variable(const std::string& value, const std::string& options) {
  return support::shell("MRDT_SEED=" + value + ' ' + mrdt::detail::shell_word(BIN_DIR "/mrdt") +
                        " check counter --engine random --histories 50 --json " + options + " 2>/dev/null");
}

TEST(Seeds, ARandomOneIsReportedAndRepeatsTheRun) {
  const Outcome drawn = with_variable("", "--seed random");
  const std::string seed = member_of(drawn, "seed").json();
  EXPECT_THAT(drawn.out, HasSubstr("MRDT_SEED=" + seed));
  EXPECT_EQ(member_of(with_variable(seed, "--seed random"), "certificate"), member_of(drawn, "certificate"));
  EXPECT_NE(member_of(with_variable("random", ""), "seed").json(), seed);
}

TEST(Seeds, ANumberOnTheCommandLineBeatsTheVariable) {
  EXPECT_EQ(member_of(with_variable("7", ""), "seed"), Value::of(7));
  EXPECT_EQ(member_of(with_variable("7", "--seed 1"), "seed"), Value::of(1));
  EXPECT_THAT(with_variable("-3", "").out, HasSubstr("MRDT_SEED must be"));
  EXPECT_THAT(with_variable("random", "--shard 1/2").out, HasSubstr("all shards need the same seed"));
}

TEST(LeastReach, ACheckThatJustReachesItHoldsAndOneShortOfItIsInconclusive) {
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"--least-histories", 200, "201 random histories"},
      {"--least-steps", 4, "every history of up to 5 steps"},
      {"--least-updates", 2, "every history with up to 3 updates"}};
  for (const auto& [option, reached, missed] : cases) {
    const auto requiring = [&, &flag = option](int least) {
      return support::run(
          {"check", "counter", "--histories", "200", "--steps", "4", "--updates", "2", flag, std::to_string(least)});
    };
    EXPECT_EQ(requiring(reached).status, 0) << option;
    const Outcome thin = requiring(reached + 1);
    EXPECT_EQ(thin.status, 3) << option;
    EXPECT_THAT(thin.out, HasSubstr("fell short of its least reach: " + missed));
  }
  EXPECT_THAT(briefly("counter", {"--least-starts", "1"}).out, HasSubstr("least reach: every pair"));
}

TEST(LeastReach, HidesNoFailure) { EXPECT_EQ(briefly("peepul/log", {"--least-steps", "50"}).status, 1); }

TEST(LeastReach, IsAskedOfAllShardsTogether) {
  for (const auto& [least, status] : {std::pair("300", 0), {"301", 3}}) {
    const support::TemporaryFolder folder;
    std::vector<std::string> combine{"combine"};
    for (const std::string shard : {"1", "2"}) {
      const Outcome part = briefly("counter", {"--least-histories", least, "--shard", shard + "/2", "--json"});
      EXPECT_EQ(part.status, 0);
      combine.push_back(folder.write(shard + ".json", part.out));
    }
    EXPECT_EQ(support::run(combine).status, status);
  }
}

}  // namespace continuous
