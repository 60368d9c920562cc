#include "mrdt/detail/encoding.hpp"

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "round_trips.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_literals;

std::string decoded(const std::string& bytes, const Vocabulary& vocabulary = every_kind_of_argument()) {
  return support::steps_of(history_text({.history = decode_history(bytes, vocabulary)}));
}

History history_of(const std::string& text, const Vocabulary& vocabulary = every_kind_of_argument()) {
  return parse_history(decode("test", text), vocabulary).history;
}

rc::Gen<std::string> any_bytes() {
  return rc::gen::container<std::string>(rc::gen::cast<char>(rc::gen::resize(100, rc::gen::inRange(0, 256))));
}

// Users' corpora hold these bytes. None of these lines may ever change.
TEST(Encoding, Format1KeepsItsMeaning) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "b fork a"},
      {"\x00\x20\x44\x0C"s, "a add 1; a add 2; a remove 3; a dequeue"},
      {"\xC1\x01\x84\xD0\xD4", "b fork a; b add 1; a merge b; a read; a contains 1"},
      {"\x01\x02\x89", "b fork a; b add 1; c fork a; c add 1; b merge c"},
      {"\xC1\xC1\x01\x80", "b fork a; c fork a; c add 1"},
      {"\x00\xF2\x80\xF7"s, "b fork a; b add 1; a merge b"},
      {"\x00\xFC"s, "a remove 1"},
      {"\x1C", "a add 1"},
      {"\x00\xE1\xFF\x00\xE2\x34\x12\x00\xE0"s, "a add -1; a add 4660; a add 0"},
      {"\x10\x30\x10\xE2hi\x10\xE1\xE9", "a append x; a append y; a append hi; a append \"é\""},
      {"\x10\xF1ghijklmnopqrstuv\xE1w", "a append ghijklmnopqrstuvw"},
      {"\x14\xE1\x05\xE2\x01\x01\xE1\x03\xE8\x00\x00\x00\x00\x00\x00\xE0\x3F"s, "a tune 2 1 true 0.5"},
      {"\x38\xD8\xE1y", "a set x add 2; a get y read"},
  };
  for (const auto& [bytes, steps] : cases) EXPECT_EQ(decoded(bytes), steps);
}

TEST(Encoding, AnyBytesGiveAValidHistoryThatEncodesBack) {
  support::for_all(1500, [] { RC_ASSERT(fault_in_reading_bytes(*any_bytes(), every_kind_of_argument()).empty()); });
}

TEST(Encoding, GeneratedHistoriesOfEverySubjectEncodeBack) {
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    const Vocabulary& vocabulary = *entry.subject.vocabulary;
    for (std::uint64_t seed = 0; !entry.fault && seed < 40; ++seed) {
      const History history = generate(vocabulary, {.steps = 100, .branches = 20}, seed);
      EXPECT_EQ(history_text({.history = decode_history(encode_history(history, vocabulary), vocabulary)}),
                history_text({.history = history}));
    }
  }
}

TEST(Encoding, ArgumentsReachTheEndsOfTheirRanges) {
  const std::string text =
      "a add -9223372036854775808\na add 9223372036854775807\na tune -3 0 false -1e+300\n"
      "a tune 100000 255 true 5e-324\na append \"\\u0000\U0001F333" +
      std::string(500, 'x') + "\"\n";
  const History history = history_of(text);
  EXPECT_EQ(decoded(encode_history(history, every_kind_of_argument())),
            support::steps_of(history_text({.history = history})));
}

TEST(Encoding, OneChangedByteChangesFewCalls) {
  const auto calls = [](const std::string& bytes) {
    std::vector<std::string> texts;
    for (const Step& step : decode_history(bytes, every_kind_of_argument())) {
      if (step.call != nullptr) texts.push_back(call_text(*step.call));
    }
    std::sort(texts.begin(), texts.end());
    return texts;
  };
  std::vector<std::size_t> changes;
  support::for_all(500, [&] {
    const auto before =
        *rc::gen::container<std::string>(200, rc::gen::cast<char>(rc::gen::resize(100, rc::gen::inRange(0, 256))));
    std::string after = before;
    char& changed = after[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, 200))];
    changed = static_cast<char>(changed ^ *rc::gen::resize(100, rc::gen::inRange(1, 256)));
    const auto one = calls(before);
    const auto other = calls(after);
    std::vector<std::string> differing;
    std::set_symmetric_difference(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(differing));
    changes.push_back(differing.size());
  });
  std::sort(changes.begin(), changes.end());
  EXPECT_LE(changes[changes.size() * 3 / 4], 2);
  EXPECT_LE(changes[changes.size() * 99 / 100], 20);
}

TEST(Encoding, WhatRunsStaysInTheModelWithDistinctValues) {
  const Target target = support::target("queue", "queue-axioms");
  support::for_all(300, [&] {
    const Bounds bounds{
        .model = *rc::gen::elementOf(kModels), .fast_forward = *rc::gen::arbitrary<bool>(), .distinct_values = true};
    const History history = history_to_run(*any_bytes(), target, bounds.model, bounds.fast_forward);
    RC_ASSERT(bounds.admits(history));
    RC_ASSERT(fault_in(history, target.vocabulary()).empty());
  });
}

TEST(Encoding, LongInputsAreCutAndLongHistoriesRefused) {
  const Vocabulary& vocabulary = every_kind_of_argument();
  History history = decode_history(std::string(100'000, '\0'), vocabulary);
  EXPECT_EQ(history.size(), kMaxEncodedSteps);
  EXPECT_EQ(decode_history(std::string(100'000, '\xD0'), vocabulary).size(), kMaxEncodedQueries);
  EXPECT_EQ(branches_of(decode_history(std::string(100'000, '\xC1'), vocabulary)), kMaxBranches);
  history.push_back(history.back());
  EXPECT_THAT(support::error_of([&] { encode_history(history, vocabulary); }), testing::HasSubstr("at most 512 steps"));
}

TEST(Encoding, AValueOutsideItsOwnDomainIsRefused) {
  EXPECT_THAT(support::error_of([] { encode_history(history_of("a tune -4 1 true 1"), every_kind_of_argument()); }),
              testing::HasSubstr("'-4' was not found in its field's domain"));
}

TEST(RoundTrips, TellAnInvalidHistory) {
  EXPECT_THAT(fault_in({Step::merge(0, 1)}, every_kind_of_argument()), testing::HasSubstr("invalid step"));
  EXPECT_THAT(fault_in(history_of("a add 1"), support::target("counter").vocabulary()),
              testing::HasSubstr("does not read back"));
}

TEST(RoundTrips, DamagedRepliesAreReadOrRefusedCleanly) {
  const std::string greeting = support::read_file(SOURCE_DIR "/fuzz/targets/adapter_replies/greeting.json");
  support::for_all(1000, [&] {
    std::string line = greeting;
    line[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, line.size()))] = *rc::gen::arbitrary<char>();
    RC_ASSERT(fault_in_reading_reply(line).empty());
  });
}

TEST(RoundTrips, DamagedTextIsReadOrRefusedCleanly) {
  support::for_all(1000, [] {
    std::string text = "spec: x\nb fork a\na add 1 # c\nb append \"x y\"\na merge b\na read -> [1]\n";
    text.replace(*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.size())),
                 *rc::gen::inRange<std::size_t>(0, 3), *rc::gen::scale(0.03, any_bytes()));
    RC_ASSERT(fault_in_reading_text(text, every_kind_of_argument()).empty());
  });
}

}  // namespace
}  // namespace mrdt::detail
