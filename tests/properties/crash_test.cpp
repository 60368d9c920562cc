#include "doomed.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/trail.hpp"
#include "round_trips.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

template <class T, class Spec = oracle::Counter>
support::Outcome own_command(const std::vector<std::string>& arguments) {
  return support::run(arguments, catalogue_of(bind<T, Spec>()));
}

template <Doom How>
void is_a_shrunk_crash(const std::string& sign, const std::string& engine = "random") {
  const support::Outcome outcome =
      own_command<Doomed<How>>({"check", "--engine", engine, "--jobs", "2", "--call-timeout", "1", "--json"});
  ASSERT_EQ(outcome.status, 1) << outcome.out;
  const Value report = support::json(outcome.out);
  EXPECT_EQ(support::member(report, "failure.property"), Value::of("crash"));
  EXPECT_EQ(support::steps_of(*support::member(report, "failure.history").get_if<std::string>()),
            "b fork a; a inc; b inc; a merge b");
  EXPECT_THAT(outcome.out, HasSubstr(sign));
  EXPECT_EQ(support::member(report, "holds_in"), Value{});
}

TEST(Crash, OfAFailedAssertion) { is_a_shrunk_crash<Doom::assertion>("Assertion `sides_agree' failed"); }
TEST(Crash, OfAnExitThatLooksLikeSuccess) { is_a_shrunk_crash<Doom::exit>("exited with status 0", "exhaustive"); }
TEST(Crash, OfAKill) { is_a_shrunk_crash<Doom::killed>("killed by signal 9"); }
TEST(Crash, OfAnEndlessLoop) { is_a_shrunk_crash<Doom::endless_loop>("did not answer within 1 s"); }

#ifdef __has_feature
#if __has_feature(address_sanitizer)
TEST(Crash, OfASanitizerReport) { is_a_shrunk_crash<Doom::overflow>("AddressSanitizer: heap-buffer-overflow"); }
#endif
#endif

/// Each of three nodes has its latest parent, so two concurrent moves can make a ring. The merge then never ends, or
/// ends its process.
template <bool Hangs>
struct Tree {
  struct Create {
    std::size_t node;
    using Domains = mrdt::Domains<Between<1, 3>>;
  };
  struct Move {
    std::size_t node;
    std::size_t parent;
    using Domains = mrdt::Domains<Between<1, 3>, Between<0, 3>>;
  };
  using Signature = mrdt::Signature<Updates<Create, Move>, Queries<counter::Read>>;
  std::array<std::pair<Time, std::size_t>, 4> parents{{{1, 0}}};

  bool is_under(std::size_t node, std::size_t ancestor) const {
    for (std::size_t depth = 0; node != 0 && node != ancestor; node = parents[node].second) {
      if (++depth > parents.size()) Hangs ? (void)pause() : _Exit(1);
    }
    return node == ancestor;
  }
  bool has(std::size_t node) const { return parents[node].first != 0; }
  void apply(Create create, Context at) {
    if (!has(create.node)) parents[create.node] = {at.time, 0};
  }
  void apply(Move move, Context at) {
    if (has(move.node) && has(move.parent) && !is_under(move.parent, move.node)) {
      parents[move.node] = {at.time, move.parent};
    }
  }
  auto query(counter::Read) const { return parents; }
  static Tree merge(Tree ours, const Tree& theirs) {
    for (std::size_t node = 1; node < 4; ++node) {
      ours.parents[node] = std::max(ours.parents[node], theirs.parents[node]);
    }
    for (std::size_t node = 1; node < 4; ++node) ours.is_under(node, 0);
    return ours;
  }
};

template <bool Hangs>
void ring_is_shrunk_to_its_shortest(const std::string& seed) {
  const Value report = support::json(own_command<Tree<Hangs>, void>({"check", "--engine", "random", "--seed", seed,
                                                                     "--call-timeout", "0.05", "--json"})
                                         .out);
  EXPECT_EQ(support::member(report, "failure.length"), Value::of(6)) << "seed " << seed;
  EXPECT_EQ(support::member(report, "failure.model"), Value::of("nested")) << "seed " << seed;
}

TEST(Crash, IsShrunkAsFarAsAWrongAnswer) {
  for (const std::string seed : {"1", "2", "3"}) ring_is_shrunk_to_its_shortest<false>(seed);
  ring_is_shrunk_to_its_shortest<true>("1");
}

TEST(Crash, InAFileIsReplayedShrunkAndDrawn) {
  const support::TemporaryFolder folder;
  const std::string path = folder.write("long.history", "a inc\nb fork a\nb inc\nb inc\na inc\nb merge a\nb inc\n");
  const support::Outcome replayed =
      own_command<Doomed<Doom::killed>>({"replay", path, "--html", folder.path("page.html")});
  EXPECT_EQ(replayed.status, 1);
  EXPECT_THAT(replayed.out, HasSubstr("long.history:6: "));
  EXPECT_THAT(support::read_file(folder.path("page.html")), HasSubstr("crashes"));
  EXPECT_EQ(support::steps_of(own_command<Doomed<Doom::killed>>({"shrink", path}).out),
            "b fork a; a inc; b inc; a merge b");
}

TEST(Crash, LeavesTheOtherTestsToRun) {
  const support::WorkingFolder folder;
  const support::Outcome outcome = support::shell(shell_word(BIN_DIR "/doomed_test") + " 2>/dev/null");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, HasSubstr("b fork a\na inc\nb inc\na merge b\n)\");"));
  EXPECT_THAT(outcome.out, HasSubstr("an assertion failed while the subject ran"));
  EXPECT_THAT(outcome.out, HasSubstr("[       OK ] Doomed_Doom_none.Conforms"));
  EXPECT_THAT(
      outcome.out,
      HasSubstr("It passed every history of up to 5 steps on 3 branches, every pair of concurrent updates from 2 "
                "small states, and 100 random histories"));
  EXPECT_THAT(outcome.out, HasSubstr(" 3 FAILED TESTS"));
}

/// It dies only in a search that has gone on for a while.
struct Worn : Doomed<Doom::none> {
  static inline int merges = 0;
  static Worn merge(const Worn& base, const Worn& ours, const Worn& theirs) {
    if (++merges == 5'000) _Exit(1);
    return {Doomed::merge(base, ours, theirs)};
  }
};

TEST(Crash, ThatDoesNotComeAgainIsInconclusive) {
  const support::Outcome outcome = own_command<Worn>({"check"});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.out, HasSubstr("it is nondeterministic"));
}

struct DyingSpec {
  static std::int64_t answer(counter::Read, const oracle::Events& events) {
    if (events.count<counter::Inc>() == 2) _Exit(1);
    return events.count<counter::Inc>();
  }
};

TEST(Crash, OfTheSpecificationIsNotTheSubjects) {
  const support::Outcome outcome = own_command<Doomed<Doom::none>, DyingSpec>({"check"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("outside any call of the subject"));
}

TEST(Crash, ATrailGivesItsHistoryBack) {
  const auto trail = std::make_unique<Trail>();
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const History history = generate(every_kind_of_argument(), {.branches = kMaxBranches}, seed);
    trail->size = 0;
    for (const Step& step : history) trail->write(trail->size, step, step.call.get());
    EXPECT_EQ(history_text({.history = trail->read(every_kind_of_argument())}), history_text({.history = history}));
  }
}

struct ShallowCopy {
  using Signature = counter::Signature;
  std::shared_ptr<std::int64_t> count = std::make_shared<std::int64_t>(0);

  void apply(counter::Inc, Context) const { ++*count; }
  std::int64_t query(counter::Read) const { return *count; }
  static ShallowCopy merge(const ShallowCopy& base, const ShallowCopy& ours, const ShallowCopy& theirs) {
    return {std::make_shared<std::int64_t>(*ours.count + *theirs.count - *base.count)};
  }
};

struct Global {
  using Signature = counter::Signature;
  static inline std::int64_t count = 0;

  static void apply(counter::Inc, Context) { ++count; }
  static std::int64_t query(counter::Read) { return count; }
  static Global merge(Global, Global) { return {}; }
};

// Without a specification, both would converge.
TEST(SharedState, IsNamed) {
  const Report shallow = mrdt::check<ShallowCopy>();
  EXPECT_EQ(shallow.verdict, Verdict::inconclusive);
  EXPECT_THAT(shallow.text, HasSubstr("it changes its inputs"));
  EXPECT_THAT(mrdt::check<Global>().text, HasSubstr("it is nondeterministic"));
}

}  // namespace
}  // namespace mrdt::detail
