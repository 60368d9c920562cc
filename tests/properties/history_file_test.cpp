#include "mrdt/detail/history/history_file.hpp"

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;
using namespace std::string_literals;

std::string reprinted(const std::string& bytes, const std::string& subject = "chat") {
  return history_text(parse_history(decode("f", bytes), support::target(subject).vocabulary()));
}

std::string refusal(const std::string& bytes, const std::string& subject = "chat") {
  return support::error_of([&] { reprinted(bytes, subject); });
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

TEST(HistoryFile, EveryGeneratedHistoryReadsBack) {
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      History history = generate(*entry.subject.vocabulary, {.steps = 80, .branches = 64}, seed);
      // An element of the state is only a placeholder until the history has run.
      if (entry.subject.vocabulary->asks_state) history = as_taken({&entry.subject}, history, false);
      if (history.empty()) continue;
      const std::string text = history_text({.history = history});
      const History read = parse_history(decode("f", text), *entry.subject.vocabulary).history;
      const auto same = [](const Step& one, const Step& other) {
        return one.kind == other.kind && one.branch == other.branch && one.source == other.source &&
               (one.call == nullptr ||
                (one.call->shape == other.call->shape && one.call->arguments == other.call->arguments));
      };
      ASSERT_TRUE(std::equal(history.begin(), history.end(), read.begin(), read.end(), same)) << text;
    }
  }
}

TEST(HistoryFile, HowItWasSavedOrTypedChangesNothing) {
  const std::string plain = "spec: chat\nstore: fast-forward\nb fork a\nb send x \"é🌳\"\nb read x -> [\"é🌳\"]\n";
  const std::u16string wide = u"spec: chat\r\nstore: fast-forward\r\nb fork a\r\nb send x é🌳\r\nb read x -> [\"é🌳\"]";
  for (const std::string& variant :
       {plain, "\xEF\xBB\xBF" + plain, utf16(u"\uFEFF" + wide, false), utf16(u"\uFEFF" + wide, true),
        utf16(wide, false), utf16(wide, true),
        "spec: chat\rstore: fast-forward\rb fork a\rb send x é🌳\rb read x->[\"é🌳\"]\r"s,
        "\n # caf\xE9\n\tSPEC :chat # why\nFormat: 1\nStore:\tFast-Forward \n\n b\tFORK  a\nb Send\u00A0\"x\" é🌳 # hi\n"
        "b READ x  ->  [ \"é🌳\" ]\u00A0# there\n\n"s}) {
    EXPECT_EQ(reprinted(variant), plain);
  }
}

TEST(HistoryFile, StringsKeepWhatLooksLikeSyntax) {
  const std::string text = R"(a send "# ->" "null")"
                           "\n"
                           R"(a read "# ->" -> ["#", "\"->[", ""])"
                           "\n";
  EXPECT_EQ(reprinted(text), text);
}

TEST(HistoryFile, AMistakeGetsItsLineItsCauseAndASuggestion) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"", "f:1: the history has no steps"},
      {"spec: chat\n# nothing\n", "f:2: the history has no steps"},
      {"b fork a\r\n\r\na mrege b", "f:3: unknown operation 'mrege'; did you mean 'merge'?"},
      {"a shout x", "f:1: unknown operation 'shout'; expected one of: send, read, fork, merge"},
      {"b fork main\nmian read x", "f:2: unknown branch 'mian' (no fork has made it); did you mean 'main'?"},
      {"b fork a\nA read x", "did you mean 'a'?"},
      {"a read x\na fork b", "f:2: branch 'a' exists already"},
      {"a fork a", "f:1: branch 'a' cannot fork itself"},
      {"b fork a\nb merge b", "f:2: branch 'b' cannot merge itself"},
      {"b fork a c", "'fork' takes one branch"},
      {"b fork a -> 1", "a fork has no answer"},
      {"a", "f:1: a step is BRANCH VERB ARGUMENTS"},
      {"a send x", "an argument is missing: the operation is 'send STRING STRING'"},
      {"a send x two words", "'words' is one word too many"},
      {"a send x 5", "must be a string; did you mean '\"5\"'?"},
      {"a send x 'hi'", "in double quotes"},
      {"a send x \"hi", "has no closing quote"},
      {"a send x \"h\"i", "a space must follow"},
      {R"(a send x "C:\docs")", "write a backslash as"},
      {"a send x “hi”", "typographic quote"},
      {"a send x caf\xE9", "f:1: the byte '\\xe9' is not UTF-8"},
      {"a send x h\0i"s, "control character '\\x00'"},
      {"a read x → []", "did you mean '->'?"},
      {"a read x => []", "did you mean '->'?"},
      {"a read x ->", "an answer must follow"},
      {"a read x -> [1,", "'[1,' is not JSON"},
      {"a read x -> True", "did you mean 'true'?"},
      {"a read x -> {1, 2}", "a set is written as an array"},
      {"a read x -> 1e999", "is not JSON"},
      {"spce: chat\na read x", "f:1: unknown header 'spce'; did you mean 'spec'?"},
      {"spec chat\na read x", "f:1: a header needs a colon"},
      {"spec:\na read x", "has no value"},
      {"spec: chat\nspec: log\na read x", "f:2: the header 'spec' has another value on line 1"},
      {"a read x\nspec: chat", "f:2: the header 'spec' must come before the first step"},
      {"store: fastforward\na read x", "did you mean 'fast-forward'?"},
      {"format: 2\na read x", "reads format 1"},
      {"\xFF\xFE"
       "a\0\n\0b"s,
       "f:2: the file looks like UTF-16"},
      {"\xFF\xFE\0\0a\0\0\0"s, "UTF-32"},
  };
  for (const auto& [text, message] : mistakes) EXPECT_THAT(refusal(text), HasSubstr(message)) << text;
  for (const char* number : {"x", "1.5", "\"1\"", "9223372036854775808", "-9223372036854775809", "01", "true"}) {
    EXPECT_THAT(refusal("a add "s + number, "or-set"), HasSubstr("must be an integer from")) << number;
  }
  EXPECT_THAT(refusal("a set x ad 1", "g-map"), HasSubstr("unknown operation 'ad'; did you mean 'add'?"));
}

TEST(HistoryFile, EachLimitIsReachedAndThenNamed) {
  const std::string steps = repeated("a inc\n", 100'000) + "a read\n";
  EXPECT_EQ(reprinted(steps, "counter").size(), steps.size());
  EXPECT_EQ(refusal(steps + "a inc", "counter"), "f:100002: the history is past the limit of 100,000 steps");

  std::string forks;
  for (int branch = 1; branch < 64; ++branch) forks += 'b' + std::to_string(branch) + " fork a\n";
  EXPECT_EQ(reprinted(forks), forks);
  EXPECT_EQ(refusal(forks + "c fork a"), "f:64: the history is past the limit of 64 branches");

  const std::string nested = "a read x -> " + repeated("[", 64) + repeated("]", 64) + '\n';
  EXPECT_EQ(reprinted(nested), nested);
  EXPECT_THAT(refusal("a read x -> " + repeated("[", 65) + repeated("]", 65)), HasSubstr("limit of 64"));

  EXPECT_THAT(refusal(std::string(kMaxFileBytes + 1, ' ')), HasSubstr("limit of 64 MiB"));
  EXPECT_THAT(support::error_of([] { read_source("/dev/zero"); }), HasSubstr("limit of 64 MiB"));
}

TEST(HistoryFile, DamagedTextReadsBackOrGetsOneCleanLine) {
  const std::string sound = "spec: chat\nb fork a\na send x \"m 1\"\nb merge a # c\nb read x -> [\"m 1\"]\n";
  support::for_all(3000, [&] {
    std::string text = sound;
    for (int changes = *rc::gen::inRange(1, 4); changes > 0; --changes) {
      const auto place = *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, text.size()));
      const char letter = *rc::gen::oneOf(rc::gen::arbitrary<char>(), rc::gen::elementOf("\"\\#:->[] \n"s));
      text.replace(place, *rc::gen::inRange<std::size_t>(0, 3), 1, letter);
    }
    std::string printed;
    try {
      printed = reprinted(text);
    } catch (const Error& error) {
      RC_ASSERT(std::string_view(error.what()).starts_with("f:") && printable(error.what()) == error.what());
      return;
    }
    RC_ASSERT(reprinted(printed) == printed);
  });
}

TEST(Text, AShellWordStaysText) {
  for (const std::string text : {"plain", "", "two words", "it's", "$(echo x) `echo y` \\ \" ; * \n"}) {
    EXPECT_EQ(support::shell("printf '%s|' " + shell_word(text)).out, text + '|');
  }
}

}  // namespace
}  // namespace mrdt::detail
