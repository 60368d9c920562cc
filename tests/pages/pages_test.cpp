#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

constexpr auto kHostile = R"(</script>]]>$(x)&amp;\N')";

class Pages : public testing::Test {
 protected:
  support::TemporaryFolder folder_;
  std::string history_ =
      folder_.write("<&>.history",
                    "spec: log\nsubject: peepul/log\n<b> fork a\na append \"</script>]]>$(x)&amp;\\\\N'\"\n<b> append "
                    "\"\\u0001\\uffff\"\na merge <b>\n<b> append z\na merge <b>\n");

  std::string xpath(const std::string& file, const std::string& path) const {
    const support::Outcome outcome = support::shell("xmllint --nonet --xpath " + shell_word("string(" + path + ')') +
                                                    ' ' + shell_word(folder_.path(file)));
    EXPECT_EQ(outcome.status, 0) << support::read_file(folder_.path(file));
    return outcome.out.substr(0, outcome.out.find_last_not_of('\n') + 1);
  }

  /// As a history writes it.
  static std::string hostile_json() { return Value::of(kHostile).json(); }
};

TEST_F(Pages, JunitHasACaseForEachFileAndKeepsTextAsText) {
  const std::string passing = folder_.write("passing.history", "spec: log\na read\n");
  EXPECT_EQ(
      support::run({"replay", history_, passing, folder_.path("missing"), "--junit", folder_.path("r.xml")}).status, 2);
  EXPECT_EQ(xpath("r.xml", "concat(//testsuite/@tests, //testsuite/@failures, //testsuite/@errors)"), "311");
  EXPECT_EQ(xpath("r.xml", "//testcase[1]/@name"), history_);
  EXPECT_THAT(xpath("r.xml", "//failure"), HasSubstr(hostile_json()));
}

TEST_F(Pages, JunitCountsAnInconclusiveCheckAsAnError) {
  EXPECT_EQ(
      support::run({"check", "counter", "--steps", "2", "--histories", "5", "--junit", folder_.path("r.xml")}).status,
      3);
  EXPECT_EQ(xpath("r.xml", "//error/@type"), "inconclusive");
}

TEST_F(Pages, JunitNamesEachShardButNotAWholeCheck) {
  const auto run_as = [&](const std::string& name, std::vector<std::string> command) {
    command.insert(command.end(), {"--json", "--junit", folder_.path("r.xml")});
    std::string report = support::run(command).out;
    EXPECT_EQ(xpath("r.xml", "//testcase/@name"), name);
    return report;
  };
  const auto shard = [&](const std::string& name, const std::string& part) {
    return run_as(name, {"check", "counter", "--steps", "2", "--histories", "5", "--seed", "1", "--shard", part});
  };
  const std::string whole = "counter against counter";
  run_as(whole, {"combine", folder_.write("1.json", shard(whole + ", shard 1/2", "1/2")),
                 folder_.write("2.json", shard(whole + ", shard 2/2", "2/2"))});
  run_as(whole, {"combine", folder_.write("only.json", shard(whole, "1/1"))});
  run_as(whole, {"check", "counter", "--steps", "2", "--histories", "5"});
}

TEST_F(Pages, JunitNamesTheFileThatWasShrunk) {
  EXPECT_EQ(support::run({"shrink", history_, "--junit", folder_.path("r.xml")}).status, 1);
  EXPECT_EQ(xpath("r.xml", "//testcase/@name"), "peepul/log against log, shrinking " + history_);
}

TEST_F(Pages, JunitNumbersAFileThatIsReplayedTwice) {
  EXPECT_EQ(support::run({"replay", history_, history_, "--junit", folder_.path("r.xml")}).status, 1);
  EXPECT_EQ(xpath("r.xml", "//testcase[1]/@name"), history_);
  EXPECT_EQ(xpath("r.xml", "//testcase[2]/@name"), history_ + " (2)");
}

TEST_F(Pages, GraphvizDrawsTheTextAsItIs) {
  EXPECT_EQ(support::run({"replay", history_, "--dot", folder_.path("g.dot")}).status, 1);
  ASSERT_EQ(support::shell("dot -Tsvg -O " + shell_word(folder_.path("g.dot"))).status, 0);
  EXPECT_THAT(xpath("g.dot.svg", "/"), HasSubstr("a append " + hostile_json()));
}

TEST_F(Pages, AFileThatCannotBeWrittenLosesNothingElse) {
  const support::Outcome outcome =
      support::run({"replay", history_, "--junit", folder_.path("no/r.xml"), "--html", folder_.path("p.html")});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.out, HasSubstr("fails the log specification"));
  EXPECT_THAT(outcome.err, HasSubstr("cannot save it"));
  EXPECT_THAT(support::read_file(folder_.path("p.html")), HasSubstr("</html>"));
}

}  // namespace
}  // namespace mrdt::detail
