// RapidCheck as the random stage of MRDT_TEST, and its generators as domains.

#include "mrdt/rapidcheck.hpp"

#include "mrdt/gtest.hpp"
#include "support/support.hpp"

namespace mrdt::detail::with_rapidcheck {

using testing::HasSubstr;

/// The report of the random stage of a test, under these RC_PARAMS.
Report sampled(const std::string& subject, const char* parameters, Settings settings = {.engine = Engine::random}) {
  // NOLINTBEGIN(concurrency-mt-unsafe): each test has a process of its own
  setenv("RC_PARAMS", parameters, 1);
  const std::shared_ptr<void> restore(nullptr, [](void* /*nothing*/) { unsetenv("RC_PARAMS"); });
  // NOLINTEND(concurrency-mt-unsafe)
  Supervision supervision;
  sample_with_rapidcheck(settings, supervision);
  return check(support::target(subject), settings, supervision);
}

const Tally& tally_of(const Report& report) { return report.certificate->models.back().evidence.random; }

TEST(RapidCheckStage, FollowsItsParameters) {
  const Report report = sampled("counter", "seed=7 max_success=250 max_size=40");
  EXPECT_EQ(report.seed, 7);
  EXPECT_EQ(report.histories, 250);
  EXPECT_EQ(tally_of(report).longest, 16);
  EXPECT_THAT(report.text, HasSubstr("drawn by RapidCheck up to size 40"));
  EXPECT_EQ(report.json(), sampled("counter", "seed=7 max_success=250 max_size=40").json());
  EXPECT_NE(tally_of(report), tally_of(sampled("counter", "seed=8 max_success=250 max_size=40")));
  EXPECT_GT(tally_of(sampled("counter", "max_success=20 max_size=500")).longest, kDefaultSteps);
}

TEST(RapidCheckStage, TakesTheSettingsWhereItHasNoParameters) {
  const Report report = sampled("counter", "noshrink=1", {.engine = Engine::random, .seed = 5, .histories = 300});
  EXPECT_EQ(report.seed, 5);
  EXPECT_EQ(report.histories, 300);
  EXPECT_THAT(report.text, HasSubstr("only seed, max_success and max_size apply"));
  EXPECT_THAT(support::error_of([] { sampled("counter", "max_size=big"); }), HasSubstr("RC_PARAMS cannot be read"));
}

TEST(RapidCheckStage, FindsLongFaultsOnAnyNumberOfJobs) {
  const Report report = sampled("faulty/one-page", "");
  EXPECT_EQ(support::failure_of(report).length, 19);
  EXPECT_EQ(report.json(), sampled("faulty/one-page", "", {.engine = Engine::random, .jobs = 2}).json());
}

TEST(RapidCheckStage, IsWhatTheMacroUses) {
  EXPECT_EQ(TestDefinition::Sampling(MRDT_DETAIL_SAMPLING), &sample_with_rapidcheck);
}

/// Multiples of 7 from 700 on. They shrink upwards, which no built-in domain does.
rc::Gen<int> sevens() {
  return rc::gen::shrink(
      rc::gen::noShrink(rc::gen::map(rc::gen::inRange(100, 200), [](int number) { return 7 * number; })),
      [](int number) { return number < 1393 ? rc::seq::just(1393, number + 7) : rc::Seq<int>(); });
}

struct Pay {
  using Domains = mrdt::Domains<gen::From<sevens>, rc::Arbitrary<std::vector<bool>>>;
  int amount;
  std::vector<bool> flags;
};

template <bool IsFaulty>
struct Till : Counter {
  using Signature = mrdt::Signature<Updates<Pay>, Queries<counter::Read>>;
  void apply(const Pay& pay, Context at) {
    if (pay.amount % 7 != 0 || pay.amount < 700) throw std::logic_error("outside the generator");
    if (IsFaulty && pay.amount > 1000 && pay.flags.size() > 1) throw std::logic_error("too much");
    Counter::apply({}, at);
  }
  static Till merge(const Till& base, const Till& ours, const Till& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(GeneratedDomains, GiveOnlyTheirValuesAndShrinkTheirOwnWay) {
  EXPECT_TRUE(mrdt::check<Till<false>>({.histories = 100, .steps = 5}).holds());
  const Failure failure = support::failure_of(mrdt::check<Till<true>>({.engine = Engine::random}));
  EXPECT_THAT(failure.message, HasSubstr("too much"));
  EXPECT_EQ(support::steps_of(failure.history), "a pay 1393 [false, false]");
}

}  // namespace mrdt::detail::with_rapidcheck
