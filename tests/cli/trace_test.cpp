// Editing traces in `replay` and `shrink`, and the width of the reports that long texts give.

#include <random>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/terminal.hpp"
#include "support/support.hpp"
#include "trace/trace.hpp"

namespace mrdt::detail::trace_tests {

using testing::HasSubstr;

// The third transaction builds on the first, which its agent has left behind.
constexpr auto kConcurrent = R"({"kind": "concurrent", "endContent": "é-b😀c!", "numAgents": 2, "txns": [
  {"parents": [], "agent": 0, "patches": [[0, 0, "ab"], [2, 0, "c"]]},
  {"parents": [0], "agent": 0, "patches": [[0, 1, "é-", "more"]]},
  {"parents": [0], "agent": 1, "patches": [[2, 0, "😀"]]},
  {"parents": [1, 2], "agent": 1, "patches": [[5, 0, "!"]]}]})";

class Traces : public testing::Test {
 protected:
  support::Outcome replayed(const std::string& content, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"replay", folder_.write("t.json", content)});
    return support::run(options);
  }

  std::string packed(const std::string& content) {
    return support::shell("gzip -c " + shell_word(folder_.write("plain", content))).out;
  }

  void expect_refused(const std::string& content, const std::string& cause) {
    const support::Outcome outcome = replayed(content);
    EXPECT_EQ(outcome.status, 2) << outcome.out;
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("t.json: "), HasSubstr(cause)));
  }

  support::TemporaryFolder folder_;
};

TEST_F(Traces, ReplayInBothFormsPackedOrNot) {
  const std::string sequential = R"({"startContent": "ab", "endContent": "xb", "txns": [{"patches": [[0, 1, "x"]]}]})";
  const std::string whole = kConcurrent;
  for (const std::string& content :
       {whole, sequential, packed(whole), packed(whole.substr(0, 50)) + packed(whole.substr(50)),
        packed(whole) + std::string(999, '\0')}) {
    const support::Outcome outcome = replayed(content);
    EXPECT_THAT(outcome.out, HasSubstr("text holds on this history")) << outcome.err;
  }
  EXPECT_EQ(support::run({"replay", folder_.write("no-extension", packed(whole))}).status, 0);
  EXPECT_THAT(replayed("spec: counter\na inc\n").out, HasSubstr("counter holds"));
  EXPECT_THAT(replayed(R"({"endContent": "y", "txns": [{"patches": [[0, 0, "x"]]}]})").out,
              HasSubstr("the history states \"y\""));
}

TEST_F(Traces, OfPeersAreRefusedForAClient) {
  const support::Outcome outcome =
      replayed(kConcurrent, {"--exec", R"(while read -r line; do echo '{"server":true}'; done)"});
  EXPECT_THAT(outcome.err, HasSubstr("t.json: the trace merges between peers"));
}

TEST_F(Traces, AreReadHoweverTheirJsonIsWritten) {
  const support::Outcome outcome = replayed(R"( { "x" : {"txns": ["]}\\", "\"", -1.5e3, null]}, "t\u0078ns" : [
    { "patches" : [ [ 0 , 0 , "a\"\\\u00e9" ] , [9, 0, ""], [1e0,1.0,"]"] ] } ] , "endContent":"a]\\é" } )");
  EXPECT_THAT(outcome.out, HasSubstr("text holds on this history (3 steps")) << outcome.err;
}

TEST_F(Traces, RunOnAnySubjectOfText) {
  EXPECT_EQ(replayed(kConcurrent, {"--spec", "text-order"}).status, 0);
  EXPECT_EQ(replayed(kConcurrent, {"--exec", shell_word(BIN_DIR "/serve") + " text"}).status, 0);
  EXPECT_EQ(replayed(kConcurrent, {"--exec", shell_word(BIN_DIR "/serve") + " faulty/utf16-positions"}).status, 1);
  EXPECT_THAT(replayed(kConcurrent, {"--subject", "list"}).err,
              HasSubstr("needs a subject with the operations of 'text'"));
}

TEST_F(Traces, ThatAreDamagedGetThePlace) {
  const auto with = [](const std::string& transaction) {
    return R"({"kind": "concurrent", "endContent": "", "txns": [)" + transaction + "]}";
  };
  expect_refused(with(R"({"parents": [0], "agent": 0, "patches": []})"),
                 "txns[0].parents[0] is 0, but a parent must come before");
  expect_refused(with(R"({"parents": [], "patches": []})"), "txns[0] has no member 'agent'");
  expect_refused(with(R"({"parents": [], "agent": 0, "patches": [[0, -1, ""]]})"), "txns[0].patches[0][1] is negative");
  expect_refused(with(R"({"parents": [], "agent": 0, "patches": [[0, 1]]})"), "txns[0].patches[0] needs a position");
  expect_refused(R"({"txns": []})", "the trace has no member 'endContent'");
  expect_refused(std::string(kConcurrent).substr(0, 100), "line 2");
  for (const std::string comment : {"// mine\n", "/* mine */", "# mine\n\n"}) {
    expect_refused(comment + kConcurrent, "the trace is not JSON: it starts with a comment");
  }
  expect_refused(std::string("```json\n") + kConcurrent, "the trace is not JSON");
  expect_refused("[]", "the trace is not an object");

  std::string bytes = packed(kConcurrent);
  expect_refused(bytes + std::string(9, '\0') + "rest", "something other than gzip");
  for (std::size_t size = 3; size < bytes.size(); ++size) expect_refused(bytes.substr(0, size), "is cut off");
  expect_refused(bytes + "rest", "something other than gzip");
  bytes[bytes.size() - 6] ^= 1;
  expect_refused(bytes, "checksum is wrong");
  expect_refused(support::shell("head -c 70000000 /dev/zero | gzip -1").out, "more than the limit of 64 MiB");
}

/// Each transaction types one letter at the start, and builds on any recent ones.
Trace tangled_trace(unsigned seed) {
  std::mt19937 random(seed);
  Trace trace{"t", {{}}, ""};
  for (std::size_t index = 1; index <= 40; ++index) {
    std::set<std::size_t> parents;
    for (auto left = 1 + random() % 3; left > 0; --left) {
      parents.insert(index - 1 - random() % std::min<std::size_t>(index, 1 + seed % 7));
    }
    trace.transactions.push_back(
        {{parents.begin(), parents.end()}, static_cast<std::int64_t>(random() % (1 + seed % 5)), {{0, 0, "x"}}});
  }
  return trace;
}

TEST(TraceHistories, GiveEachTransactionJustTheEventsOfItsParents) {
  for (unsigned seed = 0; seed < 500; ++seed) {
    const Trace trace = tangled_trace(seed);
    std::vector<std::set<std::size_t>> versions(1);
    std::vector<std::set<std::size_t>> heads(1);
    const History history = history_of(trace, support::target("text").vocabulary()).history;
    for (const Step& step : history) {
      if (step.makes_branch()) heads.emplace_back();
      if (step.has_source()) heads[step.branch].insert(heads[step.source].begin(), heads[step.source].end());
      ASSERT_FALSE(step.has_source() && step.source == step.branch) << seed;
      if (!step.makes_event()) continue;
      std::set<std::size_t> past;
      for (const std::size_t parent : trace.transactions[versions.size()].parents) {
        past.insert(versions[parent].begin(), versions[parent].end());
      }
      ASSERT_EQ(heads[step.branch], past) << seed;
      heads[step.branch].insert(versions.size());
      versions.push_back(heads[step.branch]);
    }
    EXPECT_EQ(heads[history.back().branch].size(), 40) << seed;
  }
}

/// Each agent types one letter, and sees no other's. Then two of them erase and type at one place.
std::string wide_trace(std::size_t agents) {
  std::string listed = R"({"agent":0,"parents":[],"patches":[[0,0,"xyz"]]})";
  for (std::size_t agent = 1; agent <= agents; ++agent) {
    const std::string patch = agent == agents ? R"(1,0,"a")" : agent == agents - 1 ? R"(0,2,"a")" : R"(0,0,"a")";
    listed += R"(,{"agent":)" + std::to_string(agent) + R"(,"parents":[0],"patches":[[)" + patch + "]]}";
  }
  return R"({"kind":"concurrent","endContent":")" + std::string(agents, 'a') + R"(z","txns":[)" + listed + "]}";
}

TEST_F(Traces, MayHaveMoreBranchesThanAHistoryFile) {
  EXPECT_EQ(replayed(wide_trace(300)).status, 0);
  EXPECT_EQ(replayed(wide_trace(100), {"--exec", shell_word(BIN_DIR "/serve") + " text"}).status, 0);
  const std::string path = folder_.write("wide.json", wide_trace(100));
  const std::string page = folder_.path("page.html");
  EXPECT_EQ(support::run({"replay", path, "--subject", "faulty/range-erase", "--html", page}).status, 1);
  const support::Outcome shrunk = support::run({"shrink", path, "--subject", "faulty/range-erase", "--json"});
  EXPECT_EQ(support::member(support::json(shrunk.out), "failure.length"), Value::of(5)) << shrunk.out;
  expect_refused(wide_trace(1'100), "past the limit of 1,024 branches");
}

/// Two agents type 3,000 letters in turn. Then one of them erases two in the middle while the other types between
/// those.
std::string long_trace() {
  std::string text;
  std::string listed;
  const auto add = [&](std::size_t agent, const std::string& parents, const std::string& patch) {
    listed += std::string(listed.empty() ? "" : ",") + R"({"agent":)" + std::to_string(agent) + R"(,"parents":[)" +
              parents + R"(],"patches":[[)" + patch + "]]}";
  };
  for (std::size_t index = 0; index < 3'000; ++index) {
    text += static_cast<char>('a' + index % 26);
    add(index / 100 % 2, index == 0 ? "" : std::to_string(index - 1),
        std::to_string(index) + ",0,\"" + text.back() + '"');
  }
  add(0, "2999", R"(1500,2,"")");
  add(1, "2999", R"(1501,0,"!")");
  return R"({"kind":"concurrent","endContent":")" + text.replace(1500, 2, "!") + R"(","txns":[)" + listed + "]}";
}

TEST_F(Traces, ShrinkToAFewSteps) {
  const std::string path = folder_.write("long.json", long_trace());
  EXPECT_EQ(support::run({"replay", path}).status, 0);
  const support::Outcome shrunk = support::run({"shrink", path, "--subject", "faulty/range-erase", "--json"});
  EXPECT_EQ(support::member(support::json(shrunk.out), "failure.length"), Value::of(5)) << shrunk.out;
}

TEST_F(Traces, GiveNoRowWiderThanTheTerminal) {
  const std::string command = shell_word(BIN_DIR "/mrdt") + " replay --subject faulty/range-erase " +
                              shell_word(folder_.write("long.json", long_trace()));
  const auto widest = [](const std::string& text, const std::string& start) {
    std::istringstream lines(text.substr(text.find('\n') + 1));
    std::size_t columns = 0;
    for (std::string line; std::getline(lines, line);) {
      columns = std::max(columns, line.starts_with(start) ? columns_of(line) : 0);
    }
    return columns;
  };
  const std::string narrow = support::shell("COLUMNS=70 " + command).out;
  EXPECT_EQ(widest(narrow, ""), 70) << narrow;
  const std::string piped = support::shell("COLUMNS= " + command).out;
  EXPECT_EQ(widest(piped, " "), 120) << piped;
  EXPECT_THAT(piped, HasSubstr("From position 1500 the text must be \"!"));
}

TEST(Terminal, CutsAndBreaksBetweenLetters) {
  EXPECT_EQ(shortened("ab😀cd😀ef", 9), "ab...ef");
  EXPECT_EQ(shortened("abcdef", 6), "abcdef");
  EXPECT_THAT(broken_up("one two 😀😀😀😀😀", 7), testing::ElementsAre("one two", "😀😀😀", "😀😀"));
}

}  // namespace mrdt::detail::trace_tests
