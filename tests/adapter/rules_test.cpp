// An adapter's declared domains, refused updates, invariants, conflicts and specification.

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::adapter_rules {

using support::Outcome;
using testing::HasSubstr;

std::string adapter(const std::string& name) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/adapter/rules.py") + ' ' + name;
}

Outcome searched(const std::string& name, std::vector<std::string> options) {
  options.insert(options.begin(), {"check", "--exec", adapter(name)});
  return support::run(options);
}

std::vector<std::string> exhaustively(int steps) {
  return {"--engine", "exhaustive", "--steps", std::to_string(steps)};
}

std::vector<std::string> randomly(int histories) {
  return {"--engine", "random", "--histories", std::to_string(histories), "--steps", "20"};
}

/// The failure as JSON, once its history has failed again on replay.
Value failure_found(const std::string& name, std::vector<std::string> options) {
  const support::TemporaryFolder folder;
  options.insert(options.end(), {"--json", "--save", folder.path("h.history")});
  const Outcome outcome = searched(name, options);
  EXPECT_EQ(outcome.status, 1) << outcome.out << outcome.err;
  EXPECT_EQ(support::run({"replay", folder.path("h.history"), "--exec", adapter(name)}).status, 1) << outcome.out;
  return support::member(support::json(outcome.out), "failure");
}

void expect_failure(const std::string& name, const std::vector<std::string>& options, const std::string& property,
                    int length) {
  const Value failure = failure_found(name, options);
  EXPECT_EQ(support::member(failure, "property"), Value::of(property)) << failure.json();
  EXPECT_EQ(support::member(failure, "length"), Value::of(length)) << failure.json();
}

TEST(AdapterRules, SoundSubjectsHoldAndGetOnlyWhatTheirDomainsOffer) {
  for (const std::string name : {"Tree", "Text", "Counter", "Cell"}) {
    // A move needs two nodes, and an erase some text, before it can meet a concurrent update.
    const std::vector<std::string> enough{"--engine", "exhaustive", "--values",
                                          "2",        "--steps",    name == "Tree" ? "6" : "5"};
    for (const auto& options : {enough, randomly(150)}) {
      const Outcome outcome = searched(name, options);
      EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
      EXPECT_THAT(outcome.out, testing::Not(HasSubstr("Note:")));
    }
  }
}

TEST(AdapterRules, ARingBreaksTheInvariant) { expect_failure("Tree faulty", randomly(3000), "invariant", 6); }

Outcome with_invariant(const std::string& declared, const std::string& name, int histories) {
  const std::string command = adapter(name) + R"( | sed -u 's/"updates"/"invariant": )" + declared + ", &/'";
  std::vector<std::string> options = randomly(histories);
  options.insert(options.begin(), {"check", "--exec", command});
  return support::run(options);
}

TEST(AdapterRules, AnInvariantIsSaidToHoldOnlyIfItIsDeclared) {
  for (const std::string declared : {"true", "false", "null"}) {
    const Outcome sound = with_invariant(declared, "Cell", 50);
    EXPECT_EQ(sound.status, 0) << sound.err;
    EXPECT_EQ(sound.out.find("\n  invariant ") != std::string::npos, declared == "true") << sound.out;
  }
  EXPECT_THAT(with_invariant("null", "Tree faulty", 3000).out, testing::ContainsRegex("\n  invariant .*fails in"));
}

TEST(AdapterRules, AnInvariantThatIsDeniedCannotBreak) {
  const Outcome faulty = with_invariant("false", "Tree faulty", 3000);
  EXPECT_EQ(faulty.status, 2);
  EXPECT_THAT(faulty.err, HasSubstr(R"(a reply has "broken", but the reply to 'init' has "invariant": false)"));
}

TEST(AdapterRules, CompoundArgumentsShrinkToTheirSimplest) {
  const Value history = support::member(failure_found("Text faulty", randomly(1000)), "history");
  EXPECT_EQ(support::steps_of(*history.get_if<std::string>()),
            "a insert 0 \"\U0001F333\"; a style 0 {\"size\": 8, \"tags\": [null]}");
}

TEST(AdapterRules, ASpecificationCatchesAConvergentWrongValue) {
  expect_failure("Counter faulty", exhaustively(4), "spec", 4);
  expect_failure("Counter faulty", randomly(200), "spec", 4);
  EXPECT_THAT(searched("Counter faulty", exhaustively(4)).out, HasSubstr("very add counts"));
}

TEST(AdapterRules, ConflictsAreJudged) {
  for (const auto& options : {exhaustively(4), randomly(200)}) {
    expect_failure("Cell faulty", options, "spec", 4);
    expect_failure("OneWayConflict", options, "convergence", 4);
    expect_failure("NeedlessConflict", options, "convergence", 3);
  }
}

TEST(AdapterRules, AFileStatesAConflict) {
  const support::TemporaryFolder folder;
  const auto replayed = [&](const std::string& text) {
    return support::run({"replay", folder.write("h.history", text), "--exec", adapter("Cell")}).status;
  };
  EXPECT_EQ(replayed("b fork a\na write 1\nb write 2\na merge b -> conflict\na read -> 1\n"), 0);
  EXPECT_EQ(replayed("b fork a\nb write 2\na merge b -> conflict\n"), 1);
}

TEST(AdapterRules, DecliningEverythingIsInconclusive) {
  for (const auto& options : {exhaustively(4), randomly(50)}) {
    const Outcome outcome = searched("Refuser", options);
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.out, HasSubstr("nearly every update was refused"));
    EXPECT_THAT(searched("AlwaysConflicts", options).out, HasSubstr("is inconclusive: every merge"));
  }
}

TEST(AdapterRules, BadDeclarationsAreNamedWithTheirPlace) {
  std::string deep = R"("fresh")";
  for (int depth = 0; depth < 9; ++depth) deep.insert(0, R"({"list_of":)").append("}");
  const std::vector<std::pair<std::string, std::string>> causes{
      {R"("frsh")", "unknown domain 'frsh'"},     {R"({"element_of":["nodes"]})", "nodes"},
      {R"({"index_in":["read"]})", "array"},      {R"({"between":[2,1]})", "is empty"},
      {R"({"one_of":[]})", "at least one value"}, {deep, "limit of 8"}};
  for (const auto& [domain, cause] : causes) {
    const std::string lists = R"({"updates":[{"verb":"grow","args":[)" + domain + R"(]}],"queries":[["read"]]})";
    const Outcome outcome = searched("Declared " + shell_word(lists), exhaustively(4));
    EXPECT_EQ(outcome.status, 2) << outcome.out;
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr(cause), HasSubstr("grow")));
  }
}

TEST(AdapterRules, TooManyUpdatesAreLeftToTheRandomEngine) {
  std::string lists = R"({"queries":[["read"]],"updates":[["add",1])";
  for (int verb = 0; verb < 260; ++verb) {
    lists += R"(,{"verb":"v)" + std::to_string(verb) + R"(","args":[{"one_of":[1,2,3,4]},{"one_of":[1,2,3,4]}]})";
  }
  EXPECT_THAT(searched("Declared " + shell_word(lists + "]}"), {"--histories", "20"}).out,
              HasSubstr("Exhaustive: not run"));
}

TEST(AdapterRules, GitMergeFileConflictsAsItsSpecificationSays) {
  const Outcome outcome =
      support::run({"check", "--exec", "python3 " + shell_word(SOURCE_DIR "/examples/adapters/merge_file.py"),
                    "--engine", "exhaustive", "--steps", "4"});
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("conflict"));
}

}  // namespace mrdt::detail::adapter_rules
