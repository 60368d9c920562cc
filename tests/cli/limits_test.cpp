// Input that is too deep or too large is refused, and input just within a limit runs.

#include "mrdt/detail/history/limits.hpp"

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::limits_tests {

using testing::HasSubstr;

std::string array_of(const std::string& element, std::size_t count) {
  return '[' + joined(std::vector(count, element), ",") + ']';
}

std::string nested(std::size_t depth) { return std::string(depth, '[') + std::string(depth, ']'); }

class InputLimits : public testing::Test {
 protected:
  support::Outcome run(const std::string& command, const std::string& content, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {command, folder_.write("input", content)});
    return support::run(options);
  }

  void expect_refused(const std::string& command, const std::string& content, const std::string& cause) {
    const support::Outcome outcome = run(command, content);
    EXPECT_EQ(outcome.status, 2) << cause;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }

  /// An adapter that gives this reply to every request but the first.
  support::Outcome replied(const std::string& reply) {
    return run("replay", "spec: counter\na read\n",
               {"--exec", "read -r _; echo {}; while read -r _; do cat " +
                              shell_word(folder_.write("reply", reply + '\n')) + "; done"});
  }

  support::TemporaryFolder folder_;
};

TEST(JsonLimit, CountsValuesAndLevelsOutsideStrings) {
  const std::string json = R"({"a": [1, [ ], "[[[,,,\"[[["], "b": {}})";
  EXPECT_EQ(limit_passed_by(json, {3, 6}), std::nullopt);
  EXPECT_EQ(limit_passed_by(json, {2, 6}), "is nested deeper than the limit of 2");
  EXPECT_EQ(limit_passed_by(json, {3, 5}), "has more than the limit of 5 values");
}

TEST_F(InputLimits, OnJsonHoldInEachKindOfFile) {
  const std::string wide = array_of("0", 1'000'000);
  expect_refused("replay", "spec: counter\na read -> " + wide, ":2: the answer has more than the limit of 1,000,000");
  expect_refused("replay", "spec: document\na remove " + wide, ":2: the argument has more than the limit of 1,000,000");
  expect_refused("replay", "spec: document\na remove " + std::string(99'999, '['), "deeper than the limit of 64");
  expect_refused("replay", R"({"txns": )" + nested(99'999) + '}', "the trace is nested deeper than the limit of 512");
  expect_refused("combine", nested(99'999), "the report is nested deeper than the limit of 1,024");
  expect_refused("combine", array_of("0", 4'000'000), "the report has more than the limit of 4,000,000 values");
}

TEST_F(InputLimits, OnJsonHoldInReplies) {
  EXPECT_EQ(replied(R"({"value":)" + nested(512) + '}').status, 1);
  EXPECT_THAT(replied(R"({"value":)" + nested(513) + '}').err, HasSubstr("is nested deeper than the limit of 512"));
  const support::Outcome wide = replied(R"({"value":)" + array_of("0", 1'000'000) + '}');
  EXPECT_EQ(wide.status, 2);
  EXPECT_THAT(wide.err, HasSubstr("has more than the limit of 1,000,000 values"));
}

TEST_F(InputLimits, OnAPathCountItsKeys) {
  const auto removing = [](std::size_t keys) { return "spec: document\na remove " + array_of("\"x\"", keys); };
  EXPECT_EQ(run("replay", removing(10'000)).status, 0);
  expect_refused("replay", removing(10'001), ":2: the history is past the limit of 10,000 keys in a path");
}

TEST_F(InputLimits, AnAnswerTooDeepToStateIsLeftOutOfAFailure) {
  const std::string keys = joined(std::vector<std::string>(300, "\"k\""), ",");
  const std::string history = "spec: document\na put [\"x\",\"y\"] 1\nb fork a\na remove [\"x\"]\na put [\"x\"," +
                              keys + "] 2\na merge b\na read\n";
  const std::vector<std::string> faulty{"--subject", "faulty/returning-value", "--json", "--html", folder_.path("p")};
  const support::Outcome replayed = run("replay", history, faulty);
  ASSERT_EQ(replayed.status, 1) << replayed.err;
  const Value written = support::member(support::json(replayed.out), "failure.history");
  EXPECT_EQ(run("replay", *written.get_if<std::string>()).status, 1);
  const support::Outcome shrunk = run("shrink", history, faulty);
  EXPECT_LT(support::member(support::json(shrunk.out), "failure.history").json().size(), 250) << shrunk.out;
  expect_refused("expect", history, ":7: the answer to fill in is nested deeper than the limit of 64");
}

TEST_F(InputLimits, OnATreeCountTheLevelsThatItsStepsBuild) {
  std::string downwards = "spec: tree\n";
  std::string upwards = "spec: tree\na create 1 0\n";
  for (int node = 1; node <= 1'000; ++node) {
    const std::string pair = std::to_string(node) + ' ' + std::to_string(node - 1);
    downwards += "a create " + pair + '\n';
    upwards += "a create " + std::to_string(node + 1) + " 0\na move " + std::to_string(node) + ' ' +
               std::to_string(node + 1) + '\n';
  }
  EXPECT_EQ(run("expect", downwards).status, 0);
  expect_refused("replay", downwards + "a create 1001 1000", ":1002: the history is past the limit of 1,000 levels");
  expect_refused("replay", upwards, "past the limit of 1,000 levels in a tree");
}

TEST_F(InputLimits, OnATextCountAllInsertedLetters) {
  const std::string half = '"' + std::string(5'000'001, 'a') + '"';
  expect_refused("replay", "spec: text\na insert 0 " + half + "\na insert 0 " + half,
                 ":3: the history is past the limit of 10,000,000 inserted letters");
  expect_refused("replay", R"({"endContent": "", "txns": [{"patches": )" + array_of("[0,0," + half + ']', 2) + "}]}",
                 "txns[0] takes the trace past the limit of 10,000,000 inserted letters");
}

TEST_F(InputLimits, ALargePasteMakesAHistoryLongAfterFewerSteps) {
  std::string history = "spec: text\na insert 0 " + std::string(200'000, 'a') + '\n';
  EXPECT_THAT(run("replay", history).out, HasSubstr("probed at every version"));
  for (int step = 0; step < 1'000; ++step) history += "a erase 7 1\n";
  EXPECT_THAT(run("replay", history).out, HasSubstr("It is long"));
}

TEST_F(InputLimits, ACapOnMemoryIsNotBlamedOnTheSubject) {
  const std::string capped = "ulimit -v 100000; " + shell_word(BIN_DIR "/mrdt");
  if (support::shell(capped + " --version 2>&1").status != 0) GTEST_SKIP() << "a sanitizer needs more addresses";
  const std::string path = folder_.write("paste", "spec: text\na insert 0 " + std::string(5'000'000, 'a'));
  const support::Outcome outcome = support::shell(capped + " replay " + shell_word(path) + " 2>&1");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.out, HasSubstr("out of memory"));
}

}  // namespace mrdt::detail::limits_tests
