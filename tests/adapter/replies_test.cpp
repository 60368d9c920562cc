// Whatever an adapter replies is compared in full, or named in the report.

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail::replies {

using support::Outcome;
using testing::HasSubstr;
using testing::Not;

std::string subtle(const std::string& name) {
  return "python3 " + shell_word(SOURCE_DIR "/tests/adapter/subtle.py") + ' ' + name;
}

Outcome searched(const std::string& name, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {"check", "--exec", subtle(name), "--engine", "exhaustive", "--steps",
                                   name.starts_with("LateValue") ? "5" : "4"});
  return support::run(options);
}

TEST(Replies, AreComparedInFull) {
  const support::TemporaryFolder folder;
  for (const std::string name : {"WideIntegers", "RepeatedKeys", "LateValue"}) {
    const Outcome sound = searched(name);
    EXPECT_EQ(sound.status, 0) << sound.out << sound.err;
    EXPECT_THAT(sound.out, Not(HasSubstr("Note:")));
    EXPECT_EQ(searched(name + " faulty", {"--save", folder.path("h.history")}).status, 1) << name;
    EXPECT_EQ(support::run({"replay", folder.path("h.history"), "--exec", subtle(name + " faulty")}).status, 1) << name;
  }
  EXPECT_THAT(searched("LateValue", {"--shard", "1/2"}).err,
              HasSubstr(R"('take' gives a "value" only in some states)"));
}

TEST(Replies, WithTheAnswerUnderAnotherNameAreRefused) {
  const Outcome outcome = searched("OneWrongMember faulty");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr(R"(replies to 'get' have the member 'vaule' and never a "value")"));
}

TEST(Replies, HaveWhatIsIgnoredNamed) {
  const Outcome chatty = searched("Chatty");
  EXPECT_EQ(chatty.status, 0);
  EXPECT_THAT(chatty.out, HasSubstr("Note: The adapter's replies have the unknown member 'took'"));
  EXPECT_THAT(chatty.out, HasSubstr(R"(Note: The adapter lists "keys" as "unordered", which is ignored)"));

  const Outcome counter = searched("Counter", {"--spec", "counter"});
  EXPECT_EQ(counter.status, 0);
  EXPECT_THAT(counter.out, HasSubstr(R"(not those that the adapter lists: ["inc"], ["reset"], ["read"])"));
  EXPECT_THAT(counter.out, HasSubstr("'inc' returns a value, which is not checked"));
}

TEST(Replies, AreReportedInTheAdaptersOwnTerms) {
  const Outcome outcome = searched("Register faulty");
  EXPECT_THAT(outcome.out, HasSubstr("a setCell 1"));
  EXPECT_THAT(outcome.out, HasSubstr(R"(add "show")"));
  const std::string advice = "search again with fast-forward on";
  EXPECT_THAT(searched("Counter faulty", {"--spec", "counter"}).out, Not(HasSubstr(advice)));
  EXPECT_THAT(searched("StaleBase", {"--spec", "counter"}).out, HasSubstr(advice));
}

TEST(Replies, ThatNeverComeAreShownWhenTheTimeRunsOut) {
  const Outcome outcome = support::run({"check", "--exec", subtle("Hangs"), "--time", "1", "--call-timeout", "2"});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.out, HasSubstr("In the history below, the subject did not answer within 2 s"));
}

}  // namespace mrdt::detail::replies
