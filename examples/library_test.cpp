// The code of docs/library.md.

#include <gtest/gtest.h>

#include <cstdint>
#include <string>

#include "mrdt/check.hpp"
#include "mrdt/rapidcheck.hpp"
#include "mrdt/store.hpp"
#include "mrdt/types.hpp"

struct MyCounter : mrdt::Counter {
  static MyCounter merge(const MyCounter& base, const MyCounter& ours, const MyCounter& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

template <>
struct mrdt::Simulation<MyCounter> {
  static bool holds(const MyCounter& state, const mrdt::oracle::Events& events) {
    return state.count == events.count<mrdt::counter::Inc>();
  }
};

template <>
inline constexpr mrdt::Ignores mrdt::kIgnores<MyCounter>{.replicas = true, .time_gaps = true};

rc::Gen<int> percentages() { return rc::gen::inRange(0, 101); }

struct Rate {
  using Domains = mrdt::Domains<rc::Arbitrary<std::string>, mrdt::gen::From<percentages>>;
  std::string product;
  int percent;
};

TEST(Library, GeneratorsAsDomains) {
  EXPECT_TRUE(rc::check([] {
    const auto history = *mrdt::gen::history<mrdt::Signature<mrdt::Updates<Rate>>>({.steps = 10});
    for (const auto& step : history.steps()) {
      const auto* update = std::get_if<mrdt::gen::Update<Rate>>(&step);
      if (update != nullptr) RC_ASSERT(update->operation.percent >= 0 && update->operation.percent <= 100);
    }
  }));
}

TEST(Library, Certify) {
  const mrdt::Report report =
      mrdt::check<MyCounter, mrdt::oracle::Counter>({.engine = mrdt::Engine::exhaustive, .steps = 8, .jobs = 2});
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_NE(report.text.find("numbering of replicas"), std::string::npos);
}

TEST(Library, Check) {
  const mrdt::Report report = mrdt::check<MyCounter, mrdt::oracle::Counter>({.seed = 7, .histories = 500});
  EXPECT_TRUE(report.holds()) << report.text;
}

TEST(Library, Store) {
  mrdt::Store<mrdt::OrSet<int>> store;
  const mrdt::Replica a = 0;  // the root branch
  store.update(a, mrdt::set::Add<int>{1});
  const mrdt::Replica b = store.fork(a);
  store.update(a, mrdt::set::Remove<int>{1});
  store.update(b, mrdt::set::Add<int>{1});
  store.merge(a, b);
  EXPECT_TRUE(store.query(a, mrdt::set::Contains<int>{1}));
}

TEST(Library, RapidCheck) {
  EXPECT_TRUE(rc::check([] {
    const auto history = *mrdt::gen::history<MyCounter::Signature>({.model = mrdt::Model::single_base});
    RC_ASSERT((mrdt::replay<MyCounter, mrdt::oracle::Counter>(history.text()).holds()));
  }));
}
