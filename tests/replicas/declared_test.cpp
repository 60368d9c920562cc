// C++ types that declare `replication`: their history files, their fuzzer bytes, the reduction, and live objects.

#include <numeric>
#include "mrdt/check.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "mrdt/live.hpp"
#include "round_trips.hpp"
#include "support/support.hpp"

namespace mrdt::detail::declared_replicas {

using counter::Inc;
using testing::HasSubstr;

std::set<std::uint64_t> names_seen;

/// A counter whose `name` records every call that led to it, as far as its declaration lets it know.
template <int Declares, bool HasBase = false>
struct Diary {
  using Signature = counter::Signature;
  static inline const Replication replication{
      .forks = (Declares & 1) != 0,
      .syncs = (Declares & 2) != 0 ? std::vector<std::string>{"state", "delta"} : std::vector<std::string>{},
      .upkeep = (Declares & 2) != 0 ? std::vector<std::string>{"reload"} : std::vector<std::string>{},
      .receives = (Declares & 4) != 0};

  std::set<Time> events;
  std::uint64_t name = 0;

  void note(std::initializer_list<std::uint64_t> parts) {
    name = std::accumulate(parts.begin(), parts.end(), name, mix);
  }

  void apply(Inc, Context at) {
    events.insert(at.time);
    note({1, static_cast<std::uint64_t>(at.time), at.replica});
  }
  std::size_t query(counter::Read) const {
    names_seen.insert(name);
    return events.size();
  }
  Diary fork(Replica newcomer) {
    Diary child = *this;
    note({2, newcomer});
    child.note({3, newcomer});
    return child;
  }
  void upkeep(std::string_view /*reload*/, Replica own) { note({4, own}); }
  void receive(const Diary& before, const Diary& after, Replica own) {
    events.insert(*after.events.rbegin());
    note({5, before.name, after.name, own});
  }
  static Diary joined(Diary ours, const Diary& theirs, const Sync& sync) {
    ours.events.insert(theirs.events.begin(), theirs.events.end());
    ours.note(
        {6, theirs.name, sync.replica.value_or(99), sync.source.value_or(99), sync.via.size() + sync.via.find('l')});
    return ours;
  }
  static Diary merge(const Diary& ours, const Diary& theirs, const Sync& sync) requires(!HasBase) {
    return joined(ours, theirs, sync);
  }
  static Diary merge(const Diary& base, Diary ours, const Diary& theirs, const Sync& sync) requires HasBase {
    ours.note({7, base.name});
    return joined(ours, theirs, sync);
  }
};

using Everything = Diary<7>;

template <class T>
void expect_reduction_to_lose_nothing(std::size_t steps) {
  const Binding binding = bind<T, oracle::Counter>();
  const auto states_reached = [&](bool reduce) {
    names_seen.clear();
    const SearchResult result =
        exhaustive_search(binding.target(), {.swapped_merges = false}, {.branches = 3, .reduce = reduce}, 0, steps);
    EXPECT_FALSE(result.failure.has_value());
    return std::pair(names_seen, result.tally.histories);
  };
  const auto [reduced, fewer] = states_reached(true);
  const auto [unreduced, more] = states_reached(false);
  EXPECT_EQ(reduced.size(), unreduced.size());
  EXPECT_TRUE(reduced == unreduced);
  EXPECT_LT(fewer, more);
}

TEST(ReductionOfReplicas, ReachesEveryStateThatNoReductionDoes) {
  expect_reduction_to_lose_nothing<Diary<1>>(6);
  expect_reduction_to_lose_nothing<Diary<2, true>>(5);
  expect_reduction_to_lose_nothing<Diary<4>>(6);
  expect_reduction_to_lose_nothing<Diary<5, true>>(5);
  expect_reduction_to_lose_nothing<Everything>(5);
}

TEST(ReplicaFiles, HaveEveryKindOfStep) {
  const Report report = mrdt::replay<Everything, oracle::Counter>(
      "b fork a\na inc\na inc\nb receive 2\nb RELOAD\nb merge a via Delta\nb receive 1\nb read -> 2\na merge b via "
      "state");
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_THAT(report.text, HasSubstr("(8 steps)"));
}

TEST(ReplicaFiles, AnImpossibleStepIsPlaced) {
  const std::string gap = "b fork a\na inc\na inc\nb receive 2\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {gap + "b inc", ":5: the branch has a gap: it has received an update that sees update 1"},
           {gap + "b read", ":5: the branch has a gap"},
           {gap + "c fork b", ":5: the source has a gap"},
           {gap + "a merge b", ":5: the source has a gap"},
           {gap + "b receive 3", ":5: no update has the time 3"},
           {gap + "b receive one", ":5: 'receive' takes the time of an update"},
           {gap + "b merge a via post", ":5: unknown way to sync 'post'"},
           {gap + "b merge a via", ":5: 'via' takes one way"},
           {gap + "b reload now", ":5: 'reload' is upkeep"},
           {gap + "b relaod", "did you mean 'reload'?"}}) {
    EXPECT_THAT(support::error_of([file = text] { (void)mrdt::replay<Everything>(file); }), HasSubstr(message));
  }
  EXPECT_THAT(support::error_of([] { (void)mrdt::replay<Counter>("a inc\na receive 1"); }),
              HasSubstr(":2: unknown operation 'receive'; that step needs"));
  EXPECT_THAT(support::error_of([] { (void)mrdt::replay<Counter>("b fork a\nb merge a via delta"); }),
              HasSubstr(":2: the subject declares no"));
}

struct Mailbox : Counter {
  struct Receive {
    int amount;
  };
  using Signature = mrdt::Signature<Updates<Receive>, Queries<counter::Read>>;
  void apply(Receive /*mail*/, Context at) { Counter::apply(Inc{}, at); }
  static Mailbox merge(const Mailbox& base, const Mailbox& ours, const Mailbox& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(ReplicaFiles, AnUpdateMayStillBeCalledReceive) {
  EXPECT_TRUE(mrdt::replay<Mailbox>("a receive 7\na read -> 1").holds());
}

TEST(ReplicaBytes, RoundTripAndAlwaysRun) {
  const Binding binding = bind<Everything, oracle::Counter>();
  const Vocabulary& vocabulary = binding.target().vocabulary();
  std::set<Step::Kind> kinds;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const History history = generate(vocabulary, {.steps = 40}, seed);
    EXPECT_EQ(fault_in(history, vocabulary), "");
    EXPECT_EQ(history_text({.history = decode_history(encode_history(history, vocabulary), vocabulary)}),
              history_text({.history = history}));

    Random random(seed);
    std::string bytes;
    while (bytes.size() < 60) bytes += static_cast<char>(random.next());
    EXPECT_EQ(fault_in_reading_bytes(bytes, vocabulary), "");
    const HistoryFile file{
        .history =
            as_taken(binding.target(), history_to_run(bytes, binding.target(), Model::criss_cross, false), false)};
    EXPECT_TRUE(replay(binding.target(), file).holds());
    for (const Step& step : file.history) kinds.insert(step.kind);
  }
  EXPECT_EQ(kinds.size(), 6);
}

TEST(ReplicaBytes, AreAsDocumentedAndMeanNothingToOtherSubjects) {
  const std::string bytes("\x00\x00\x91\x85\x95\xE1\x01", 7);
  const auto steps = [&](const Binding& binding) {
    return support::steps_of(history_text({.history = decode_history(bytes, binding.target().vocabulary())}));
  };
  EXPECT_EQ(steps(bind<Everything>()), "a inc; a inc; b fork a; b merge a via delta; b reload; b receive 1");
  EXPECT_EQ(steps(bind<Counter>()), "a inc; a inc; b fork a; b merge a");
}

struct ForgetsFork {
  using Signature = counter::Signature;
  static inline const Replication replication{.forks = true};
  void apply(Inc, Context) {}
  static int query(counter::Read) { return 0; }
  static ForgetsFork merge(ForgetsFork ours, ForgetsFork /*theirs*/) { return ours; }
};

TEST(Replication, AMissingOrUnusedMemberIsNamed) {
  EXPECT_THAT(support::error_of([] { (void)mrdt::check<ForgetsFork>(); }),
              HasSubstr("declares forks, but lacks `T fork"));
  EXPECT_THAT(mrdt::replay<Diary<1>>("a inc").text, HasSubstr("The type's receive is never called"));
}

/// Has an undo stack, which only its own replica can see.
struct Editor {
  Replica id;
  std::set<Time> typed = {};
  std::set<Time> undone = {};
  std::vector<Time> stack = {};
  std::unique_ptr<int> cannot_be_copied = nullptr;
};

struct Type {};
struct Undo {};

template <bool ReloadLosesUndone>
struct EditorDriver {
  using Signature = mrdt::Signature<Updates<Type, Undo>, Queries<counter::Read>>;
  static inline const Replication replication{.upkeep = {"reload"}, .receives = true};

  static auto create(Replica replica) { return std::make_unique<Editor>(Editor{replica}); }
  static void apply(Editor& editor, Type, Context at) {
    if (at.replica != editor.id) throw std::logic_error("used as another replica");
    editor.typed.insert(editor.stack.emplace_back(at.time));
  }
  static std::optional<bool> apply(Editor& editor, Undo, Context at) {
    if (at.replica != editor.id) throw std::logic_error("used as another replica");
    if (editor.stack.empty()) return std::nullopt;
    editor.undone.insert(editor.stack.back());
    editor.stack.pop_back();
    return true;
  }
  static auto query(const Editor& editor, counter::Read) { return editor.typed.size() - editor.undone.size(); }
  static void merge(Editor& editor, const Editor& from) { receive(editor, Editor{0}, from); }
  static void receive(Editor& editor, const Editor& before, const Editor& after) {
    for (const auto part : {&Editor::typed, &Editor::undone}) {
      std::set_difference((after.*part).begin(), (after.*part).end(), (before.*part).begin(), (before.*part).end(),
                          std::inserter(editor.*part, (editor.*part).end()));
    }
  }
  static void upkeep(std::unique_ptr<Editor>& editor, std::string_view /*reload*/, Replica /*own*/) {
    if (ReloadLosesUndone) editor->undone.clear();
  }
};

TEST(Live, AnObjectWithStateOfItsOwnReplicaHolds) {
  const Report report = mrdt::check<Live<EditorDriver<false>>>({.histories = 300, .steps = 30});
  EXPECT_TRUE(report.holds()) << report.text;
}

TEST(Live, AFaultIsFoundAtItsShortest) {
  EXPECT_EQ(support::steps_of(support::failure_of(mrdt::check<Live<EditorDriver<true>>>()).history),
            "a type; a undo; a read; a reload; a read");
}

TEST(Live, ALongHistoryNeedsNoDeepRecursion) {
  std::string text = "b fork a\n";
  for (int round = 0; round < 30'000; ++round) text += "a undo\na reload\nb merge a\n";
  EXPECT_TRUE(mrdt::replay<Live<EditorDriver<false>>>(text).holds());
}

}  // namespace mrdt::detail::declared_replicas
