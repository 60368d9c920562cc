#include "mrdt/check.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using support::failure_of;

struct Published {
  const char* subject;
  std::size_t shortest;
  std::size_t shortest_with_fast_forward;
  const char* history;
};

class PublishedDesign : public testing::TestWithParam<Published> {
 protected:
  Target target_ = support::target(GetParam().subject);
};

TEST_P(PublishedDesign, ShrinksToOneShortestHistoryFromEverySeed) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Report report = check(
        target_,
        {.model = seed % 2 == 0 ? Model::criss_cross : Model::single_base, .engine = Engine::random, .seed = seed});
    const Failure failure = failure_of(report);
    EXPECT_EQ(support::steps_of(failure.history), GetParam().history) << seed;
    EXPECT_EQ(failure.length, GetParam().shortest);
    EXPECT_EQ(failure.property, Property::spec);
    EXPECT_EQ(failure.model, Model::single_base);
    EXPECT_EQ(report.holds_in, Model::nested);
    EXPECT_EQ(failure.needs_ancestor_merge, GetParam().shortest < GetParam().shortest_with_fast_forward);
  }
}

TEST_P(PublishedDesign, FailsWithFastForwardToo) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Failure failure = failure_of(check(target_, {.fast_forward = true, .engine = Engine::random, .seed = seed}));
    EXPECT_EQ(failure.length, GetParam().shortest_with_fast_forward) << seed;
    EXPECT_THAT(failure.history, testing::HasSubstr("store: fast-forward\n"));
    EXPECT_EQ(failure_of(replay_text(target_, failure.history)).length, failure.length);
  }
}

TEST_P(PublishedDesign, ShrinksFromAThousandSteps) {
  for (std::uint64_t seed = 0, shrunk = 0; shrunk < 2; ++seed) {
    HistoryFile file{.history = generate(target_.vocabulary(), {.steps = 1000}, seed)};
    if (length_of(file.history) < 1000 || replay(target_, file).holds()) continue;
    EXPECT_EQ(failure_of(replay_and_shrink(target_, file)).length, GetParam().shortest) << seed;
    ++shrunk;
  }
}

// A random history fails early, and the rest of it is never run. This one fails only at its end.
TEST_P(PublishedDesign, ShrinksAFailureThatComesAfterAThousandSteps) {
  for (std::uint64_t seed = 0, shrunk = 0; shrunk < 1; ++seed) {
    HistoryFile file{.history = generate(target_.vocabulary(), {Model::nested, 1000, 8}, seed)};
    if (length_of(file.history) < 1000 || branches_of(file.history) < 3) continue;
    const auto first = static_cast<Replica>(branches_of(file.history));
    file.history.push_back(Step::fork(first, 0));
    for (Step step : generate(target_.vocabulary(), {.steps = 64}, seed + 1)) {
      step.branch += first;
      if (step.call == nullptr) step.source += first;
      file.history.push_back(step);
    }
    const Report before = replay(target_, file);
    if (before.holds() || failure_of(before).property != Property::spec) continue;
    EXPECT_GT(failure_of(before).length, 1000U);
    EXPECT_EQ(failure_of(replay_and_shrink(target_, file)).length, GetParam().shortest) << seed;
    ++shrunk;
  }
}

constexpr auto kLostAdd = "b fork a; a add 1; b add 1; a merge b; b remove 1; a merge b; a read -> [1]";

INSTANTIATE_TEST_SUITE_P(
    Peepul, PublishedDesign,
    testing::Values(
        Published{"peepul/ew-flag", 7, 7,
                  "b fork a; a enable; a disable; b enable; a merge b; b disable; a merge b; a read -> false"},
        Published{"peepul/or-set-space", 6, 6, kLostAdd}, Published{"peepul/or-set-spacetime", 6, 6, kLostAdd},
        Published{"peepul/log", 5, 6,
                  R"(b fork a; a append m1; b append m2; a merge b; a merge b; a read -> ["m2", "m1"])"},
        Published{"peepul/chat", 5, 6,
                  R"(b fork a; a send x m1; b send x m2; a merge b; a merge b; a read x -> ["m2", "m1"])"},
        Published{"peepul/queue", 5, 6, "b fork a; a enqueue 1; b enqueue 2; a merge b; a merge b; a dequeue -> 1"}),
    [](const auto& each) { return support::test_name(each.param.subject); });

TEST(Shrinker, KeepsTheProperty) {
  const Target target = support::target("peepul/log");
  const Source source = decode("f", "b fork a\nb append m\nb append m\na append m\nb merge a\nb merge a\nb merge a");
  const Failure failure = failure_of(replay_and_shrink(target, parse_for(target, source)));
  EXPECT_EQ(failure.property, Property::simulation);
  EXPECT_EQ(failure.length, 5U);
}

TEST(Shrinker, JoinsTheBranchesOfAListFromEverySeed) {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const Report report = check(support::target("faulty/reparented-list"),
                                {.model = Model::nested, .engine = Engine::random, .seed = seed});
    EXPECT_EQ(support::failure_of(report).length, 4) << report.text;
  }
}

/// Its merge fails if both sides have named one card, and a name is long.
struct NamedCards {
  struct Name {
    using Domains = mrdt::Domains<Colliding, Mixed>;
    std::string card;
    std::string name;
  };
  using Signature = mrdt::Signature<Updates<Name>, Queries<counter::Read>>;

  std::map<std::string, std::string> names;

  void apply(const Name& update, Context) { names[update.card] = update.name; }
  [[nodiscard]] std::size_t query(counter::Read) const { return names.size(); }
  static NamedCards merge(const NamedCards& base, NamedCards ours, const NamedCards& theirs) {
    for (const auto& [card, name] : theirs.names) {
      const bool is_new = ours.names.emplace(card, name).second;
      if (!is_new && !base.names.contains(card) && name.size() >= 9) throw std::length_error("a long name");
    }
    return ours;
  }
};

TEST(Shrinker, SimplifiesASharedValueWhereOneOfItsUsesIsNeeded) {
  const Report report =
      mrdt::shrink<NamedCards>("b fork a\na name wwwwwwwww x\nb name wwwwwwwww wwwwwwwww\na merge b\n");
  const std::string steps = support::steps_of(failure_of(report).history);
  EXPECT_THAT(steps, testing::ContainsRegex("name [^ ]{1,2} [^ ]{9}")) << steps;
  EXPECT_THAT(steps, testing::Not(testing::ContainsRegex("name [^ ]{3}"))) << steps;
}

TEST(Shrinker, EndsWithTheSameFailureInAnyNumberOfLanes) {
  for (const char* name : {"peepul/log", "faulty/early-item", "faulty/pull-cursor", "faulty/drops-loser"}) {
    const Target alone = support::target(name);
    Subject in_lanes = *alone.subject;
    in_lanes.lanes = 8;
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Settings settings{.engine = Engine::random, .seed = seed};
      EXPECT_EQ(failure_of(check({&in_lanes, alone.spec}, settings)).history,
                failure_of(check(alone, settings)).history);
    }
  }
}

}  // namespace
}  // namespace mrdt::detail
