// The reduced search against the unreduced one, on a subject whose state records exactly how it was made.

#include <map>
#include <set>

#include "mrdt/check.hpp"
#include "mrdt/detail/history/random.hpp"
#include "support/support.hpp"

namespace {

using mrdt::Model;
using mrdt::detail::mix;
using Name = std::uint64_t;

struct Sightings {
  std::set<Name> states;
  std::set<std::pair<Name, Name>> compared;
};

Sightings sightings;

/// Two states have one name only if the same calls made them, apart from what the type declares that it ignores.
template <bool IgnoresReplicas, bool IgnoresGaps>
struct Recorder {
  using Signature = mrdt::counter::Signature;
  Name calls = 0;
  std::map<mrdt::Time, Name> events;

  void apply(mrdt::counter::Inc, mrdt::Context at) {
    calls = mix(mix(calls, IgnoresReplicas ? 0 : at.replica), IgnoresGaps ? 0 : static_cast<Name>(at.time));
    events[at.time] = calls;
  }
  Name name() const {
    Name name = calls;
    for (const auto& [time, event] : events) name = mix(name, event);
    return name;
  }
  std::size_t query(mrdt::counter::Read) const {
    sightings.states.insert(name());
    return events.size();
  }
  bool operator==(const Recorder& other) const {
    sightings.compared.emplace(name(), other.name());
    return true;
  }
  static Recorder merge(const Recorder& base, Recorder ours, const Recorder& theirs) {
    ours.calls = mix(mix(mix(1, base.calls), ours.calls), theirs.calls);
    ours.events.insert(theirs.events.begin(), theirs.events.end());
    return ours;
  }
};

struct CountOfEvents {
  static auto answer(mrdt::counter::Read, const mrdt::oracle::Events& events) {
    return events.count<mrdt::counter::Inc>();
  }
};

}  // namespace

template <bool Replicas, bool Gaps>
inline constexpr mrdt::Ignores mrdt::kIgnores<Recorder<Replicas, Gaps>>{Replicas, Gaps};
template <>
inline constexpr mrdt::Ignores mrdt::kIgnores<CountOfEvents>{true, true};

namespace {

using Check = mrdt::Report (*)(const mrdt::Settings&);

Sightings sightings_of(Check check, mrdt::Settings settings, bool reduce) {
  sightings = {};
  settings.engine = mrdt::Engine::exhaustive;
  settings.reduce = reduce;
  const mrdt::Report report = check(settings);
  EXPECT_FALSE(report.failure) << report.text;
  return std::move(sightings);
}

class Reduction : public testing::TestWithParam<std::tuple<bool, bool, bool>> {
 protected:
  static Check check() {
    constexpr std::array<Check, 4> kChecks{
        mrdt::check<Recorder<false, false>, CountOfEvents>, mrdt::check<Recorder<false, true>, CountOfEvents>,
        mrdt::check<Recorder<true, false>, CountOfEvents>, mrdt::check<Recorder<true, true>, CountOfEvents>};
    return kChecks.at((std::get<0>(GetParam()) ? 2 : 0) + (std::get<1>(GetParam()) ? 1 : 0));
  }

  static mrdt::Settings bound(Model model, std::size_t steps, std::size_t branches) {
    // For a deeper run by hand, after a change to the rules.
    const char* more = std::getenv("MRDT_MORE_STEPS");
    return {.model = model,
            .fast_forward = std::get<2>(GetParam()),
            .steps = steps + (more == nullptr ? 0 : std::stoul(more)),
            .branches = branches};
  }
};

TEST_P(Reduction, ChecksEveryStateThatTheUnreducedSearchDoes) {
  for (const mrdt::Settings& settings : {bound(Model::criss_cross, 7, 3), bound(Model::criss_cross, 6, 5),
                                         bound(Model::single_base, 6, 3), bound(Model::nested, 6, 3)}) {
    const std::set<Name> all = sightings_of(check(), settings, false).states;
    const std::set<Name> reduced = sightings_of(check(), settings, true).states;
    EXPECT_GT(all.size(), 30U);
    EXPECT_TRUE(reduced == all) << reduced.size() << " of " << all.size() << " in " << name(settings.model);
  }
}

TEST_P(Reduction, LinksEveryTwoVersionsThatTheUnreducedSearchCompares) {
  mrdt::Settings settings = bound(Model::criss_cross, 7, 3);
  settings.strict = true;
  std::map<Name, Name> parents;
  const auto root = [&](Name name) {
    while (parents.contains(name)) name = parents[name];
    return name;
  };
  for (const auto& [one, other] : sightings_of(check(), settings, true).compared) {
    if (root(one) != root(other)) parents.emplace(root(other), root(one));
  }
  const auto all = sightings_of(check(), settings, false).compared;
  EXPECT_GT(all.size(), 5U);
  EXPECT_EQ(std::count_if(all.begin(), all.end(), [&](auto pair) { return root(pair.first) != root(pair.second); }), 0);
}

/// Its update answers, so each version is also probed with it, at a time that any unseen update moves on.
struct ProbedWithUpdates : Recorder<false, false> {
  std::nullptr_t apply(mrdt::counter::Inc inc, mrdt::Context at) {
    sightings.states.insert(mix(name(), static_cast<Name>(at.time)));
    Recorder::apply(inc, at);
    return nullptr;
  }
  static ProbedWithUpdates merge(const Recorder& base, const Recorder& ours, const Recorder& theirs) {
    return {Recorder::merge(base, ours, theirs)};
  }
};

struct CountAndNull : CountOfEvents {
  using CountOfEvents::answer;
  static std::nullptr_t answer(mrdt::counter::Inc, const mrdt::oracle::Events&) { return nullptr; }
};

TEST(ReductionRule, NoFinalTickSparesTheTicksThatAProbeSees) {
  const Check check = mrdt::check<ProbedWithUpdates, CountAndNull>;
  EXPECT_TRUE(sightings_of(check, {.steps = 6}, true).states == sightings_of(check, {.steps = 6}, false).states);
}

/// A lighter recorder, for a longer search.
struct Hashed {
  using Signature = mrdt::counter::Signature;
  static inline std::vector<Name> seen;
  Name calls = 0;
  std::int64_t count = 0;

  void apply(mrdt::counter::Inc, mrdt::Context at) {
    *this = {mix(mix(calls, at.replica), static_cast<Name>(at.time)), count + 1};
  }
  std::int64_t query(mrdt::counter::Read) const {
    seen.push_back(calls);
    return count;
  }
  static Hashed merge(Hashed base, Hashed ours, Hashed theirs) {
    return {mix(mix(mix(1, base.calls), ours.calls), theirs.calls), ours.count + theirs.count - base.count};
  }
};

// The exception first matters at 9 steps. The count is that of the unreduced search, which is too slow for a test.
TEST(ReductionRule, SortedStepsSparesBothOrdersOfAVirtualBase) {
  mrdt::check<Hashed, mrdt::oracle::Counter>({.engine = mrdt::Engine::exhaustive, .steps = 9});
  std::sort(Hashed::seen.begin(), Hashed::seen.end());
  EXPECT_EQ(std::unique(Hashed::seen.begin(), Hashed::seen.end()) - Hashed::seen.begin(), 1'184'368);
}

INSTANTIATE_TEST_SUITE_P(ReplicasGapsFastForward, Reduction,
                         testing::Combine(testing::Bool(), testing::Bool(), testing::Bool()));

}  // namespace
