// A fuzz target as its users meet it. Without an engine, the programs still run saved inputs.

#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/text.hpp"
#include "start.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using support::Outcome;
using testing::HasSubstr;

// `b fork a`, `a add 1`, `b add 1`, `b add 2`, `a merge b`, `b remove 1`, `a merge b`
const std::string kLostAddInput("\xC1\x00\x01\x21\x84\x05\x84", 7);

Outcome program(const std::string& name, const std::string& arguments) {
  return support::shell("ASAN_OPTIONS=symbolize=0 " + shell_word(BIN_DIR "/" + name) + ' ' + arguments + " 2>&1");
}

class FuzzTarget : public testing::Test {
 protected:
  std::optional<Start> start(const std::vector<std::string>& arguments) {
    return start_fuzzer(support::catalogue(), {}, arguments, out_, out_);
  }
  std::string refusal(const std::vector<std::string>& arguments) {
    return support::error_of([&] { start(arguments); });
  }

  support::TemporaryFolder folder_;
  std::ostringstream out_;
};

TEST_F(FuzzTarget, AFindingIsAStableLineAndAShrunkHistory) {
  const Outcome found =
      program("mrdt_fuzzer", "--subject=peepul/or-set-space " + shell_word(folder_.write("input", kLostAddInput)));
  EXPECT_NE(found.status, 0);
  EXPECT_THAT(found.out, HasSubstr("\nASSERTION FAILED: peepul/or-set-space fails spec\n"));
  EXPECT_THAT(found.out, HasSubstr("b fork a\na add 1\nb add 1\na merge b\nb remove 1\na merge b\na read -> [1]\n"));
  EXPECT_THAT(found.out, HasSubstr("mrdt shrink --subject peepul/or-set-space INPUT"));
}

TEST_F(FuzzTarget, KeepsToItsModel) {
  const Fuzzer fuzzer = start({"fuzzer", "--subject=peepul/or-set-space", "--model=nested"}).value().fuzzer;
  EXPECT_TRUE(fuzzer.holds(fuzzer.decode(kLostAddInput), out_)) << out_.str();
}

struct WrongOnce {
  using Signature = counter::Signature;
  static inline bool has_been_wrong = false;
  void apply(counter::Inc, Context) {}
  static std::int64_t query(counter::Read) { return std::exchange(has_been_wrong, true) ? 0 : 1; }
  static WrongOnce merge(const WrongOnce&, const WrongOnce&) { return {}; }
};

TEST_F(FuzzTarget, NamesANondeterministicSubject) {
  const Binding binding = bind<WrongOnce, oracle::Counter>();
  const Fuzzer fuzzer{binding.target()};
  EXPECT_FALSE(fuzzer.holds(fuzzer.decode(""), out_));
  EXPECT_THAT(out_.str(), HasSubstr("WrongOnce is nondeterministic\n"));
}

TEST_F(FuzzTarget, TakesItsSubjectFromItsName) {
  EXPECT_EQ(start({"/out/or-set_fuzzer", "-runs=4"}).value().fuzzer.target.subject->name, "or-set");
}

TEST_F(FuzzTarget, RefusesWhatItCannotUse) {
  EXPECT_THAT(refusal({"fuzzer"}), HasSubstr("--subject=NAME"));
  EXPECT_THAT(refusal({"fuzzer", "--subject=or-sett"}), HasSubstr("did you mean 'or-set'"));
  EXPECT_THAT(refusal({"log_fuzzer", "--modle=nested"}), HasSubstr("did you mean '--model='"));
  EXPECT_THAT(refusal({"log_fuzzer", SOURCE_DIR "/corpus/log"}), HasSubstr("reads bytes, not history files"));
}

TEST_F(FuzzTarget, EncodesSeedsAndDecodesThem) {
  folder_.write("one.history", "a add 5\na read -> [5]\n");
  const std::string seeds = folder_.path("seeds");
  const Catalogue own = catalogue_of(bind<OrSet<std::int64_t>>());
  start_fuzzer(own, {}, {"fuzzer", "--encode", folder_.path(), seeds}, out_, out_);
  std::filesystem::rename(folder_.path("one.history"), folder_.path("two.history"));
  start_fuzzer(own, {}, {"fuzzer", "--encode", folder_.path(), seeds}, out_, out_);
  ASSERT_THAT(files_in(seeds), testing::ElementsAre(seeds + "/two.history.seed"));
  start({"or-set_fuzzer", "--decode", seeds + "/two.history.seed"});
  EXPECT_EQ(support::steps_of(out_.str()), "a add 5; a read");
}

TEST_F(FuzzTarget, ASeedNeverReplacesItsHistory) {
  const std::string history = folder_.write("one.history", "a add 5\n");
  std::filesystem::create_symlink(history, history + ".seed");
  const Catalogue own = catalogue_of(bind<OrSet<std::int64_t>>());
  const auto encode = [&] {
    start_fuzzer(own, {}, {"fuzzer", "--encode", folder_.path(), folder_.path()}, out_, out_);
  };
  EXPECT_THAT(support::error_of(encode), testing::HasSubstr("--encode would replace the history"));
  EXPECT_EQ(support::read_file(history), "a add 5\n");
}

TEST_F(FuzzTarget, EveryReferenceSubjectPassesAllOfItsSeeds) {
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (!entry.is_reference()) continue;
    const std::vector<std::string> seeds = files_in(BIN_DIR "/mrdt_fuzzer_seed_corpus/" + entry.subject.name);
    EXPECT_EQ(seeds.size(), std::max<std::size_t>(support::corpus_of(entry.spec).size(), 1));
    std::string arguments = "--subject=" + entry.subject.name;
    for (const std::string& seed : seeds) arguments += ' ' + shell_word(seed);
    const Outcome ran = program("mrdt_fuzzer", arguments);
    EXPECT_EQ(ran.status, 0) << ran.out;
  }
}

TEST_F(FuzzTarget, TheTutorialsFuzzersTellItsCartsApart) {
  const support::WorkingFolder working_folder;
  const std::string dropped_twice = shell_word(folder_.write("input", std::string("\x00\xC1\x04\x05\x84", 5)));
  const std::string seed = shell_word(BIN_DIR "/cart_fuzzer_seed_corpus/put-during-drop.history.seed");
  EXPECT_EQ(program("cart_fuzzer", seed + ' ' + dropped_twice).status, 0);
  EXPECT_THAT(program("first_cart_fuzzer", dropped_twice).out, HasSubstr("ASSERTION FAILED: FirstCart fails spec"));
  const std::vector<std::string> saved = history_files_in("mrdt-failures");
  ASSERT_EQ(saved.size(), 1U);
  EXPECT_THAT(support::shell(shell_word(BIN_DIR "/first_cart_test")).out, HasSubstr(saved.front() + " still fails"));
}

TEST_F(FuzzTarget, TheCommandReplaysAndShrinksAnArtifact) {
  const std::string artifact = folder_.write("crash-" + std::string(40, 'a'), kLostAddInput);
  EXPECT_EQ(support::run({"replay", artifact, "--subject", "peepul/or-set-space"}).status, 1);
  EXPECT_THAT(support::run({"replay", artifact, "--subject", "or-set"}).out, HasSubstr("(read as a fuzzer's input)"));
  EXPECT_EQ(support::steps_of(support::run({"shrink", artifact, "--subject", "peepul/or-set-space"}).out),
            "b fork a; a add 1; b add 1; a merge b; b remove 1; a merge b; a read -> [1]");
  EXPECT_THAT(support::run({"replay", artifact}).err, HasSubstr("say whose with --subject"));
}

TEST_F(FuzzTarget, TheCommandNeverTakesAMistypedHistoryForBytes) {
  for (const std::string text : {"a ad 1\n", "a add 1\na add \xE9\n", "\x01 spec\nb fork a\n"}) {
    EXPECT_EQ(support::run({"replay", folder_.write("notes.txt", text), "--subject", "or-set"}).status, 2) << text;
  }
  EXPECT_EQ(support::run({"replay", folder_.write("notes.txt", "a ad 1\n"), "--subject", "or-set", "--bytes"}).status,
            0);
}

}  // namespace
}  // namespace mrdt::detail
