#include <csignal>

#include "mrdt/detail/adapter.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/executor.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using support::Outcome;
using testing::HasSubstr;

std::string misbehaving(const std::string& mode) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/adapter/misbehaving.py") + ' ' + mode;
}

std::string served(const std::string& subject) { return shell_word(BIN_DIR "/serve") + ' ' + subject; }

Outcome checked(const std::string& command, std::vector<std::string> options = {"--spec", "counter"}) {
  options.insert(options.begin(), {"check", "--exec", command, "--engine", "random", "--histories", "60", "--steps",
                                   "24", "--call-timeout", "3"});
  return support::run(options);
}

Value result(const Outcome& outcome, const std::string& path) {
  return support::member(support::json(outcome.out), path);
}

TEST(Adapter, MeetsEverySpecificationAsItsSubjectDoes) {
  for (const auto& known : support::catalogue().specs) {
    const Specification& spec = *known;
    if (!support::catalogue().reference_of(spec).is_reference()) continue;  // only the zoo uses this one
    const Outcome outcome =
        support::run({"check", "--exec", served(support::catalogue().reference_of(spec).subject.name), "--spec",
                      spec.name, "--histories", "40", "--steps", "4", "--values", "1", "--shard", "1/2"});
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }
}

TEST(Adapter, BothEnginesFindWhatTheyDoInProcessOnAnyNumberOfJobs) {
  // A default bound would depend on the adapter's speed.
  for (const std::vector<std::string>& options :
       {std::vector<std::string>{"check", "--json", "--spec", "queue", "--engine", "exhaustive", "--steps", "5"},
        {"check", "--json", "--spec", "queue", "--engine", "random", "--steps", "12", "--histories", "300"}}) {
    const auto failure = [&](std::vector<std::string> more) {
      more.insert(more.begin(), options.begin(), options.end());
      return support::steps_of(*result(support::run(more), "failure.history").get_if<std::string>());
    };
    const std::string expected = failure({"peepul/queue"});
    EXPECT_EQ(failure({"--exec", served("peepul/queue")}), expected);
    EXPECT_EQ(failure({"--exec", served("peepul/queue"), "--jobs", "3"}), expected);
  }
}

TEST(Adapter, WithoutASpecificationItHasTheOperationsThatItLists) {
  EXPECT_EQ(checked(misbehaving("sound"), {}).status, 0);
  // What `take` answers decides which request is next.
  EXPECT_EQ(checked(misbehaving("takes"), {}).status, 0);

  const support::TemporaryFolder folder;
  const Outcome found = checked(misbehaving("favours-ours"), {"--save", folder.path("found.history")});
  EXPECT_THAT(found.out, HasSubstr("fails convergence"));
  EXPECT_THAT(found.out, HasSubstr("<2>"));
  EXPECT_THAT(found.out, HasSubstr("found.history --exec 'python3 "));
  EXPECT_EQ(support::run({"replay", folder.path("found.history"), "--exec", misbehaving("favours-ours")}).status, 1);
  EXPECT_EQ(support::run({"shrink", folder.path("found.history"), "--exec", misbehaving("favours-ours")}).status, 1);
  EXPECT_EQ(support::run({"replay", folder.path("found.history")}).status, 2)
      << "a file must never run its subject line";

  const auto replayed = [&](const std::string& text) {
    return support::run({"replay", folder.write("h.history", text), "--exec", misbehaving("sound")});
  };
  EXPECT_EQ(replayed("a NOTE \"two words\" 1.50\na inc\na read -> 1\n").status, 0);
  EXPECT_THAT(replayed("a inc 2\n").err, HasSubstr("h.history:1: the subject does not list 'inc 2'"));
}

class AdapterCrash : public testing::TestWithParam<std::pair<const char*, const char*>> {};

TEST_P(AdapterCrash, IsAFailureThatIsShrunk) {
  const Outcome outcome = checked(misbehaving(GetParam().first), {"--spec", "counter", "--json"});
  ASSERT_EQ(outcome.status, 1) << outcome.out;
  EXPECT_EQ(result(outcome, "failure.property"), Value::of("crash"));
  EXPECT_EQ(result(outcome, "failure.length"), Value::of(4));
  EXPECT_THAT(result(outcome, "failure.message").json(), HasSubstr(GetParam().second));
  EXPECT_THAT(result(outcome, "text").json(), HasSubstr("| about to fail"));
  EXPECT_THAT(result(outcome, "text").json(),
              HasSubstr(GetParam().first == std::string("hang") ? " hangs (" : " crashes ("));
}

INSTANTIATE_TEST_SUITE_P(Kinds, AdapterCrash,
                         testing::Values(std::pair("error", "no merge"), std::pair("exit", "exited with status 3"),
                                         std::pair("lazy-exit", "exited with status 3"),
                                         std::pair("hang", "did not answer within 3 s")));

TEST(Adapter, AnErrorMayBringItsStackOrSayThatItIsAHang) {
  EXPECT_THAT(checked(misbehaving("stack")).out,
              testing::AllOf(HasSubstr("an empty error"), HasSubstr("Its stack:\n  | at merge (m.js:7)")));
  EXPECT_THAT(checked(misbehaving("hung")).out, testing::AllOf(HasSubstr(" hangs ("), HasSubstr("the subject spun")));
}

TEST(Adapter, AFailureKeepsItsReproductionAfterTheTimeIsUp) {
  const Outcome outcome =
      support::run({"check", "--exec", misbehaving("slow"), "--spec", "counter", "--time", "6", "--json"});
  ASSERT_EQ(outcome.status, 1) << outcome.out;
  EXPECT_FALSE(result(outcome, "reproduction").is_null());
  EXPECT_EQ(result(outcome, "unrepeatable"), Value::of(false));
}

TEST(Adapter, AListedUpdateThatNeverRanIsNamedAndCountsByItsVerb) {
  const auto refusing = [](const std::string& mode) {
    return support::run({"check", "--exec", misbehaving(mode), "--engine", "exhaustive", "--steps", "4"});
  };
  const Outcome some = refusing("refuses-one-note");
  EXPECT_EQ(some.status, 0);
  EXPECT_THAT(some.out, HasSubstr("Within this bound, 'Note 2' never ran."));
  EXPECT_THAT(refusing("refuses-notes").out, HasSubstr("is inconclusive: 'Note' never ran"));
}

TEST(Adapter, WhatDoesNotSpeakTheProtocolIsToldTheCure) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"no-such-adapter", "was not found"},
      {"/dev/null", "make it executable"},
      {"echo broken >&2", "before it answered 'init'"},
      {R"(echo '{"error": "protocol 2 only"}'; cat >/dev/null)", "refused 'init': protocol 2 only"},
      {"echo \"{'a': 1}\"; cat >/dev/null", "not JSON: write each reply with a JSON library"},
      {misbehaving("debug"), "'merging' to its standard output, which carries only JSON replies"},
      {misbehaving("debug-json"), "more lines than it got requests"},
      {misbehaving("early-json"), "more lines than it got requests"},
      {misbehaving("array"), "a reply is a JSON object"},
      {misbehaving("endless"), "a line that does not end"},
      {misbehaving("unflushed"), "once its input was closed: flush"},
  };
  for (const auto& [command, cure] : cases) {
    const Outcome outcome = checked(command);
    EXPECT_EQ(outcome.status, 2) << command << outcome.out;
    EXPECT_THAT(outcome.err, HasSubstr(cure));
  }
  EXPECT_THAT(checked(misbehaving("no-list"), {}).err, HasSubstr("--spec NAME"));
  EXPECT_THAT(checked(misbehaving("bad-list"), {}).err, HasSubstr("lists 5: an operation is an array"));
  EXPECT_THAT(checked("cat", {"counter"}).err, HasSubstr("in place of a subject"));
}

std::string sharing(const std::string& mode) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/adapter/sharing.py") + ' ' + mode;
}

TEST(Adapter, OneThatKeepsToOneHistoryAtATimeIsCheckedThatWay) {
  const Outcome outcome = checked(sharing("by-time"), {"--spec", "g-set"});
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_THAT(outcome.out, HasSubstr("but not when they ran one at a time"));
  EXPECT_THAT(checked(sharing("sound"), {"--spec", "g-set"}).out,
              testing::AllOf(HasSubstr(" holds"), testing::Not(HasSubstr("Note:"))));
}

TEST(Adapter, ASearchAsksOnlySomeRememberedQueriesAgain) {
  const auto replies_to_nine_reads = [](mrdt::detail::Purpose purpose) {
    mrdt::detail::Adapter adapter({sharing("sound"), std::chrono::seconds(10)});
    const mrdt::detail::Target target = adapter.for_files(support::target("g-set").spec);
    mrdt::detail::Executor executor(target, purpose);
    executor.init(0);
    const std::uint64_t before = adapter.replies();
    for (int read = 0; read < 9; ++read) executor.query(0, *bare_queries(target.vocabulary()).front());
    return adapter.replies() - before;
  };
  EXPECT_EQ(replies_to_nine_reads(mrdt::detail::Purpose::plain), 9U);
  EXPECT_EQ(replies_to_nine_reads(mrdt::detail::Purpose::searching), 3U);
}

TEST(Adapter, TellsATestRunnerWhatToShow) {
  const Outcome outcome = checked(misbehaving("favours-ours"), {"--json", "--name", "../my list"});
  EXPECT_EQ(result(outcome, "for_tests.verdict"), Value::of("fails"));
  EXPECT_THAT(result(outcome, "for_tests.text").json(),
              testing::AllOf(HasSubstr("fails convergence"), testing::Not(HasSubstr("Certificate"))));
  EXPECT_THAT(result(outcome, "for_tests.file_name").json(), testing::MatchesRegex("\"my-list-[0-9a-f]{8}\""));
}

TEST(Adapter, OneThatCannotBeTrustedIsNamed) {
  for (const auto& [mode, name] : {std::pair("mutates", "changes its inputs"), {"random", "nondeterministic"}}) {
    const Outcome outcome = checked(misbehaving(mode));
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.out, HasSubstr(name));
    EXPECT_EQ(result(checked(misbehaving(mode), {"--spec", "counter", "--json"}), "unrepeatable"), Value::of(true));
  }
  const Outcome replayed =
      support::run({"replay", SOURCE_DIR "/corpus/counter/equal-sides.history", "--exec", misbehaving("mutates")});
  EXPECT_THAT(replayed.out, HasSubstr("changes its inputs"));
}

class AdapterEnding : public testing::TestWithParam<const char*> {};

TEST_P(AdapterEnding, LeavesNoProcess) {
  const support::TemporaryFolder folder;
  const std::string pids = shell_word(folder.path("pids"));
  // Job control keeps SIGINT from being ignored in the background. A process that is only waiting to be reaped is gone.
  const std::string script = "set -m; " + shell_word(BIN_DIR "/mrdt") + " check --spec counter --time 100 --exec " +
                             shell_word(misbehaving("spawns " + pids)) + " >/dev/null & until [ -s " + pids +
                             " ]; do sleep 0.1; done; sleep 1; kill -" + GetParam() +
                             " $!; wait; for try in $(seq 100); do alive=; for pid in $(cat " + pids +
                             "); do grep -qs '^State:.[^Z]' /proc/$pid/status && alive=$pid; done; [ $alive ] || exit "
                             "0; sleep 0.1; done; exit 1";
  EXPECT_EQ(support::shell("bash -c " + shell_word(script)).status, 0);
}

INSTANTIATE_TEST_SUITE_P(Signals, AdapterEnding, testing::Values("INT", "KILL"));

}  // namespace
}  // namespace mrdt::detail
