// Text, movable lists, trees and documents: the corners of their rules, and `text-order` on letters that repeat.

#include <random>

#include "mrdt/check.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/record.hpp"
#include "support/support.hpp"

namespace mrdt::editing_tests {

using testing::HasSubstr;

std::string lines(std::string steps) {
  std::replace(steps.begin(), steps.end(), ';', '\n');
  return steps + '\n';
}

void expect_answers(const std::string& subject, const std::string& steps) {
  const Report report = detail::replay_text(support::target(subject), lines(steps));
  EXPECT_TRUE(report.holds()) << report.text;
}

TEST(EditingRules, OfText) {
  expect_answers("text",
                 R"(a insert 9 "é😀x"; a erase 1 1; a read -> "éx"; a erase 1 99; a insert 0 ""; a read -> "é")");
  expect_answers("text",
                 "a insert 0 ad; b fork a; a insert 1 b; b insert 1 c; b erase 0 1; a merge b; a read -> \"cbd\"");
}

TEST(EditingRules, OfAMovableList) {
  const std::string start = "a insert 0 1; a insert 1 2; a insert 2 3; b fork a;";
  expect_answers("movable-list", start + "a move 0 9; a move 9 0; a set 9 7; a read -> [2, 3, 1]");
  expect_answers("movable-list", start + "a move 0 2; b set 0 7; a merge b; a read -> [2, 3, 7]");
  expect_answers("movable-list", start + "a erase 0; b move 0 1; a merge b; a read -> [2, 3]");
  expect_answers("movable-list", start + "a move 0 2; b move 0 1; a merge b; a read -> [2, 1, 3]");
}

TEST(EditingRules, OfATree) {
  const std::string start = "a create 1 0; a create 2 1; b fork a;";
  expect_answers("tree", start +
                             "a create 0 1; a create 3 9; a move 1 2; a move 0 1; a move 9 0; a remove 0; a create 2 "
                             "0; a read -> [[1, 0], [2, 1]]");
  expect_answers("tree", start + "a remove 1; a move 2 0; a create 1 0; a create 3 2; a read -> []");
  expect_answers("tree", start + "a remove 2; b move 2 0; a merge b; a read -> [[1, 0], [2, 0]]");
  expect_answers("tree", start + "b move 2 0; a remove 2; a merge b; a read -> [[1, 0]]");
}

TEST(EditingRules, OfADocument) {
  const std::string start = R"(a put ["x","y"] 1; b fork a;)";
  expect_answers("document", start + R"(a put [] 2; a remove []; a remove ["x","y","z"]; a read -> {"x": {"y": 1}})");
  expect_answers("document", start + R"(a remove ["x"]; b put ["x","z"] 2; a merge b; a read -> {"x": {"z": 2}})");
  expect_answers(
      "document",
      start +
          R"(b put ["x","z"] 2; a put ["x"] 3; a merge b; a read -> {"x": 3}; a remove ["x","z"]; a read -> {"x": 3})");
  expect_answers("document", start + R"(a put ["x"] 3; b put ["x","z"] 2; a merge b; a read -> {"x": {"z": 2}})");
}

struct Notebook {
  static constexpr std::array names{"title", "tasks", "outline", "settings"};
  RgaText title;
  MovableList<int> tasks;
  MovableTree outline;
  JsonDocument<int> settings;
};

TEST(EditingTypes, AreFieldsOfARecord) {
  const Report report = check<Record<Notebook>>({.engine = Engine::random, .histories = 300, .steps = 60});
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_NE(report.spec, "");
}

/// A sound text that breaks ties otherwise than RGA: it is RGA from right to left.
struct MirroredText {
  using Signature = text::Signature;
  List<detail::Letter> backwards;

  void apply(const text::Insert& insert, Context at) {
    std::size_t position = backwards.blocks.present() - std::min(insert.position, backwards.blocks.present());
    std::vector<detail::Letter> letters = detail::letters_of(insert.text);
    std::reverse(letters.begin(), letters.end());
    for (const detail::Letter letter : letters) backwards.apply({position++, letter}, at);
  }
  void apply(text::Erase erase, Context at) {
    for (; erase.count > 0 && erase.position < backwards.blocks.present(); --erase.count) {
      backwards.apply(list::Erase{backwards.blocks.present() - 1 - erase.position}, at);
    }
  }
  std::string query(text::Read) const {
    const std::vector<detail::Letter> letters = backwards.query({});
    return detail::text_of_letters({letters.rbegin(), letters.rend()});
  }
  static MirroredText merge(const MirroredText& ours, const MirroredText& theirs) {
    return {List<detail::Letter>::merge({}, ours.backwards, theirs.backwards)};
  }
};

std::string history_of_two_letters(unsigned seed, int steps) {
  std::mt19937 random(seed);
  std::string text = "b0 fork root\nb1 fork root\nb2 fork root\n";
  for (int step = 0; step < steps; ++step) {
    const auto branch = random() % 3;
    const auto kind = random() % 5;
    const std::string position = std::to_string(random() % 3);
    text += 'b' + std::to_string(branch);
    if (kind < 2) text += " insert " + position + (random() % 4 == 0 ? " y\n" : " x\n");
    if (kind == 2) text += " erase " + position + " 1\n";
    if (kind > 2) text += " merge b" + std::to_string((branch + kind - 2) % 3) + '\n';
  }
  return text;
}

TEST(TextOrder, AcceptsAnyTieBreakThoughLettersRepeat) {
  int differ_from_rga = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    const std::string history = history_of_two_letters(seed, 16);
    EXPECT_TRUE((replay<MirroredText, oracle::TextOrder>(history).holds())) << history;
    EXPECT_TRUE((replay<RgaText, oracle::TextOrder>(history).holds())) << history;
    differ_from_rga += static_cast<int>(seed < 40 && !replay<MirroredText, oracle::Text>(history).holds());
  }
  EXPECT_GT(differ_from_rga, 5);
}

/// Only the last merge shows whose letters came first in the one before it.
std::string equal_runs(std::size_t letters) {
  const std::string run(letters, 'x');
  const std::string count = std::to_string(letters);
  return lines("b fork a; a insert 0 " + run + "; b insert 0 " + run + "; c fork a; a merge b; c erase 0 " + count +
               "; a erase 0 " + count + "; a merge c");
}

TEST(TextOrder, TriesOtherGuessesAndGivesUpRatherThanFailASoundText) {
  EXPECT_TRUE((replay<RgaText, oracle::TextOrder>(equal_runs(3)).holds()));
  EXPECT_TRUE((replay<MirroredText, oracle::TextOrder>(equal_runs(3)).holds()));
  const std::array reports{replay<RgaText, oracle::TextOrder>(equal_runs(30)),
                           replay<MirroredText, oracle::TextOrder>(equal_runs(30))};
  EXPECT_THAT((std::array{reports[0].verdict, reports[1].verdict}),
              testing::UnorderedElementsAre(Verdict::holds, Verdict::inconclusive));
  EXPECT_THAT(reports[0].text + reports[1].text, HasSubstr("too many equal letters"));
}

/// Shows the letters sorted once it has merged.
struct SortingText : RgaText {
  bool has_merged = false;

  std::string query(text::Read read) const {
    std::string shown = RgaText::query(read);
    if (has_merged) std::sort(shown.begin(), shown.end());
    return shown;
  }
  static SortingText merge(const RgaText& ours, const RgaText& theirs) { return {RgaText::merge(ours, theirs), true}; }
};

TEST(TextOrder, CatchesWrongLettersAndWrongOrders) {
  const auto objection = [](const std::string& subject, const std::string& steps) {
    return support::failure_of(detail::replay_text(support::target(subject, "text-order"), lines(steps))).message;
  };
  EXPECT_THAT(objection("faulty/range-erase", "a insert 0 xx; b fork a; a insert 1 x; b erase 0 2; a merge b"),
              HasSubstr("it lacks a letter \"x\""));
  EXPECT_THAT(objection("faulty/utf16-positions", "a insert 0 \"😀\"; a insert 1 x"),
              HasSubstr("own edits leave \"😀x\""));
  EXPECT_THAT(support::failure_of(
                  replay<SortingText, oracle::TextOrder>(lines("b fork a; a insert 0 xyx; b insert 0 xx; a merge b")))
                  .message,
              HasSubstr("no one order"));
}

/// Puts the 1,500th insert one place too far to the left.
struct SlippingList : List<std::int64_t> {
  using List::apply;
  void apply(const list::Insert<std::int64_t>& insert, Context at) {
    List::apply({insert.position - (at.time == 1'500 ? 1 : 0), insert.value}, at);
  }
  static SlippingList merge(const List& base, const List& ours, const List& theirs) {
    return {List::merge(base, ours, theirs)};
  }
};

TEST(ListOrder, JudgesALongHistoryWithoutReadingEveryVersion) {
  std::string history;
  for (int step = 0; step < 3'000; ++step) {
    history += "a insert " + std::to_string(step / 2) + ' ' + std::to_string(step) + '\n';
  }
  EXPECT_TRUE((replay<List<std::int64_t>, oracle::ListOrder<std::int64_t>>(history).holds()));
  EXPECT_THAT(support::failure_of(replay<SlippingList, oracle::ListOrder<std::int64_t>>(history)).message,
              HasSubstr("no one order"));
}

TEST(EditingReports, ShowEachKindOfStateAsSuch) {
  const auto explanation = [](const std::string& name) {
    const auto& entry = support::catalogue().entry("faulty/" + name);
    return support::failure_of(
               detail::replay_text(support::catalogue().target(entry), support::read_file(support::repro_of(entry))))
        .explanation;
  };
  EXPECT_THAT(
      explanation("ring-of-moves"),
      HasSubstr(
          "The tree must be 0(2(1)), not 0(). Node 2 is under 0 since step 2. Its move at step 5 would make a cycle"));
  EXPECT_THAT(explanation("range-erase"), HasSubstr("a insert 1 a   \"bac\""));
  EXPECT_THAT(explanation("returning-value"), HasSubstr(R"(Nothing may show at ["x", "y"])"));
  EXPECT_THAT(explanation("doubled-move"), HasSubstr("Each element is shown once"));
}

}  // namespace mrdt::editing_tests
