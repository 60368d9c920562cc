#include "mrdt/detail/generate/generator.hpp"

#include <set>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/rapidcheck.hpp"
#include "mrdt/signatures/flag.hpp"
#include "mrdt/signatures/queue.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

std::string text_of(const History& history) { return history_text({.history = history}); }

TEST(Generator, StaysWithinItsBounds) {
  support::for_all(1000, [](std::uint64_t seed, bool fast_forward, bool distinct, bool detours) {
    const Bounds bounds{*rc::gen::elementOf(kModels),
                        *rc::gen::inRange<std::size_t>(1, 200),
                        *rc::gen::inRange<std::size_t>(1, 65),
                        fast_forward,
                        distinct,
                        detours};
    const History history = generate(support::target("queue-map").vocabulary(), bounds, seed);
    RC_ASSERT(length_of(history) >= 1U && length_of(history) <= bounds.steps);
    RC_ASSERT(branches_of(history) <= bounds.branches);
    RC_ASSERT(model_of(history, fast_forward) <= bounds.model);
    RC_ASSERT(!distinct || !first_repeated_value(history));
  });
}

TEST(Generator, ARoundBringsEveryUpdateToEveryReplica) {
  support::for_all(300, [](std::uint64_t seed) {
    const History history = generate(support::target("or-set").vocabulary(), {.family = family_named("rounds")}, seed);
    std::vector<std::set<const Step*>> updates(branches_of(history));
    std::set<const Step*> all;
    std::set<Replica> authors;
    for (const Step& step : history) {
      if (step.has_source()) updates[step.branch].insert(updates[step.source].begin(), updates[step.source].end());
      if (!step.makes_event()) continue;
      updates[step.branch].insert(&step);
      all.insert(&step);
      authors.insert(step.branch);
    }
    RC_ASSERT(authors.size() >= 2U);
    RC_ASSERT(std::count(updates.begin(), updates.end(), all) == std::ssize(updates));
  });
}

TEST(Generator, DetoursOnlyAddForksAndMerges) {
  const Vocabulary& vocabulary = support::target("or-set").vocabulary();
  const auto calls_of = [](History history) {
    std::erase_if(history, [](const Step& step) { return step.call == nullptr; });
    for (Step& step : history) step.branch = 0;
    return text_of(history);
  };
  int longer = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const History plain = generate(vocabulary, {}, seed);
    const History detoured = generate(vocabulary, {.detours = true}, seed);
    EXPECT_EQ(calls_of(detoured), calls_of(plain)) << "seed " << seed;
    longer += static_cast<int>(detoured.size() > plain.size());
  }
  EXPECT_GT(longer, 150);
}

TEST(Generator, VariesFromHistoryToHistory) {
  const Vocabulary& vocabulary = support::target("or-set").vocabulary();
  std::set<std::size_t> lengths;
  std::set<std::size_t> branches;
  std::set<Model> models;
  std::set<std::size_t> merge_tenths;
  std::set<std::size_t> domain_sizes;
  std::set<std::set<std::size_t>> operations;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    const History history = generate(vocabulary, {}, seed);
    lengths.insert(length_of(history));
    branches.insert(branches_of(history));
    models.insert(model_of(history, false));
    if (length_of(history) < 40) continue;
    std::size_t merges = 0;
    std::set<Value> elements;
    std::set<std::size_t> shapes;
    for (const Step& step : history) {
      merges += static_cast<std::size_t>(step.kind == Step::Kind::merge);
      if (step.kind != Step::Kind::update) continue;
      elements.insert(step.call->arguments[0]);
      shapes.insert(step.call->shape->index);
    }
    merge_tenths.insert(10 * merges / length_of(history));
    domain_sizes.insert(elements.size());
    operations.insert(shapes);
  }
  EXPECT_THAT(lengths, testing::IsSupersetOf({3U, 7U, 20U, 60U, 400U}));
  EXPECT_THAT(branches, testing::IsSupersetOf({1U, 2U, 3U, 4U, 8U, 16U}));
  EXPECT_THAT(merge_tenths, testing::IsSupersetOf({0U, 2U, 4U, 6U}));
  EXPECT_THAT(domain_sizes, testing::IsSupersetOf({1U, 2U, 3U, 8U}));
  EXPECT_GT(*domain_sizes.rbegin(), 40U);
  EXPECT_EQ(models.size(), 3U);
  EXPECT_EQ(operations.size(), 3U);
}

TEST(Generator, MakesHistoriesLongOrWideButNotBoth) {
  std::size_t widest = 0;
  std::size_t widest_of_long = 0;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    const History history = generate(support::target("counter").vocabulary(), {.steps = 4000, .branches = 64}, seed);
    widest = std::max(widest, branches_of(history));
    if (length_of(history) >= 2000) widest_of_long = std::max(widest_of_long, branches_of(history));
  }
  EXPECT_GT(widest, 32U);
  EXPECT_THAT(widest_of_long, testing::AllOf(testing::Ge(8U), testing::Le(16U)));
}

TEST(Generator, TheSameSeedGivesTheSameRun) {
  const Target target = support::target("peepul/or-set-space");
  EXPECT_EQ(check(target, {.seed = 7}).json(), check(target, {.seed = 7}).json());
  EXPECT_NE(check(target, {.engine = Engine::random, .seed = 7}).histories,
            check(target, {.engine = Engine::random, .seed = 8}).histories);
  // Pinned, so that the two compilers must agree.
  EXPECT_EQ(support::steps_of(text_of(generate(support::target("chat").vocabulary(), {.steps = 6}, 4))),
            "a send y m10; a read m10; a send y m9; a send x m9; a send y m8; a read m8; a send x m8");
}

TEST(RapidCheckGenerator, ShrinksStayInTheModel) {
  for (const Model model : kModels) {
    const auto histories_of_model = histories(support::target("queue").vocabulary(), {model, 20, 4, false, true});
    std::size_t shrinks = 0;
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
      const auto history = histories_of_model(rc::Random(seed), rc::kNominalSize);
      rc::seq::forEach(history.shrinks(), [&](const rc::Shrinkable<History>& shrunk) {
        const History steps = shrunk.value();
        ++shrinks;
        EXPECT_TRUE(!steps.empty() && steps.size() <= history.value().size());
        EXPECT_TRUE(model_of(steps, false) <= model && !first_repeated_value(steps)) << text_of(steps);
      });
    }
    EXPECT_GT(shrinks, 500U);
  }
}

TEST(RapidCheckGenerator, FindsAndShrinksAPublishedFault) {
  const auto property_in = [](Model model) {
    return rc::detail::toProperty([model] {
      const auto history = *gen::history<queue::Signature<std::int64_t>>({.model = model, .steps = 60});
      RC_ASSERT(replay_text(support::target("peepul/queue"), history.text()).holds());
    });
  };
  EXPECT_TRUE(support::run_property(property_in(Model::nested), 300).is<rc::detail::SuccessResult>());
  const auto result = support::run_property(property_in(Model::single_base), 300);
  ASSERT_TRUE(result.is<rc::detail::FailureResult>());
  EXPECT_EQ(support::steps_of(result.get<rc::detail::FailureResult>().counterExample.at(0).second),
            "b fork a; a enqueue 1; b enqueue 2; a merge b; a merge b");
}

TEST(RapidCheckGenerator, RefusesImpossibleOptions) {
  EXPECT_THAT(support::error_of([] { gen::history<flag::Signature>({.branches = 65}); }),
              testing::HasSubstr("64 branches"));
}

}  // namespace
}  // namespace mrdt::detail
