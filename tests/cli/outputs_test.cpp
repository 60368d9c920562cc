// No output replaces an input, another output, or a history with something else.

#include <map>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::outputs_tests {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::StartsWith;

constexpr auto kFailing =
    "subject: faulty/sum-of-sides\nspec: counter\na inc\nb fork a\nb inc\na inc\na merge b\na read -> 3\n";

class Outputs : public testing::Test {
 protected:
  Outputs() {
    folder_.write("a.history", kFailing);
    folder_.write("b.history", kFailing);
  }

  /// Runs a shell script in the folder, with `mrdt` on the path. `out` has both streams.
  support::Outcome shell(const std::string& script) {
    return support::shell("cd " + shell_word(folder_.path()) + " && PATH=" + shell_word(BIN_DIR) + ":$PATH && { " +
                          script + "; } 2>&1");
  }

  std::map<std::string, std::string> contents() {
    std::map<std::string, std::string> files;
    for (const std::string& path : files_in(folder_.path())) {
      files[path] = fs::exists(path) ? support::read_file(path) : "";
    }
    return files;
  }

  void expect_refused(const std::string& arguments, const std::string& cause) {
    const auto before = contents();
    const support::Outcome outcome = shell("mrdt " + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr(cause), testing::EndsWith("a path of its own\n"))) << arguments;
    EXPECT_EQ(std::count(outcome.out.begin(), outcome.out.end(), '\n'), 1) << outcome.out;
    EXPECT_EQ(contents(), before) << arguments;
  }

  std::string read(const std::string& name) { return support::read_file(folder_.path(name)); }

  support::TemporaryFolder folder_;
};

TEST_F(Outputs, NeverReplaceAnInputUnderAnyName) {
  shell("mkdir d; cp a.history d; ln -s a.history soft; ln a.history hard; ln -s . here; echo x > d/bytes");
  for (const std::string option : {"--html", "--dot", "--junit", "--save"}) {
    for (const std::string name : {"a.history", "./d/../a.history", "soft", "hard", "here/a.history"}) {
      expect_refused(joined({"shrink a.history", option, name}, " "), option + " would replace the input 'a.history'");
    }
  }
  expect_refused("expect a.history --save a.history", "the input 'a.history'");
  expect_refused("replay d --junit d/a.history", "the input 'd/a.history'");
  expect_refused("replay --bytes --subject counter d --junit d/bytes", "the input 'd/bytes'");
  expect_refused("replay - --html hard < a.history", "the input '/dev/stdin'");
  expect_refused("combine d/bytes --save d/bytes", "the input 'd/bytes'");
}

TEST_F(Outputs, NeverReplaceTheAdapter) {
  shell("mkdir d; echo pass > 'my adapter.py'; echo pass > d/inner.py");
  expect_refused(R"(check --exec 'python3 "my adapter.py"' --save 'my adapter.py')", "the adapter's file");
  expect_refused("check --exec 'cd d && python3 inner.py' --html d/inner.py", "the adapter's file 'd/inner.py'");
}

TEST_F(Outputs, NeverReplaceEachOther) {
  shell("ln -s new dangling; touch one log; ln one two");
  expect_refused("check counter --save x --html ./x", "--html would replace 'x', which --save writes");
  expect_refused("check counter --junit new --dot dangling", "--dot would replace 'new', which --junit writes");
  expect_refused("check counter --html one --dot two", "--dot would replace 'one', which --html writes");
  expect_refused("replay a.history --html log 2>&1 > log", "the file that the standard output goes to");
}

TEST_F(Outputs, NeverTakeTheFirstFileOfAPattern) {
  expect_refused("replay --junit *.history", "a.history: --junit would replace a history file with something else");
  folder_.write("headed.txt", "# mine\nSpec: counter\n");
  folder_.write("bare.txt", "a inc\na read\n");
  folder_.write("wide.txt", std::string("\xFF\xFEs\0p\0e\0c\0:\0 \0x\0", 16));
  shell("ln -s b.history page.html");
  for (const std::string name : {"headed.txt", "bare.txt", "wide.txt", "page.html"}) {
    expect_refused("replay a.history --html " + name, "a history file");
  }
  folder_.write("t.json", R"({"endContent": "", "txns": []})");
  folder_.write("crash-" + std::string(40, 'f'), "\x01");
  shell("gzip -k t.json; mrdt check counter --steps 2 --histories 2 --json > 1.json");
  expect_refused("shrink --save t.json a.history", "a trace");
  expect_refused("replay --dot t.json.gz a.history", "a packed file");
  expect_refused("replay --junit crash-* a.history", "a fuzzer's input");
  expect_refused("combine --save 1.json 2.json", "the report of a check");
  shell("mkdir v; ln -s ../a.history v/vectors.json");
  expect_refused("vectors counter --out v", "--out would replace a history file");
}

TEST_F(Outputs, NeverReplaceAHistoryThatStartsWithLongComments) {
  folder_.write("notes.txt", "# " + std::string(100'000, 'x') + '\n' + kFailing);
  expect_refused("replay a.history --junit notes.txt", "a history file");
}

TEST_F(Outputs, AFoldersPipesAreNoInputs) {
  const support::Outcome outcome = shell("mkfifo c.history; timeout 20 mrdt replay .");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr("b.history"), testing::Not(HasSubstr("c.history"))));
}

TEST_F(Outputs, ReplaceTheirOwnKindAndKeepModesAndLinks) {
  shell("echo old > page; ln -s page link; ln -s graph dangling; chmod 600 b.history; chmod 750 page");
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(shell("mrdt shrink a.history --save b.history --html link --dot dangling --junit r.xml").status, 1);
    EXPECT_EQ(shell("mrdt replay . --junit r.xml").status, 1);
  }
  EXPECT_NE(read("b.history"), kFailing);
  EXPECT_THAT(read("page"), StartsWith("<!doctype html"));
  EXPECT_THAT(read("graph"), StartsWith("digraph"));
  EXPECT_EQ(shell("stat -c '%a %F' b.history page link dangling").out,
            "600 regular file\n750 regular file\n777 symbolic link\n777 symbolic link\n");
  EXPECT_EQ(shell("umask 027; mrdt expect a.history --save new >/dev/null; stat -c %a new").out, "640\n");
}

TEST_F(Outputs, GoToStreamsInTurn) {
  EXPECT_EQ(shell("mrdt replay a.history --html /dev/null --dot /dev/null").status, 1);
  EXPECT_EQ(shell("mrdt replay a.history --junit /dev/stdout --dot /dev/stdout > log").status, 1);
  EXPECT_THAT(read("log"), testing::ContainsRegex("^a.history.* fails .*</testsuites>\ndigraph"));
  shell("mkfifo pipe; cat pipe > got & mrdt replay a.history --dot pipe; wait");
  EXPECT_THAT(read("got"), StartsWith("digraph"));
}

TEST_F(Outputs, ThatCannotBeWrittenWholeLeaveTheOldFileAndNoOther) {
  folder_.write("page.html", "old");
  const auto before = contents();
  const support::Outcome outcome = shell("ulimit -f 1; mrdt replay a.history --html page.html");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.out, HasSubstr("page.html: cannot save it: File too large"));
  EXPECT_EQ(contents(), before);
}

}  // namespace mrdt::detail::outputs_tests
