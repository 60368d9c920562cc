// The stages of pairs and triples, and the rule that every update must meet a concurrent one.

#include "mrdt/check.hpp"
#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/exhaustive/pair_search.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

/// Counts its updates. Its merge is wrong for one base, and one run of updates on each side.
struct Touchy {
  struct Grow {};
  struct Poke {
    using Domains = mrdt::Domains<Between<0, 1>>;
    int place;
  };
  struct Size {};
  using Signature = mrdt::Signature<Updates<Grow, Poke>, Queries<Size>>;

  /// The base, ours and theirs, with `g` for a grow and the place for a poke.
  static inline std::array<std::string, 3> sore_spot;

  std::map<Time, char> updates;

  void apply(Grow, Context at) { updates[at.time] = 'g'; }
  void apply(Poke poke, Context at) { updates[at.time] = poke.place == 0 ? '0' : '1'; }
  [[nodiscard]] std::vector<Time> query(Size) const {
    std::vector<Time> grown;
    for (const auto& [time, letter] : updates) grown.insert(grown.end(), letter == 'g' ? 1 : 0, time);
    return grown;
  }

  [[nodiscard]] std::string since(const Touchy& base) const {
    std::string letters;
    for (const auto& [time, letter] : updates) letters.append(base.updates.contains(time) ? 0 : 1, letter);
    return letters;
  }

  static Touchy merge(const Touchy& base, Touchy ours, const Touchy& theirs) {
    if (sore_spot == std::array{base.since({}), ours.since(base), theirs.since(base)}) throw std::logic_error("sore");
    ours.updates.insert(theirs.updates.begin(), theirs.updates.end());
    return ours;
  }
};

PairResult search_of_touchy(std::array<std::string, 3> sore_spot, const PairSpace& space) {
  Touchy::sore_spot = std::move(sore_spot);
  return pair_search(bind<Touchy, void>().target(), {}, space);
}

TEST(Pairs, MeetEveryTwoUpdatesFromEachStateThatTheyList) {
  const PairResult sound = search_of_touchy({"never"}, {});
  ASSERT_FALSE(sound.failure);
  ASSERT_THAT(sound.completed, Contains(ElementsAre("grow", "grow", "grow")));
  for (const std::vector<std::string>& start : sound.completed) {
    std::string base;
    for (const std::string& update : start) base += update == "grow" ? 'g' : update.back();
    for (const char* ours : {"g", "0", "1"}) {
      for (const char* theirs : {"g", "0", "1"}) {
        EXPECT_TRUE(search_of_touchy({base, ours, theirs}, {}).failure) << base << ' ' << ours << ' ' << theirs;
      }
    }
  }
}

TEST(Pairs, TriplesReachWhatPairsCannot) {
  for (const auto& sore_spot : {std::array<std::string, 3>{"g", "10", "1"}, {"gg", "0", "g1"}}) {
    EXPECT_FALSE(search_of_touchy(sore_spot, {}).failure);
    EXPECT_TRUE(search_of_touchy(sore_spot, {.updates = 3}).failure);
  }
}

TEST(Pairs, ListNoStateThatTheyDidNotFinish) {
  EXPECT_EQ(search_of_touchy({"never"}, {.histories = 17}).completed.size(), 0U);
  EXPECT_EQ(search_of_touchy({"never"}, {.histories = 18}).completed.size(), 1U);
  EXPECT_EQ(search_of_touchy({"never"}, {.histories = 35}).completed.size(), 1U);
  EXPECT_EQ(search_of_touchy({"g", "1", "1"}, {}).completed.size(), 1U);
}

/// Its merge throws for one `ours` and one result. Each is given by the replicas of its updates, earliest first.
struct Witness {
  using Signature = counter::Signature;

  static inline std::string sore_order;
  static inline std::string sore_side;
  static inline bool first_replica_may_write = true;
  std::map<Time, char> authors;

  [[nodiscard]] bool accepts(counter::Inc, Context at) const { return first_replica_may_write || at.replica > 0; }
  void apply(counter::Inc, Context at) { authors[at.time] = static_cast<char>('a' + at.replica); }
  [[nodiscard]] std::size_t query(counter::Read) const { return authors.size(); }
  [[nodiscard]] std::string order() const {
    std::string letters;
    for (const auto& [time, author] : authors) letters += author;
    return letters;
  }
  static Witness merge(const Witness& /*base*/, Witness ours, const Witness& theirs) {
    const std::string our_side = ours.order();
    ours.authors.insert(theirs.authors.begin(), theirs.authors.end());
    if (our_side == sore_side && ours.order() == sore_order) throw std::logic_error("sore");
    return ours;
  }
};

TEST(Pairs, LetEitherReplicaGoFirstAndAnyTwoOfThreeMergeFirst) {
  const auto finds = [](const char* side, const char* order, const PairSpace& space) {
    Witness::sore_side = side;
    Witness::sore_order = order;
    return pair_search(bind<Witness, void>().target(), {}, space).failure.has_value();
  };
  EXPECT_TRUE(finds("a", "ab", {}));
  EXPECT_TRUE(finds("a", "ba", {}));
  EXPECT_FALSE(finds("ab", "abc", {}));
  for (const Model model : kModels) {
    for (const char* side : {"ab", "bc", "ac"}) EXPECT_TRUE(finds(side, "abc", {.updates = 3, .model = model})) << side;
  }
}

TEST(Pairs, ClaimNothingWhereThereIsNoPair) {
  Witness::sore_order = "never";
  Witness::first_replica_may_write = false;
  EXPECT_THAT(pair_search(bind<Witness, void>().target(), {}, {}).completed, testing::IsEmpty());
  Witness::first_replica_may_write = true;
}

/// The swapped merge that shows this fault is written out with a merge that the nested model rules out.
TEST(Pairs, RunAgainInANarrowerModel) {
  Touchy::sore_spot = {"ggg", "1", "0"};
  Binding slow = bind<Touchy, void>();
  slow.subject.cost = 1'000;
  slow.subject.identifies_states = false;
  const Report report = check(slow.target(), {.histories = 20});
  EXPECT_EQ(support::failure_of(report).model, Model::nested);
  EXPECT_EQ(report.holds_in, std::nullopt);
}

/// A list's specification blames the subject if a value is inserted twice.
TEST(Pairs, PassOnSoundTypesInEveryModel) {
  for (const char* name : {"list", "queue", "tree", "repaired/early-item", "repaired/pull-cursor"}) {
    for (const Model model : kModels) {
      for (const std::size_t updates : {2U, 3U}) {
        const PairResult result =
            pair_search(support::target(name), {}, {.updates = updates, .model = model, .histories = 4'000});
        EXPECT_FALSE(result.failure) << name << ": " << history_text({.history = result.failure->history});
        EXPECT_FALSE(result.completed.empty()) << name << ' ' << updates;
      }
    }
  }
}

TEST(Pairs, KeepToTheModel) {
  for (const char* name : {"peepul/log", "peepul/queue", "peepul/or-set-space", "peepul/ew-flag"}) {
    for (const std::size_t updates : {2U, 3U}) {
      EXPECT_FALSE(pair_search(support::target(name), {}, {.updates = updates, .model = Model::nested}).failure)
          << name;
    }
  }
  EXPECT_TRUE(pair_search(support::target("peepul/log"), {}, {.updates = 3, .model = Model::single_base}).failure);
  EXPECT_FALSE(
      pair_search(support::target("faulty/unknown-base"), {}, {.updates = 3, .model = Model::single_base}).failure);
}

TEST(Pairs, FindADoubledCellInASlowSubjectBeforeAnyRandomHistory) {
  Subject slow = *support::target("faulty/diffed-cells").subject;
  slow.cost = 1'000;
  const Report report = check({&slow}, {});
  EXPECT_EQ(support::failure_of(report).length, 7U);
  EXPECT_EQ(report.certificate->models.back().evidence.random.histories, 0U);
}

TEST(Pairs, AreInTheCertificate) {
  Touchy::sore_spot = {"never"};
  const Report report = mrdt::check<Touchy>({.histories = 200, .steps = 14});
  EXPECT_THAT(report.text,
              HasSubstr("  From the initial state; also triples.\n  After grow; also triples.\n  After grow, grow.\n"));
  const Value json = support::json(report.json());
  EXPECT_THAT(support::member(json, "certificate.models.criss-cross.pairs.starts").json(), HasSubstr(R"(["grow"])"));
  EXPECT_THAT(support::member(json, "summary").json(), HasSubstr("every pair of concurrent updates from "));
}

/// Unless it is always closable, `close` is refused before a branch has three updates.
struct Closing {
  struct Add {};
  struct Close {};
  using Signature = mrdt::Signature<Updates<Add, Close>, Queries<counter::Read>>;

  static inline bool is_always_closable = false;
  std::set<Time> times;

  [[nodiscard]] bool accepts(Close) const { return is_always_closable || times.size() >= 3; }
  void apply(Add, Context at) { times.insert(at.time); }
  void apply(Close, Context at) { times.insert(at.time); }
  [[nodiscard]] std::size_t query(counter::Read) const { return times.size(); }
  static Closing merge(Closing ours, const Closing& theirs) {
    ours.times.insert(theirs.times.begin(), theirs.times.end());
    return ours;
  }
};

TEST(Pairs, AnUpdateThatMetNoConcurrentOneIsInconclusive) {
  // Within 5 steps there is room to close, but not to merge that with a concurrent update.
  const Settings settings{.engine = Engine::exhaustive, .steps = 5};
  Closing::is_always_closable = false;
  const Report report = mrdt::check<Closing>(settings);
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_THAT(report.text, HasSubstr("never met an update concurrent with 'close'"));
  EXPECT_TRUE(mrdt::check<Closing>({.engine = Engine::exhaustive, .steps = 7}).holds());
  Closing::is_always_closable = true;
  EXPECT_TRUE(mrdt::check<Closing>(settings).holds());
}

}  // namespace
}  // namespace mrdt::detail
