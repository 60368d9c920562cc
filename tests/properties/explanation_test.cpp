#include "mrdt/check.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/report/story.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

std::string explained(const std::string& subject, const std::string& history, const std::string& spec = "") {
  return support::failure_of(replay_text(support::target(subject, spec), history)).explanation;
}

TEST(Explanation, DrawsTheBranchesAndShowsTheMergeThatWentWrong) {
  EXPECT_EQ(explained("faulty/two-slots", "b fork a\nc fork b\na inc\nc inc\nb merge a\nc merge b\n"),
            R"(  1  +--o     b fork a
  2  |  +--o  c fork b
  3  *  |  |  a inc      [1, 0]
  4  |  |  *  c inc      [1, 0]
  5  +->*  |  b merge a  [1, 0]
> 6     +->*  c merge b  [1, 0]
           |  c read     gave 1, expected 2

After 6 steps, 'read' gave 1, expected 2.
The increments are those at steps 3 and 4.

The state first went wrong at step 6:
  ours    step 4  [1, 0]
  theirs  step 5  [1, 0]
  result  step 6  [1, 0]

)");
}

/// How many merges of long random histories are said to have a wrong virtual base.
int blamed_bases(const std::string& subject) {
  const Target target = support::target(subject);
  int blamed = 0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const HistoryFile file{.history = generate(target.vocabulary(), {.steps = 300, .branches = 4, .size = 100}, seed)};
    for (const Story::Scene& scene : story_of(target, file, length_of(file.history), 300).scenes) {
      blamed += static_cast<int>(scene.base_is_wrong);
    }
  }
  return blamed;
}

TEST(Explanation, BlamesAVirtualBaseOnlyIfItIsWrong) {
  EXPECT_EQ(blamed_bases("queue"), 0);
  EXPECT_GT(blamed_bases("faulty/forgets-dequeues"), 0);
}

/// Its merge forgets the other side's time, which its relation shows at once and its answers only later.
struct Forgetful : LwwRegister<int> {
  static Forgetful merge(const Forgetful& base, const Forgetful& ours, const Forgetful& theirs) {
    return {{LwwRegister::merge(base, ours, theirs).value, ours.time}};
  }
};

struct TalkativeSpec {
  static auto answer(reg::Read read, const oracle::Events& events) {
    return oracle::LwwRegister<int>::answer(read, events);
  }
  static oracle::Reason explain(reg::Read, const Value& given, const oracle::Events& events) {
    return oracle::Reason() << "Not " << given << "\x1b, after " << events.all<reg::Write<int>>() << ".";
  }
};

}  // namespace
}  // namespace mrdt::detail

template <>
struct mrdt::Simulation<mrdt::detail::Forgetful> : Simulation<LwwRegister<int>> {};

namespace mrdt::detail {
namespace {

TEST(Explanation, PointsBeforeTheWrongAnswerAndTakesTheSpecificationsSentence) {
  const std::string text =
      mrdt::replay<Forgetful, TalkativeSpec>("b fork a\nc fork a\nc write 1\nb write 2\na merge b\na merge c\n").text;
  EXPECT_THAT(text, HasSubstr("After 6 steps"));
  EXPECT_THAT(text, HasSubstr("first went wrong at step 5"));
  EXPECT_THAT(text, HasSubstr("Not 1\\x1b, after steps 3 and 4."));
}

TEST(Explanation, DoesNotBlameOneOfTwoVersionsThatDisagree) {
  EXPECT_THAT(explained("faulty/clock-tie", "b fork a\na write 1\nb write 2\na merge b\n", "none"),
              HasSubstr("The versions first disagree at step"));
}

TEST(Explanation, EveryWrongAnswerOfTheZooHasItsSentenceAndItsStep) {
  const std::map<std::string, std::string> sentences{
      {"union-of-sides", "The element 1 must not be in the set. Each add (step 1) is seen by some remove (step 3)."},
      {"skips-disable", "is seen by no enable."},
      {"early-collection", "The latest event is the remove at step"},
      {"no-early-tombstone", "The remove at step 1 is final."},
      {"returns-newest", "The enqueue at step 1 is the earliest that no dequeue took."},
      {"drops-loser", "is the latest that no clear sees."},
      {"reparented-list", "No erase took the insert at step 2, and it belongs at position 0"},
      {"shallow-merge", "must be in the set. The adds are those at step"},
  };
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (!entry.fault) continue;
    const std::string name = entry.subject.name.substr(entry.subject.name.find('/') + 1);
    const Failure failure = support::failure_of(
        replay_text(support::catalogue().target(entry), support::read_file(support::repro_of(entry))));
    EXPECT_THAT('\n' + failure.explanation, HasSubstr("\n> ")) << name;
    if (failure.expected && failure.property == Property::spec) {
      EXPECT_THAT(failure.explanation, testing::ContainsRegex("\nAfter [^\n]*\n[A-Z][^\n]*\\.\n")) << name;
    }
    if (sentences.contains(name)) {
      EXPECT_THAT(failure.explanation, HasSubstr(sentences.at(name)));
    }
  }
}

}  // namespace
}  // namespace mrdt::detail
