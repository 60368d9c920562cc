// These tests count the calls that start too late. None of them times the checker.

#include <thread>

#include "mrdt/check.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "support/support.hpp"

namespace mrdt::detail::time_limits {

using namespace std::chrono_literals;
using testing::HasSubstr;

/// A counter that sleeps past the end of its check's time in one merge: the one with this number among those that
/// reconcile two updates.
template <int Error>
struct Sleepy : Counter {
  static inline int merges_before_sleep = 0;
  static inline int calls_after_sleep = 0;

  static void count_call() { calls_after_sleep += static_cast<int>(merges_before_sleep < 0); }
  void apply(counter::Inc, Context) {
    count_call();
    ++count;
  }
  std::int64_t query(counter::Read) const {
    count_call();
    return count;
  }
  static Sleepy merge(const Sleepy& base, const Sleepy& ours, const Sleepy& theirs) {
    count_call();
    const bool reconciles = ours.count > base.count && theirs.count > base.count;
    if (reconciles && merges_before_sleep-- == 0) std::this_thread::sleep_for(1800ms);
    return {{ours.count + theirs.count - base.count + Error * static_cast<int>(reconciles)}};
  }
};

template <int Error>
Report checked(Settings settings, int merges_before_sleep) {
  Sleepy<Error>::merges_before_sleep = merges_before_sleep;
  Sleepy<Error>::calls_after_sleep = 0;
  settings.seconds = 1;
  Report report = mrdt::check<Sleepy<Error>, oracle::Counter>(settings);
  EXPECT_EQ(Sleepy<Error>::calls_after_sleep, 0) << report.text;
  return report;
}

TEST(TimeLimit, StopsTheAuditAndEachEngineAfterOneCall) {
  EXPECT_EQ(checked<0>({}, 0).verdict, Verdict::inconclusive);
  EXPECT_NE(checked<0>({.engine = Engine::random}, 100).verdict, Verdict::fails);
  EXPECT_NE(checked<0>({.engine = Engine::exhaustive, .linearizable = true}, 100).verdict, Verdict::fails);
}

TEST(TimeLimit, KeepsAFailureThatItCannotExplain) {
  constexpr int kNever = 1'000'000;
  checked<1>({.engine = Engine::random}, kNever);
  const int merges = kNever - Sleepy<1>::merges_before_sleep;
  // The last few explain the failure.
  const Report report = checked<1>({.engine = Engine::random}, merges - 8);
  EXPECT_THAT(support::failure_of(report).explanation, HasSubstr("no time left to show the states"));
  EXPECT_EQ((mrdt::replay<Sleepy<1>, oracle::Counter>(report.failure->history).verdict), Verdict::fails);
}

TEST(TimeLimit, HasTheFirstHistoriesShort) {
  const auto longest = [](std::optional<double> seconds) {
    // The first of so many shards runs history 0 alone.
    const Report report =
        check(support::target("counter"), {.engine = Engine::random, .seed = 3, .histories = 1'000, .seconds = seconds},
              {.shard = {1, 1'000}});
    return report.certificate->of(Model::criss_cross).evidence.random.longest;
  };
  EXPECT_GT(longest(std::nullopt), 8);
  EXPECT_LE(longest(100), 8);
}

}  // namespace mrdt::detail::time_limits
