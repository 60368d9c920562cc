// Whatever lies within the bound that a certificate states passes replay, also for a subject that looks at what the
// engines take for granted: which replica makes a call, and which objects it gets.

#include <random>

#include "mrdt/check.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "support/support.hpp"

namespace mrdt::detail::stated_bounds {

using counter::Dec;
using counter::Inc;
using testing::HasSubstr;

/// When the counter below goes wrong. Each is null in a sound one.
struct Flaw {
  std::string name;
  std::function<bool(Replica own)> in_upkeep = nullptr;
  std::function<bool(const Sync& sync)> in_merge = nullptr;
};

/// It counts its events, and forgets them all when its flaw strikes.
template <bool MergeReadsReplica>
struct Flawed {
  using Signature = counter::Signature;
  static inline const Replication replication{.upkeep = {"reload"}};
  static inline Flaw flaw;
  std::set<Time> events;

  void apply(Inc, Context at) { events.insert(at.time); }
  std::int64_t query(counter::Read) const { return std::ssize(events); }
  void upkeep(std::string_view /*reload*/, Replica own) {
    if (flaw.in_upkeep && flaw.in_upkeep(own)) events.clear();
  }
  static Flawed merge(const Flawed& base, const Flawed& ours, Flawed theirs) requires(!MergeReadsReplica) {
    std::erase_if(theirs.events, [&](Time time) { return base.events.contains(time); });
    theirs.events.insert(ours.events.begin(), ours.events.end());
    return theirs;
  }
  static Flawed merge(const Flawed& base, const Flawed& ours, const Flawed& theirs,
                      const Sync& sync) requires MergeReadsReplica {
    if (flaw.in_merge && flaw.in_merge(sync)) return {{0}};
    return {Flawed<false>::merge({base.events}, {ours.events}, {theirs.events}).events};
  }
};

/// A history within the closure bound, made from the certificate alone. It has as many branches as that allows, up to
/// 24, and its replicas take their first turns in order.
std::string history_within(const Certificate& certificate, std::size_t updates, std::mt19937& random) {
  const ClosureScope& scope = certificate.scope.closure.value();
  const auto below = [&](std::size_t count) { return static_cast<std::size_t>(random() % count); };
  const auto branch = [](std::size_t number) { return number == 0 ? std::string("a") : 'r' + std::to_string(number); };
  std::string text;
  std::size_t branches = 1;
  std::size_t writers = 0;
  for (int step = 0; step < 120; ++step) {
    const std::size_t own = below(branches);
    const std::size_t other = below(branches);
    if (branches < scope.branches.value_or(24) && below(3) == 0) {
      text += branch(branches++) + " fork " + branch(own) + '\n';
    } else if (updates > 0 && own <= writers && own < scope.replicas && below(3) == 0) {
      text += branch(own) + ' ' + scope.deep.operations[below(scope.deep.operations.size())] + '\n';
      writers = std::max(writers, own + 1);
      --updates;
    } else if (own != other) {
      text += branch(own) + " merge " + branch(other) + '\n';
    } else if (!certificate.scope.upkeep.empty()) {
      text += branch(own) + " reload\n";
    }
  }
  return text;
}

/// Gives the report, once every history that was drawn from within its bound has passed.
template <class T, class Spec>
Report checked_against_replay() {
  Report report = mrdt::check<T, Spec>({.engine = Engine::closure, .updates = 3});
  const std::optional<std::size_t> updates = report.certificate->of(Model::criss_cross).evidence.closure_updates;
  std::mt19937 random(1);
  for (int tried = 0; updates && tried < 60; ++tried) {
    const Report replayed = mrdt::replay<T, Spec>(history_within(*report.certificate, *updates, random));
    EXPECT_TRUE(replayed.holds()) << report.text << replayed.text;
    if (!replayed.holds()) break;
  }
  return report;
}

template <bool MergeReadsReplica>
Report checked_with(const Flaw& flaw) {
  SCOPED_TRACE(flaw.name);
  Flawed<MergeReadsReplica>::flaw = flaw;
  Report report = checked_against_replay<Flawed<MergeReadsReplica>, oracle::Counter>();
  Flawed<MergeReadsReplica>::flaw = {};
  return report;
}

TEST(StatedBound, CoversUpkeepByEveryReplicaThatItNames) {
  EXPECT_THAT(checked_with<false>({"sound"}).text, HasSubstr("3 updates by the first 3 replicas of 16"));
  for (const Replica faulty : {0U, 1U, 2U, 3U, 9U, 15U, 16U}) {
    const Report report = checked_with<false>({std::to_string(faulty), [=](Replica own) { return own == faulty; }});
    EXPECT_EQ(report.holds(), faulty == 16) << report.text;
  }
}

TEST(StatedBound, CoversMergesBetweenAllReplicasThatItNames) {
  EXPECT_THAT(checked_with<true>({"sound"}).text, HasSubstr("3 updates by the first 3 replicas of 4"));
  for (Replica replica = 0; replica <= 4; ++replica) {
    for (Replica source = 0; source <= 4; ++source) {
      const auto strikes = [=](const Sync& sync) { return sync.replica == replica && sync.source == source; };
      const Report report = checked_with<true>({std::to_string(replica) + std::to_string(source), nullptr, strikes});
      EXPECT_EQ(report.holds(), replica == source || replica == 4 || source == 4) << report.text;
    }
  }
  EXPECT_THAT(checked_with<true>({"virtual", nullptr, [](const Sync& sync) { return !sync.replica; }}).text,
              HasSubstr("claims nothing, since the result of a merge depends on its replica"));
}

/// Takes a shortcut if a side is the very object that the base is. Its slow path is wrong just where that hides it.
template <bool IsSound>
struct Shortcuts {
  using Signature = counter::PnSignature;
  std::int64_t count = 0;

  void apply(Inc, Context) { ++count; }
  void apply(Dec, Context) { --count; }
  std::int64_t query(counter::Read) const { return count; }
  static Shortcuts merge(const Shortcuts& base, const Shortcuts& ours, const Shortcuts& theirs) {
    if (&ours == &base) return theirs;
    if (&theirs == &base || (!IsSound && ours.count == base.count)) return ours;
    return {ours.count + theirs.count - base.count};
  }
};

/// Its state shows whether a shortcut made it, and no answer does.
struct NotesShortcuts {
  using Signature = counter::PnSignature;
  std::int64_t count = 0;
  bool took_shortcut = false;

  void apply(Inc, Context) { ++count; }
  void apply(Dec, Context) { --count; }
  std::int64_t query(counter::Read) const { return count; }
  static NotesShortcuts merge(const NotesShortcuts& base, const NotesShortcuts& ours, const NotesShortcuts& theirs) {
    return {ours.count + theirs.count - base.count, &ours == &base};
  }
};

TEST(StatedBound, CoversAMergeThatTellsEqualStatesApart) {
  EXPECT_TRUE((checked_against_replay<Shortcuts<true>, oracle::PnCounter>().holds()));
  EXPECT_FALSE((checked_against_replay<Shortcuts<false>, oracle::PnCounter>().holds()));
  EXPECT_TRUE((checked_against_replay<NotesShortcuts, oracle::PnCounter>().holds()));
  EXPECT_FALSE((mrdt::replay<Shortcuts<false>, oracle::PnCounter>("b fork a\na inc\na dec\nb inc\na merge b").holds()));
}

/// After a reload it refuses every update, though it answers as before.
struct Frozen {
  using Signature = counter::Signature;
  static inline const Replication replication{.upkeep = {"reload"}};
  std::set<Time> events;
  bool is_frozen = false;

  [[nodiscard]] bool accepts(Inc) const { return !is_frozen; }
  void apply(Inc, Context at) { events.insert(at.time); }
  std::int64_t query(counter::Read) const { return std::ssize(events); }
  void upkeep(std::string_view /*reload*/, Replica /*own*/) { is_frozen = true; }
  static Frozen merge(Frozen ours, Frozen theirs) {
    ours.events.merge(theirs.events);
    return ours;
  }
};

TEST(StatedBound, IsNotGivenIfUpkeepDecidesWhatIsRefused) {
  EXPECT_THAT((checked_against_replay<Frozen, void>().text), HasSubstr("only one refuses an update"));
}

support::Outcome checked_adapter(const std::string& variant, std::vector<std::string> options) {
  options.insert(options.begin(), {"check", "--spec", "pn-counter", "--exec",
                                   "python3 " + shell_word(SOURCE_DIR "/tests/closure/observant.py") + ' ' + variant});
  return support::run(options);
}

TEST(StatedBoundOfAnAdapter, AllowsForItsReplicasUnlessItSaysThatItReadsNone) {
  const std::vector<std::string> closure{"--engine", "closure", "--updates", "2"};
  EXPECT_THAT(checked_adapter("", closure).out, HasSubstr("by the first 3 replicas of 4, with any number of merges"));
  EXPECT_THAT(checked_adapter("blind", closure).out, HasSubstr("3 replicas, with any number of branches"));
  EXPECT_THAT(checked_adapter("from-3", closure).out, HasSubstr("claims nothing, since the result of a merge"));
}

TEST(StatedBoundOfAnAdapter, TheReductionTriesEachSourceOfOneVersion) {
  // In 3 steps, branch 2 can only be a source while another branch has the same version.
  const support::Outcome outcome = checked_adapter("from-2", {"--engine", "exhaustive", "--steps", "3"});
  EXPECT_EQ(outcome.status, 1) << outcome.out;
}

TEST(StatedBoundOfAnAdapter, DerivedKeysThatFailAreNoMistakeOfTheAuthors) {
  const std::vector<std::string> closure{"--engine", "closure", "--updates", "2"};
  EXPECT_EQ(checked_adapter("derived", closure).status, 0);
  EXPECT_THAT(checked_adapter("derived objects", closure).out, HasSubstr("claims nothing, since it has a doubt."));
  EXPECT_THAT(checked_adapter("derived coarse", closure).out, HasSubstr("equal contents answer differently"));
  EXPECT_EQ(checked_adapter("coarse", closure).status, 2);
}

}  // namespace mrdt::detail::stated_bounds
