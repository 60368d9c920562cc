#include "mrdt/check.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/store.hpp"
#include "support/support.hpp"

namespace mrdt {
namespace {

using testing::HasSubstr;
using Insert = list::Insert<std::int64_t>;

/// Plays a subject's reads to a monitor. Each step gives the objection to its read.
template <class Spec>
class Reads {
 public:
  void fork(Replica source) { monitor_.fork(source); }
  std::string insert(Replica branch, std::size_t position, std::int64_t value, const char* read) {
    const Insert update{position, value};
    monitor_.update(branch, oracle::detail::tag_of<Insert>(), &update);
    return judged(branch, read);
  }
  std::string erase(Replica branch, std::size_t position, const char* read) {
    const list::Erase update{position};
    monitor_.update(branch, oracle::detail::tag_of<list::Erase>(), &update);
    return judged(branch, read);
  }
  std::string merge(Replica into, Replica from, const char* read) {
    monitor_.merge(into, from);
    return judged(into, read);
  }

 private:
  std::string judged(Replica branch, const char* read) {
    return monitor_.objection(branch, support::json(read)).value_or("");
  }

  typename Spec::Monitor monitor_;
};

using InOrder = Reads<oracle::ListOrder<std::int64_t>>;
using Unmixed = Reads<oracle::ListNoInterleaving<std::int64_t>>;

TEST(ListOrder, WantsTheRightElementsAtTheirPositions) {
  const auto second_insert = [](const char* read) {
    InOrder reads;
    reads.insert(0, 0, 1, "[1]");
    return reads.insert(0, 7, 2, read);
  };
  EXPECT_EQ(second_insert("[1, 2]"), "");
  EXPECT_EQ(second_insert("[2, 1]"), "2 was inserted at position 1");
  EXPECT_EQ(second_insert("[2]"), "1 was inserted and not erased");
  EXPECT_EQ(second_insert("[1, 2, 2]"), "2 was inserted only once");
  EXPECT_EQ(second_insert("[1, 2, 3]"), "no visible event inserted 3");
  EXPECT_EQ(second_insert("null"), "that is not a list");
}

TEST(ListOrder, AnEraseTakesWhatTheSubjectShowedThere) {
  for (const auto& [merged, left] : {std::pair("[1, 2]", "[2]"), {"[2, 1]", "[1]"}}) {
    InOrder reads;
    reads.fork(0);
    reads.insert(0, 0, 1, "[1]");
    reads.insert(1, 0, 2, "[2]");
    EXPECT_EQ(reads.merge(0, 1, merged), "");
    EXPECT_THAT(InOrder(reads).erase(0, 0, merged), HasSubstr("was erased"));
    EXPECT_EQ(reads.erase(0, 0, left), "");
  }
}

// No two of these reads disagree on a pair, which is all that the weak list specification asks.
TEST(ListOrder, TheOrderRunsThroughErasedElements) {
  InOrder reads;
  reads.insert(0, 0, 1, "[1]");
  reads.fork(0);
  reads.insert(0, 0, 2, "[2, 1]");
  reads.erase(0, 1, "[2]");
  reads.insert(1, 1, 3, "[1, 3]");
  EXPECT_EQ(InOrder(reads).merge(0, 1, "[2, 3]"), "");
  EXPECT_THAT(reads.merge(0, 1, "[3, 2]"),
              HasSubstr("this one has 3 before 2, and the reads so far have 2 before 1 before 3"));
}

TEST(ListOrder, ComparesVersionsThatDoNotSeeEachOther) {
  InOrder reads;
  reads.fork(0);
  reads.insert(0, 0, 1, "[1]");
  reads.insert(1, 0, 2, "[2]");
  reads.fork(0);
  reads.insert(2, 1, 3, "[1, 3]");
  EXPECT_EQ(reads.merge(0, 1, "[1, 2]"), "");
  EXPECT_THAT(reads.merge(2, 1, "[2, 1, 3]"), HasSubstr("no one order fits"));
}

TEST(ListNoInterleaving, RunsMustNotMixButMayComeInEitherOrder) {
  Unmixed reads;
  reads.insert(0, 0, 1, "[1]");
  reads.fork(0);
  reads.insert(0, 1, 2, "[1, 2]");
  reads.insert(0, 2, 3, "[1, 2, 3]");
  reads.insert(1, 1, 5, "[1, 5]");
  reads.insert(1, 1, 4, "[1, 4, 5]");
  EXPECT_EQ(Unmixed(reads).merge(0, 1, "[1, 2, 3, 4, 5]"), "");
  EXPECT_EQ(Unmixed(reads).merge(0, 1, "[1, 4, 5, 2, 3]"), "");
  for (const char* mixed : {"[1, 2, 4, 3, 5]", "[1, 2, 4, 5, 3]", "[1, 4, 2, 3, 5]"}) {
    EXPECT_THAT(Unmixed(reads).merge(0, 1, mixed), HasSubstr("mixes the runs [2, 3] and [4, 5]"));
  }
}

TEST(Lists, RgaMeetsTheOrderAndMixesOnlyBackwardTyping) {
  const Settings quick{.histories = 500, .steps = 40};
  EXPECT_TRUE(detail::check(support::target("list", "list-order"), quick).holds());
  const detail::Target unmixed = support::target("list", "list-no-interleaving");
  EXPECT_EQ(support::steps_of(support::failure_of(detail::check(unmixed, quick)).history),
            "b fork a; a insert 0 1; b insert 0 2; a insert 0 3; a merge b; a read");
  EXPECT_TRUE(
      detail::replay_text(unmixed, support::read_file(SOURCE_DIR "/corpus/list-no-interleaving/typed-forwards.history"))
          .holds());
}

TEST(Lists, OtherTieBreaksFailOnlyTheExactSpecification) {
  EXPECT_EQ(detail::check(support::target("fugue-list", "list"), {.engine = Engine::random}).verdict, Verdict::fails);
  EXPECT_THAT(support::failure_of(detail::check(support::target("faulty/reparented-list", "list-order"), {})).message,
              HasSubstr("no one order fits"));
}

template <class T>
void edits_a_hundred_thousand_elements() {
  Store<T> store;
  std::vector<std::int64_t> expected(100'000);
  std::iota(expected.begin(), expected.end(), 0);
  for (const std::int64_t value : expected) store.update(0, Insert{expected.size(), value});
  const Replica other = store.fork(0);
  store.update(0, list::Erase{70'000});
  store.update(other, Insert{300, -1});
  store.merge(0, other);
  expected.erase(expected.begin() + 70'000);
  expected.insert(expected.begin() + 300, -1);
  EXPECT_EQ(store.query(0, list::Read{}), expected);
}

TEST(Lists, HoldAHundredThousandElements) {
  edits_a_hundred_thousand_elements<List<std::int64_t>>();
  edits_a_hundred_thousand_elements<FugueList<std::int64_t>>();
}

TEST(Lists, PositionsFollowTheListAsItIs) {
  std::array<int, 4> by_third{};  // and past the end
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Store<List<std::int64_t>> store;
    for (const detail::Step& step : detail::generate(support::target("list").vocabulary(), {.branches = 4}, seed)) {
      if (step.kind == detail::Step::Kind::fork) store.fork(step.source);
      if (step.kind == detail::Step::Kind::merge) store.merge(step.branch, step.source);
      if (step.kind != detail::Step::Kind::update) continue;
      const std::size_t size = store.state(step.branch).blocks.present();
      const auto position = static_cast<std::size_t>(*step.call->arguments[0].get_if<std::int64_t>());
      if (size >= 30) ++by_third.at(position > size ? 3 : position * 3 / (size + 1));
      step.call->arguments.size() == 2 ? store.update(step.branch, Insert{position, 0})
                                       : store.update(step.branch, list::Erase{position});
    }
  }
  const int all = std::accumulate(by_third.begin(), by_third.end(), 0);
  for (std::size_t third = 0; third < 3; ++third) EXPECT_GT(by_third.at(third), all / 6) << third;
  EXPECT_THAT(by_third[3], testing::AllOf(testing::Gt(0), testing::Lt(all / 10)));
}

}  // namespace
}  // namespace mrdt
