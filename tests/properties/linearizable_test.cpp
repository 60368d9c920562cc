#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

Report linearized(const std::string& subject) {
  return check(support::target(subject, "none"), {.histories = 300, .steps = 24, .values = 1, .linearizable = true});
}

Report replayed(const std::string& subject, const std::string& steps) {
  return replay_text(support::target(subject, "none"), "linearizable: true\n" + steps);
}

TEST(Linearizable, CatchesAFaultThatConverges) {
  const Target target = support::target("faulty/max-of-sides", "none");
  EXPECT_TRUE(check(target, {.histories = 300}).holds());
  const Failure failure = support::failure_of(linearized("faulty/max-of-sides"));
  EXPECT_EQ(failure.property, Property::linearizable);
  EXPECT_EQ(support::steps_of(failure.history), "b fork a; a inc; b inc; a merge b; a read");
  EXPECT_EQ(support::failure_of(replay_text(target, failure.history)).property, Property::linearizable);
}

TEST(Linearizable, HoldsOfTheTypesThatItSuits) {
  for (const char* subject : {"pn-counter", "dw-flag", "or-set", "log", "counter-map"}) {
    const Report report = linearized(subject);
    EXPECT_TRUE(report.holds()) << report.text;
  }
}

TEST(Linearizable, DoesNotSuitSomeSoundTypes) {
  for (const char* subject : {"queue", "mv-register", "list"}) {
    EXPECT_EQ(
        support::failure_of(check(support::target(subject), {.engine = Engine::random, .linearizable = true})).property,
        Property::linearizable);
  }
}

// Each remove must come before the other side's add, and so one of them before the add that it has seen.
constexpr auto kCrossedRemoves = "b fork a\na add 1\nb add 2\na remove 2\nb remove 1\n";

TEST(Linearizable, ReordersEventsThatCommute) {
  EXPECT_TRUE(replayed("or-set", kCrossedRemoves + std::string("a merge b\n")).holds());
}

TEST(Linearizable, KeepsTheOrderOfThoseThatDoNot) {
  const Report report = replayed("faulty/union-of-sides", "a add 1\nb fork a\na remove 1\nb add 2\na merge b\n");
  EXPECT_EQ(support::failure_of(report).property, Property::linearizable);
}

TEST(Linearizable, SaysWhenItGaveUp) {
  std::string steps = "b fork a\n";
  for (int i = 0; i < 10; ++i) steps += "a inc\nb inc\n";
  const Report report = replayed("faulty/max-of-sides", steps + "a merge b\n");
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_THAT(report.text, HasSubstr("gave up on a version with more than 7 events"));

  Certificate certificate = *linearized("counter").certificate;
  certificate.models.back().evidence.exhaustive.gave_up = 1;
  EXPECT_EQ(certificate.verdict(Model::criss_cross), Verdict::inconclusive);
}

TEST(Linearizable, ACertificateCountsWhereItGaveUp) {
  const support::Outcome outcome =
      support::run({"check", "or-set", "--linearizable", "--engine", "random", "--histories", "500"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("In [0-9]+ histories, linearizable gave up"));
}

}  // namespace
}  // namespace mrdt::detail
