// Adapters that declare how their replicas live. Each one crashes on any request that the protocol rules out.

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::living_adapters {

using testing::HasSubstr;
using testing::Not;

std::string living(const std::string& arguments) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/replicas/living.py") + ' ' + arguments;
}

support::Outcome checked(const std::string& command, std::vector<std::string> options = {}) {
  options.insert(options.begin(),
                 {"check", "--exec", command, "--engine", "random", "--histories", "200", "--steps", "16"});
  return support::run(options);
}

/// The steps of the failure, once they have failed again on replay.
std::string failing_steps(const std::string& command, std::vector<std::string> options = {}) {
  const support::TemporaryFolder folder;
  options.insert(options.end(), {"--save", folder.path("h.history")});
  const support::Outcome outcome = checked(command, options);
  EXPECT_EQ(outcome.status, 1) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, Not(HasSubstr("crashes")));
  EXPECT_EQ(support::run({"replay", folder.path("h.history"), "--exec", command}).status, 1) << outcome.out;
  return support::steps_of(support::read_file(folder.path("h.history")));
}

TEST(LivingAdapter, HoldsAndMeetsEveryDeclaredSituation) {
  for (const std::string spec : {"g-set", "none"}) {
    const support::Outcome outcome = checked(living("Everything"), {"--spec", spec});
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    for (const std::string row : {"several ways to sync", "a sync via delta", "the upkeep compact",
                                  "updates received out of order", "an update received again"}) {
      EXPECT_THAT(outcome.out, testing::ContainsRegex("with " + row + " +[1-9]"));
    }
  }
  EXPECT_EQ(support::run({"check", "--exec", living("Everything"), "--engine", "exhaustive", "--steps", "5",
                          "--branches", "2", "--spec", "g-set", "--values", "1"})
                .status,
            0);
}

TEST(LivingAdapter, AFailureKeepsOnlyTheStepThatIsAtFault) {
  EXPECT_EQ(failing_steps(living("Everything compact")), "a add 1; a read; a compact; a read");
  EXPECT_EQ(failing_steps(living("Everything later")), "a reload; a add 1; a read");
  EXPECT_EQ(failing_steps(living("Everything again")), "a add 1; a read; a receive 1; a read");
  EXPECT_THAT(failing_steps(living("Everything refuses")), HasSubstr("a reload; a add 1"));
  const std::string early = failing_steps(living("Everything early"), {"--spec", "g-set"});
  EXPECT_THAT(early, testing::AllOf(HasSubstr("receive 2"), Not(HasSubstr("via")), Not(HasSubstr("reload"))));
}

TEST(LivingAdapter, AWrongCursorIsFoundByDefault) {
  const support::Outcome outcome =
      support::run({"check", "--exec", living("Everything delta"), "--spec", "g-set", "--histories", "2000", "--json"});
  const Value failure = support::member(support::json(outcome.out), "failure");
  EXPECT_EQ(support::member(failure, "length"), Value::of(7));
  EXPECT_THAT(support::member(failure, "history").json(),
              testing::AllOf(HasSubstr("via delta"), Not(HasSubstr("reload")), Not(HasSubstr("compact"))));
}

TEST(LivingAdapter, ItsCertificateCountsTheShortRounds) {
  const Value report = support::json(
      support::run({"check", "--exec", living("Everything"), "--histories", "100", "--steps", "3", "--json"}).out);
  EXPECT_EQ(support::member(report, "certificate.models.criss-cross.random.histories"), Value::of(100));
  EXPECT_EQ(support::member(report, "certificate.models.criss-cross.random.rounds"), Value::of(62));
  EXPECT_THAT(support::member(report, "text").json(), HasSubstr("62 of them were short"));
}

TEST(LivingAdapter, IsComparedOnlyOnceItHasSettled) {
  const support::Outcome sound = checked(living("Settles"));
  EXPECT_EQ(sound.status, 0) << sound.out;
  EXPECT_THAT(sound.out, testing::ContainsRegex("with replicas that settle +[1-9]"));
  EXPECT_THAT(checked(living("Settles restless")).out, HasSubstr("do not settle"));
  EXPECT_THAT(checked(living("Settles stubborn")).out, HasSubstr("even after they sync back and forth"));
  EXPECT_THAT(failing_steps(living("Settles stubborn")), HasSubstr("a merge b; b merge a"));
}

TEST(LivingAdapter, SettlingDoesNotHideWhatUpkeepLoses) {
  const support::TemporaryFolder folder;
  const std::string file = folder.write("h.history", "b fork a\na add 1\na add 2\nb receive 2\nb reload\nb receive 1");
  EXPECT_EQ(support::run({"replay", file, "--exec", living("Settles")}).status, 0);
  EXPECT_THAT(support::run({"replay", file, "--exec", living("Settles pending")}).out, HasSubstr("without its upkeep"));
}

TEST(LivingAdapter, GetsNoRequestOnAStateThatItRefusedToMake) {
  const support::TemporaryFolder folder;
  const support::Outcome outcome = checked(living("Everything once " + shell_word(folder.path("breach"))));
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_FALSE(std::filesystem::exists(folder.path("breach")));
}

TEST(LivingAdapter, ItsReportsSpeakOfNoBaseOrModel) {
  const support::TemporaryFolder folder;
  for (const std::string arguments : {"Everything", "Everything early"}) {
    const std::string text = checked(living(arguments), {"--html", folder.path("page.html")}).out;
    EXPECT_THAT(text, HasSubstr("replicas"));
    EXPECT_THAT(text, Not(testing::ContainsRegex("base|nested|criss-cross|fast-forward|branches")));
  }
  EXPECT_THAT(support::read_file(folder.path("page.html")),
              testing::AllOf(HasSubstr("with a gap"), Not(HasSubstr("a base has"))));
}

TEST(LivingAdapter, ASearchThatMissesADeclaredStepIsInconclusive) {
  const support::Outcome outcome = support::run(
      {"check", "--exec", living("Everything"), "--engine", "exhaustive", "--steps", "4", "--branches", "2"});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.out, HasSubstr("never met updates received out of order"));
}

TEST(LivingAdapter, BadDeclarationsAreNamed) {
  for (const auto& [declared, cause] :
       std::vector<std::pair<std::string, std::string>>{{R"({"forks": 1})", "'forks' must be true or false"},
                                                        {R"({"syncs": "delta"})", "'syncs' must be an array of names"},
                                                        {R"({"syncs": ["a", "A"]})", "'syncs' has the name 'A' twice"},
                                                        {R"({"upkeep": ["save it"]})", "not one plain word"},
                                                        {R"({"upkeep": ["add"]})", "the declared step 'add'"}}) {
    const support::Outcome outcome = checked(living(shell_word(declared)));
    EXPECT_EQ(outcome.status, 2) << declared;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
  EXPECT_THAT(checked(living("Everything"), {"--fast-forward"}).err, HasSubstr("declares forks"));
}

TEST(GitStore, FindsItsOwnBasesAndSkipsTheDriverForEqualFiles) {
  const std::string store = "python3 " + shell_word(SOURCE_DIR "/examples/adapters/git_store.py");
  const support::Outcome sound = support::run(
      {"check", "--exec", store, "--spec", "counter", "--engine", "random", "--histories", "25", "--steps", "14"});
  EXPECT_EQ(sound.status, 0) << sound.out << sound.err;
  const support::TemporaryFolder folder;
  const std::string crossing = folder.write(
      "h.history",
      "spec: counter\nb fork a\na inc\nb inc\nc fork a\na merge b\nb merge c\na inc\nb inc\na merge b\na read -> 4");
  EXPECT_EQ(support::run({"replay", crossing, "--exec", store}).status, 0);
  EXPECT_EQ(support::run({"shrink", crossing, "--exec", store + " --unstamped", "--json"}).status, 1);
}

}  // namespace mrdt::detail::living_adapters
