// Adapters that listen on a socket, and the reproductions that the packages turn into tests.

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::connected {

using testing::HasSubstr;

std::string living(const std::string& arguments) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/replicas/living.py") + ' ' + arguments;
}

Value checked_over_socket(const std::string& adapter) {
  const support::TemporaryFolder folder;
  const std::string socket = shell_word(folder.path("socket"));
  return support::json(support::shell("python3 " + shell_word(SOURCE_DIR "/tests/adapter/listening.py") + ' ' + socket +
                                      ' ' + shell_word(adapter) + ' ' + shell_word(BIN_DIR "/mrdt") +
                                      " check --json --connect " + socket +
                                      " --name 'my set' --engine random --histories 60 --steps 12 2>/dev/null")
                           .out);
}

TEST(Connect, ASoundAdapterHoldsUnderItsName) {
  EXPECT_THAT(support::member(checked_over_socket(living("Everything")), "summary").json(),
              testing::AllOf(HasSubstr("my set holds"), HasSubstr("60 random histories")));
}

TEST(Connect, AClosedConnectionIsACrash) {
  // This adapter declares no forks, and yet dies if one replica uses the state of another.
  const Value report = checked_over_socket(living(shell_word(R"({"base": true})")));
  EXPECT_THAT(support::member(report, "failure.message").json(), HasSubstr("closed its connection"));
  EXPECT_TRUE(support::member(report, "summary").is_null());
}

TEST(Connect, TheSocketIsRemovedAndTheCommandEndsOnceItsParentIsKilled) {
  const support::TemporaryFolder folder;
  std::filesystem::create_directory(folder.path("own"));
  const std::string socket = shell_word(folder.path("own/socket"));
  const std::string started = shell_word(folder.path("started"));
  const std::string script = "python3 " + shell_word(SOURCE_DIR "/tests/adapter/listening.py") + ' ' + socket + ' ' +
                             shell_word("sh -c " + shell_word("touch " + started + "; exec " + living("Everything"))) +
                             ' ' + shell_word(BIN_DIR "/mrdt") + " check --time 100 --remove-socket --connect " +
                             socket + " >/dev/null 2>&1 & until [ -e " + started +
                             " ]; do sleep 0.05; done; kill -KILL $!; for try in $(seq 200); do [ -e " +
                             shell_word(folder.path("own")) + " ] || exit 0; sleep 0.05; done; exit 1";
  // The socket goes only when the command has ended.
  EXPECT_EQ(support::shell("bash -c " + shell_word(script)).status, 0);
}

TEST(Summary, NamesTheArgumentsThatItsBoundIsFor) {
  const auto summary_of = [](const std::string& subject) {
    const support::Outcome outcome =
        support::run({"check", subject, "--engine", "closure", "--updates", "2", "--json"});
    return support::member(support::json(outcome.out), "summary").json();
  };
  EXPECT_THAT(summary_of("or-set"),
              HasSubstr("The bound on updates is for these arguments only: add {1}, remove {1}."));
  EXPECT_THAT(summary_of("counter"), testing::AllOf(HasSubstr("up to 2 updates"), testing::Not(HasSubstr("only"))));
}

TEST(Connect, WrongUseIsNamed) {
  const support::TemporaryFolder folder;
  for (const auto& [arguments, cause] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"check", "--connect", folder.path("none")}, "cannot connect to the adapter"},
           {{"check", "--connect", std::string(200, 'x')}, "1 to 107 bytes"},
           {{"check", "--connect", "s", "--exec", "true"}, "not both"},
           {{"check", "counter", "--connect", "s"}, "--connect stands in place of a subject"},
           {{"check", "counter", "--remove-socket"}, "needs --connect"},
           {{"check", "--connect", folder.write("file", "mine"), "--remove-socket"}, "removes only a socket"},
           {{"check", "counter", "--name", "mine"}, "needs --exec or --connect"}}) {
    const support::Outcome outcome = support::run(arguments);
    EXPECT_EQ(outcome.status, 2) << cause;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

Value reproduction_on(const std::string& adapter, const std::string& history, const std::string& spec) {
  const support::TemporaryFolder folder;
  const std::string file = folder.write("h.history", history);
  return support::member(support::json(support::run({"replay", file, "--json", "--exec", adapter, "--spec", spec}).out),
                         "reproduction");
}

TEST(Reproduction, ListsTheRequestsAndTheRightAnswer) {
  EXPECT_EQ(reproduction_on(living("Everything later"), "a reload\na add 1", "g-set"), support::json(R"({
    "requests": [{"do": "init", "id": 0, "protocol": 1},
                 {"do": "upkeep", "id": 1, "from": 0, "op": ["reload"], "replica": 0},
                 {"do": "apply", "id": 2, "from": 1, "op": ["add", 1], "time": 1, "replica": 0},
                 {"do": "query", "from": 2, "op": ["read"]}],
    "assertion": {"request": 3, "member": "value", "unordered": true, "equals": [1]}})"));
}

TEST(Reproduction, IsNotMadeUnlessItIsPrinted) {
  const auto requests_sent = [](std::vector<std::string> arguments) {
    const support::TemporaryFolder folder;
    const std::string adapter = "tee -a " + shell_word(folder.path("log")) + " | " + living("Everything later");
    arguments.insert(arguments.end(),
                     {folder.write("h.history", "a reload\na add 1"), "--exec", adapter, "--spec", "g-set"});
    EXPECT_EQ(support::run(arguments).status, 1);
    const std::string log = support::read_file(folder.path("log"));
    return std::count(log.begin(), log.end(), '\n');
  };
  EXPECT_LT(requests_sent({"replay"}), requests_sent({"replay", "--json"}));
}

TEST(Reproduction, ComparesTwoRepliesWhereThereIsNoRightAnswer) {
  EXPECT_EQ(support::member(reproduction_on(living("Everything compact"), "a add 1\na compact", "none"), "assertion"),
            support::json(R"({"request": 4, "member": "value", "unordered": true, "same_as": 2})"));
  // The second reply is that of a second run, without the upkeep.
  EXPECT_EQ(support::member(reproduction_on(living("Everything later"), "a reload\na add 1", "none"), "assertion"),
            support::json(R"({"request": 3, "member": "value", "unordered": true, "same_as": 6})"));
}

}  // namespace mrdt::detail::connected
