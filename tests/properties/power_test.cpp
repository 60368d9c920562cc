// The random engine against whole kinds of fault, each of which one habit of a naive generator would hide.

#include <map>
#include <set>

#include "mrdt/check.hpp"
#include "support/shortest.hpp"

namespace {

using mrdt::Context;
using mrdt::Model;
using mrdt::counter::Inc;

/// A counter that knows its events, and is off by one after a merge that `Trigger` picks.
template <class Trigger>
struct Tripwire {
  using Signature = mrdt::counter::Signature;
  std::map<mrdt::Time, mrdt::Replica> events;
  int error = 0;

  void apply(Inc, Context at) { events[at.time] = at.replica; }
  std::int64_t query(mrdt::counter::Read) const { return std::ssize(events) + error; }
  static Tripwire merge(const Tripwire& base, const Tripwire& ours, const Tripwire& theirs) {
    Tripwire merged{ours.events, Trigger::trips(base, ours, theirs) ? 1 : 0};
    merged.events.insert(theirs.events.begin(), theirs.events.end());
    return merged;
  }
};

struct FiveReplicas {
  static bool trips(const auto&, const auto& ours, const auto& theirs) {
    std::set<mrdt::Replica> replicas;
    for (const auto* side : {&ours, &theirs}) {
      for (const auto& [time, replica] : side->events) replicas.insert(replica);
    }
    return replicas.size() >= 5;
  }
};

struct LargeState {
  static bool trips(const auto&, const auto& ours, const auto&) { return ours.events.size() > 128; }
};

struct OldSnapshot {
  static bool trips(const auto& base, const auto& ours, const auto& theirs) {
    return !base.events.empty() && theirs.events == base.events && ours.events.size() > base.events.size() + 20;
  }
};

struct BothSidesBusy {
  static bool trips(const auto& base, const auto& ours, const auto& theirs) {
    return std::min(ours.events.size(), theirs.events.size()) >= base.events.size() + 10;
  }
};

/// Ignores a base that is not in the ancestry of both sides, as only a virtual one can be.
struct NeedsRealBase {
  using Signature = mrdt::counter::Signature;
  std::int64_t count = 0;
  std::set<std::size_t> ancestors{0};  // each named by a hash of how it was made
  std::size_t name = 0;

  void apply(Inc, Context at) {
    ++count;
    rename(static_cast<std::size_t>(at.time));
  }
  std::int64_t query(mrdt::counter::Read) const { return count; }
  void rename(std::size_t salt) { ancestors.insert(name = (name + 1) * 1'000'003 + salt * 7919); }
  static NeedsRealBase merge(const NeedsRealBase& base, NeedsRealBase ours, const NeedsRealBase& theirs) {
    const bool real = ours.ancestors.contains(base.name) && theirs.ancestors.contains(base.name);
    ours.count += theirs.count - (real ? base.count : 0);
    ours.ancestors.insert(theirs.ancestors.begin(), theirs.ancestors.end());
    ours.rename(theirs.name * theirs.name + 104'729);
    return ours;
  }
};

template <class Base, class Fault>
struct WithUpdate : Base {
  using Base::apply;
  void apply(const typename Fault::Update& update, Context at) { Fault::apply(static_cast<Base&>(*this), update, at); }
  static WithUpdate merge(const Base& base, const Base& ours, const Base& theirs) {
    return {Base::merge(base, ours, theirs)};
  }
};

struct DropsRepeatedMessage {
  using Update = mrdt::log::Append<std::string>;
  static void apply(mrdt::Log<std::string>& log, const Update& append, Context at) {
    if (log.entries.empty() || log.entries.back().value != append.message) log.apply(append, at);
  }
};

struct StopsAtNul {
  using Update = mrdt::log::Append<std::string>;
  static void apply(mrdt::Log<std::string>& log, const Update& append, Context at) {
    log.apply({append.message.substr(0, append.message.find('\0'))}, at);
  }
};

struct NarrowsTo32Bits {
  using Update = mrdt::set::Add<std::int64_t>;
  static void apply(mrdt::GSet<std::int64_t>& set, const Update& add, Context at) {
    set.apply({static_cast<std::int32_t>(add.element)}, at);
  }
};

struct HoldsForty {
  using Update = mrdt::set::Add<std::int64_t>;
  static void apply(mrdt::GSet<std::int64_t>& set, const Update& add, Context at) {
    if (set.elements.size() < 40) set.apply(add, at);
  }
};

struct GreatestWins : mrdt::LwwRegister<int> {
  static GreatestWins merge(const LwwRegister& base, const LwwRegister& ours, const LwwRegister& theirs) {
    if (ours.time == base.time || theirs.time == base.time) return {LwwRegister::merge(base, ours, theirs)};
    return {ours.value < theirs.value ? theirs : ours};
  }
};

/// Every answer is right until a later merge meets the entry that this add failed to renew.
struct SkipsPresentElement {
  using Update = mrdt::set::Add<int>;
  static void apply(mrdt::OrSet<int>& set, const Update& add, Context at) {
    if (!set.query(mrdt::set::Contains<int>{add.element})) set.apply(add, at);
  }
};

template <class T, class Spec>
mrdt::Failure found_from_every_seed(std::size_t length, Model model = Model::nested) {
  mrdt::Failure failure;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    failure = support::failure_of(mrdt::check<T, Spec>({.engine = mrdt::Engine::random, .seed = seed}));
    EXPECT_EQ(failure.length, length) << "seed " << seed << '\n' << failure.history;
    EXPECT_EQ(failure.model, model) << "seed " << seed << '\n' << failure.history;
  }
  return failure;
}

/// For a fault that needs only a few steps and simple values, and so is the exhaustive engine's to find too.
template <class T, class Spec>
void found_by_both_engines(std::size_t length, Model model = Model::nested) {
  found_from_every_seed<T, Spec>(length, model);
  EXPECT_EQ(support::shortest_failure(mrdt::detail::bind<T, Spec>().target(), {}).length, length);
}

using CounterSpec = mrdt::oracle::Counter;
using Log = mrdt::Log<std::string>;
using LogSpec = mrdt::oracle::Log<std::string>;
using GSet = mrdt::GSet<std::int64_t>;
using GSetSpec = mrdt::oracle::GSet<std::int64_t>;

TEST(Power, ManyBranches) { found_from_every_seed<Tripwire<FiveReplicas>, CounterSpec>(10); }
TEST(Power, ALargeState) { found_from_every_seed<Tripwire<LargeState>, CounterSpec>(131); }
TEST(Power, AnOldSnapshot) { found_from_every_seed<Tripwire<OldSnapshot>, CounterSpec>(24); }
TEST(Power, LongWorkApart) { found_from_every_seed<Tripwire<BothSidesBusy>, CounterSpec>(22); }
TEST(Power, EqualValues) { found_by_both_engines<WithUpdate<Log, DropsRepeatedMessage>, LogSpec>(2); }
TEST(Power, ManyDifferentValues) { found_from_every_seed<WithUpdate<GSet, HoldsForty>, GSetSpec>(41); }
TEST(Power, ValuesThatFallWithTime) { found_by_both_engines<GreatestWins, mrdt::oracle::LwwRegister<int>>(4); }

TEST(Power, HiddenState) {
  found_by_both_engines<WithUpdate<mrdt::OrSet<int>, SkipsPresentElement>, mrdt::oracle::OrSet<int>>(5);
}

TEST(Power, AVirtualBase) {
  found_by_both_engines<NeedsRealBase, CounterSpec>(7, Model::criss_cross);
  EXPECT_EQ((mrdt::check<NeedsRealBase, CounterSpec>().holds_in), Model::single_base);
}

TEST(Power, ExtremeValues) {
  EXPECT_EQ(support::steps_of(found_from_every_seed<WithUpdate<Log, StopsAtNul>, LogSpec>(1).history),
            R"(a append "\u0000"; a read -> ["\u0000"])");
  EXPECT_THAT(support::steps_of(found_from_every_seed<WithUpdate<GSet, NarrowsTo32Bits>, GSetSpec>(1).history),
              testing::AnyOf(testing::StartsWith("a add 2147483648;"), testing::StartsWith("a add -2147483649;")));
}

}  // namespace
