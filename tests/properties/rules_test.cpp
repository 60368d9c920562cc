// A C++ type's compound arguments, arguments from the state, refused updates, invariants and conflicts.

#include <map>
#include <set>
#include <variant>

#include "mrdt/check.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/random.hpp"
#include "mrdt/store.hpp"
#include "start.hpp"
#include "support/support.hpp"

namespace rules {

using mrdt::Engine;
using mrdt::oracle::Events;
using support::failure_of;
using testing::HasSubstr;

mrdt::Settings on(Engine engine, std::size_t exhaustive_steps = 4) {
  if (engine == Engine::exhaustive) return {.engine = engine, .steps = exhaustive_steps};
  return {.engine = engine, .histories = 1000, .steps = 30};
}

struct Read {};
struct Point {
  int x;
  bool is_pinned;
};
struct Put {
  std::vector<std::string> path;
  std::optional<int> value;
  std::map<std::string, std::variant<bool, Point>> marks;
};

/// The latest put wins. The faulty merge keeps ours if the later put has a long path and no value.
template <bool IsFaulty>
struct Document {
  using Signature = mrdt::Signature<mrdt::Updates<Put>, mrdt::Queries<Read>>;
  mrdt::Time time = 0;
  Put last;

  void apply(const Put& put, mrdt::Context at) { *this = {at.time, put}; }
  [[nodiscard]] Put query(Read) const { return last; }
  static Document merge(const Document& ours, const Document& theirs) {
    const bool is_lost = IsFaulty && theirs.last.path.size() > 1 && !theirs.last.value;
    return theirs.time > ours.time && !is_lost ? theirs : ours;
  }
};

struct DocumentSpec {
  static Put answer(Read, const Events& events) {
    Put last;
    for (const auto put : events.all<Put>()) last = {put->path, put->value, put->marks};
    return last;
  }
};

TEST(CompoundArguments, ShrinkToTheirSimplestAndReplay) {
  for (const Engine engine : {Engine::exhaustive, Engine::random}) {
    const mrdt::Report sound = mrdt::check<Document<false>, DocumentSpec>(on(engine));
    EXPECT_TRUE(sound.holds()) << sound.text;
  }
  const mrdt::Failure failure = failure_of(mrdt::check<Document<true>, DocumentSpec>(on(Engine::random)));
  EXPECT_EQ(failure.length, 3U);
  EXPECT_THAT(failure.history, HasSubstr(R"(put ["x", "x"] null {})"));
  EXPECT_FALSE((mrdt::replay<Document<true>, DocumentSpec>(failure.history).holds()));
}

TEST(CompoundArguments, AreReadAsJsonOfTheFieldsType) {
  const std::string put = R"(a put ["a b", "c"] 7 {"k": {"Point": [3, true]}})";
  EXPECT_EQ(failure_of(mrdt::replay<Document<false>>(put + "\na read -> 0")).actual,
            support::json(R"([["a b", "c"], 7, {"k": [3, true]}])"));
  EXPECT_THAT(support::error_of([] { mrdt::replay<Document<false>>("a put [[1]] null {}"); }), HasSubstr(":1: "));
}

TEST(Shrink, CutsAGivenHistory) {
  const std::string history = "a put [] 1 {}\nb fork a\nc fork a\nb put [\"p\",\"q\",\"r\"] null {}\na merge b\n";
  EXPECT_EQ(failure_of(mrdt::shrink<Document<true>, DocumentSpec>(history)).length, 3U);
}

struct Nodes {};
struct Add {};
struct Move {
  using Domains = mrdt::Domains<mrdt::ElementOf<Nodes>, mrdt::ElementOf<Nodes>>;
  int node, parent;
};

/// The sound tree skips a move that would close a ring. `at` throws for a node that the state did not offer.
template <bool IsFaulty>
struct Tree {
  using Signature = mrdt::Signature<mrdt::Updates<Add, Move>, mrdt::Queries<Nodes>>;
  using Parents = std::map<int, int>;
  std::map<mrdt::Time, Move> moves;

  static bool is_under(const Parents& parents, int node, int ancestor) {
    for (std::size_t i = 0; i < parents.size() && node != ancestor && node != 0; ++i) node = parents.at(node);
    return node == ancestor;
  }
  [[nodiscard]] Parents parents() const {
    Parents all;
    for (const auto& [time, move] : moves) {
      if (IsFaulty || !is_under(all, move.parent, move.node)) all[move.node] = move.parent;
    }
    return all;
  }

  void apply(Add, mrdt::Context at) { moves[at.time] = {100 + static_cast<int>(at.time), 0}; }
  void apply(Move move, mrdt::Context at) { moves[at.time] = move; }
  [[nodiscard]] bool accepts(const Move& move) const {
    const Parents all = parents();
    return all.at(move.node) != move.parent && !is_under(all, move.parent, move.node);
  }
  [[nodiscard]] std::vector<int> query(Nodes) const {
    std::vector<int> nodes;
    for (const auto& [node, parent] : parents()) nodes.push_back(node);
    return nodes;
  }
  [[nodiscard]] std::optional<std::string> broken_invariant() const {
    const Parents all = parents();
    for (const auto& [node, parent] : all) {
      if (!is_under(all, node, 0)) return "a node is in a ring";
    }
    return std::nullopt;
  }
  static Tree merge(Tree ours, const Tree& theirs) {
    ours.moves.insert(theirs.moves.begin(), theirs.moves.end());
    return ours;
  }
};

TEST(Invariants, ARingIsFoundAtItsShortestByBothEngines) {
  for (const Engine engine : {Engine::exhaustive, Engine::random}) {
    const mrdt::Report sound = mrdt::check<Tree<false>>(on(engine, 6));
    EXPECT_TRUE(sound.holds()) << sound.text;
    const mrdt::Report faulty = mrdt::check<Tree<true>>(on(engine, 6));
    EXPECT_EQ(failure_of(faulty).length, 6U) << faulty.text;
    EXPECT_THAT(faulty.text, testing::AllOf(HasSubstr("invariant"), HasSubstr("a node is in a ring")));
    EXPECT_FALSE(mrdt::replay<Tree<true>>(failure_of(faulty).history).holds());
  }
}

TEST(RefusedUpdates, MakeNoEventAndTakeNoTime) {
  const mrdt::Report report = mrdt::replay<Tree<false>>("a add\na move 101 101\na add\na nodes -> [101, 102]");
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_THAT(report.text, HasSubstr("1 update was refused"));
  mrdt::Store<Tree<false>> store;
  store.update(0, Add{});
  EXPECT_THROW(store.update(0, Move{101, 101}), std::invalid_argument);
}

/// Whether a fuzzer finds a failure in any of a thousand inputs. Each must also encode to bytes of the same meaning.
template <class T, class Spec = void>
bool fails_on_random_bytes() {
  using namespace mrdt::detail;
  const Binding binding = bind<T, Spec>();
  const Fuzzer fuzzer{binding.target()};
  const Vocabulary& vocabulary = binding.target().vocabulary();
  std::ostringstream ignored;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    std::string bytes;
    // Each step is a byte, and then two arguments of one byte.
    for (std::uint64_t i = 0; i < 100; ++i) bytes += i % 5 % 2 == 1 ? '\xE1' : static_cast<char>(mix(seed, i));
    const History history = decode_history(bytes, vocabulary);
    EXPECT_EQ(indented_steps(decode_history(encode_history(history, vocabulary), vocabulary)), indented_steps(history));
    if (testing::Test::HasFailure() || !fuzzer.holds(fuzzer.decode(bytes), ignored)) return true;
  }
  return false;
}

TEST(FuzzerBytes, GiveCompoundArgumentsAndOnlyWhatTheStateOffers) {
  EXPECT_FALSE((fails_on_random_bytes<Document<false>, DocumentSpec>()));
  EXPECT_FALSE(fails_on_random_bytes<Tree<false>>());
  EXPECT_TRUE((fails_on_random_bytes<Document<true>, DocumentSpec>()));
}

TEST(FuzzerBytes, NumberWhatTheStateOffers) {
  const mrdt::detail::Binding binding = mrdt::detail::bind<Tree<true>, void>();
  const mrdt::detail::Fuzzer fuzzer{binding.target()};
  // Two adds, a fork, a move of the first node under the second, the reverse on the other branch, and a merge.
  const std::string ring("\x00\x00\xC1\x04\xE1\x00\xE1\x01\x05\xE1\x01\xE1\x00\x84", 14);
  std::ostringstream report;
  EXPECT_FALSE(fuzzer.holds(fuzzer.decode(ring), report));
  EXPECT_THAT(report.str(), testing::AllOf(HasSubstr("fails invariant"), HasSubstr("a move 101 102")));
}

struct Write {
  int value;
};
struct Clear {};
struct Touch {};
struct Mine {};

/// Concurrent writes and clears conflict. The faulty merge lets equal values pass.
template <bool IsFaulty>
struct Cell {
  using Signature = mrdt::Signature<mrdt::Updates<Write, Clear, Touch>, mrdt::Queries<Read>>;
  std::set<mrdt::Time> seen;
  int value = 0;

  void apply(Write write, mrdt::Context at) {
    seen.insert(at.time);
    value = write.value;
  }
  void apply(Touch, mrdt::Context) {}
  void apply(Clear, mrdt::Context at) { apply(Write{0}, at); }
  [[nodiscard]] int query(Read) const { return value; }
  static std::optional<Cell> merge(const Cell& base, Cell ours, const Cell& theirs) {
    if (ours.seen == base.seen) return theirs;
    if (theirs.seen != base.seen && !(IsFaulty && ours.value == theirs.value)) return std::nullopt;
    ours.seen.insert(theirs.seen.begin(), theirs.seen.end());
    return ours;
  }
};

struct CellSpec {
  static int answer(Read, const Events& events) {
    int value = 0;
    events.in_time_order<Write, Clear>([&](const auto& event) {
      value = 0;
      if constexpr (requires { event->value; }) value = event->value;
    });
    return value;
  }
  static bool conflicts(const Events& ours, const Events& theirs) {
    const auto times = [](const Events& side) {
      std::set<mrdt::Time> all;
      side.in_time_order<Write, Clear>([&](const auto& event) { all.insert(event.time()); });
      return all;
    };
    const std::set<mrdt::Time> one = times(ours);
    const std::set<mrdt::Time> other = times(theirs);
    return !std::includes(one.begin(), one.end(), other.begin(), other.end()) &&
           !std::includes(other.begin(), other.end(), one.begin(), one.end());
  }
};

TEST(Conflicts, ASpecificationCanRequireThem) {
  for (const Engine engine : {Engine::exhaustive, Engine::random}) {
    const mrdt::Report sound = mrdt::check<Cell<false>, CellSpec>(on(engine, 6));
    EXPECT_TRUE(sound.holds()) << sound.text;
    const mrdt::Failure failure = failure_of(mrdt::check<Cell<true>, CellSpec>(on(engine)));
    EXPECT_EQ(failure.length, 4U);
    EXPECT_FALSE((mrdt::replay<Cell<true>, CellSpec>(failure.history).holds()));
  }
}

TEST(Conflicts, LeaveTheStoresBranchAsItWas) {
  mrdt::Store<Cell<false>> store;
  const mrdt::Replica b = store.fork(0);
  store.update(0, Write{1});
  store.update(b, Write{2});
  EXPECT_THROW(store.merge(0, b), mrdt::Store<Cell<false>>::Conflict);
  EXPECT_EQ(store.query(0, Read{}), 1);
}

/// `Mine` answers how often the asking replica has called it. The faulty one counts every replica's calls.
template <bool IsFaulty>
struct Visits {
  using Signature = mrdt::Signature<mrdt::Updates<Mine>, mrdt::Queries<>>;
  std::map<mrdt::Time, mrdt::Replica> calls;

  int apply(Mine, mrdt::Context at) {
    int count = 0;
    for (const auto& [time, replica] : calls) count += IsFaulty || replica == at.replica ? 1 : 0;
    calls[at.time] = at.replica;
    return count;
  }
  static Visits merge(Visits ours, const Visits& theirs) {
    ours.calls.insert(theirs.calls.begin(), theirs.calls.end());
    return ours;
  }
};

struct VisitsSpec {
  static std::size_t answer(Mine, const Events& events) {
    return events.all<Mine>().filter([](auto call) { return call.replica() == Events::asking_replica(); }).size();
  }
};

TEST(Specifications, LearnWhichReplicaAsks) {
  for (const Engine engine : {Engine::exhaustive, Engine::random}) {
    const mrdt::Report sound = mrdt::check<Visits<false>, VisitsSpec>(on(engine, 6));
    EXPECT_TRUE(sound.holds()) << sound.text;
    EXPECT_FALSE((mrdt::check<Visits<true>, VisitsSpec>(on(engine)).holds()));
  }
}

}  // namespace rules
