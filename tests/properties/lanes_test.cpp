#include "mrdt/detail/run/lanes.hpp"

#include "support/support.hpp"

namespace mrdt::detail {
namespace {

TEST(Lanes, TakeTurnsInAFixedOrder) {
  std::string turns;
  run_in_lanes(3, [&](std::size_t lane) {
    for (std::size_t turn = 0; turn <= lane; ++turn, let_other_lanes_run()) turns += std::to_string(lane);
  });
  EXPECT_EQ(turns, "012122");
  EXPECT_FALSE(is_in_lanes());
}

TEST(Lanes, TakeEachItemOnce) {
  support::for_all(100, [] {
    std::vector<int> pauses = *rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 4));
    for_each_in_lanes(*rc::gen::inRange<std::size_t>(1, 9), pauses, [](int& left) {
      for (; left > 0; --left) let_other_lanes_run();
      --left;
    });
    RC_ASSERT(std::count(pauses.begin(), pauses.end(), -1) == std::ssize(pauses));
  });
}

TEST(Lanes, FinishWhatTheyBeganAndThrowTheFirstException) {
  const std::vector<int> items{0, 1, 2, 3, 4};
  std::vector<int> finished;
  const auto work = [&](int item) {
    let_other_lanes_run();
    if (item < 2) throw Error("item " + std::to_string(item));
    finished.push_back(item);
  };
  EXPECT_EQ(support::error_of([&] { for_each_in_lanes(3, items, work); }), "item 0");
  EXPECT_THAT(finished, testing::ElementsAre(2));
}

}  // namespace
}  // namespace mrdt::detail
