// What the conformance tests cannot see: shapes, sizes and costs.

#include "mrdt/types.hpp"

#include <bit>
#include <cmath>
#include <set>

#include "mrdt/store.hpp"
#include "support/support.hpp"

namespace mrdt {
namespace {

TEST(ThreeWayMerge, IsTheSetFormula) {
  support::for_all(300, [] {
    const auto some =
        rc::gen::resize(8, rc::gen::container<std::set<int>>(rc::gen::resize(100, rc::gen::inRange(0, 12))));
    const std::set<int> base = *some;
    const std::set<int> ours = *some;
    const std::set<int> theirs = *some;
    std::vector<int> expected;
    for (int x = 0; x < 12; ++x) {
      if (base.contains(x) ? ours.contains(x) && theirs.contains(x) : ours.contains(x) || theirs.contains(x)) {
        expected.push_back(x);
      }
    }
    const auto list = [](const std::set<int>& set) { return std::vector<int>(set.begin(), set.end()); };
    RC_ASSERT(three_way_merge(list(base), list(ours), list(theirs)) == expected);
  });
}

TEST(SearchTree, HoldsWhatASortedSetDoesAndStaysBalanced) {
  support::for_all(100, [] {
    detail::SearchTree<int> tree;
    std::set<Stamped<int>, ByValueThenTime> expected;
    Time time = 0;
    for (const int choice : *rc::gen::scale(4, rc::gen::container<std::vector<int>>(rc::gen::inRange(-60, 120)))) {
      const int value = std::abs(choice);
      if (choice >= 0) {
        tree.insert({value, ++time});
        expected.insert({value, time});
      } else {
        tree.erase(value);
        std::erase_if(expected, [&](const auto& entry) { return entry.value == value; });
      }
      RC_ASSERT(tree.contains(value) == (choice >= 0));
      RC_ASSERT((tree.entries() == std::vector(expected.begin(), expected.end())));
      RC_ASSERT(tree.height() <= 1.45 * std::log2(static_cast<double>(expected.size() + 2)));
    }
  });
}

template <class Set>
void expect_least_height_after_merge() {
  Store<Set> store;
  const Replica b = store.fork(0);
  for (int i = 0; i < 1023; ++i) store.update(i % 3 == 0 ? 0 : b, set::Add<int>{i});
  store.merge(0, b);
  EXPECT_EQ(store.state(0).entries().size(), 1023U);
  EXPECT_EQ(store.state(0).tree.height(), 10);
}

TEST(OrSetSpacetime, HasTheLeastHeightAfterAMerge) {
  expect_least_height_after_merge<OrSetSpacetime<int>>();
  expect_least_height_after_merge<peepul::OrSetSpacetime<int>>();
}

TEST(OrSetSpace, KeepsOneEntryAndOneMoreForEachConcurrentAdd) {
  Store<OrSetSpace<int>> store;
  const Replica b = store.fork(0);
  for (int i = 0; i < 10; ++i) store.update(i % 2 == 0 ? 0 : b, set::Add<int>{1});
  store.merge(0, b);
  EXPECT_EQ(store.state(0).entries.size(), 2U);
  store.update(0, set::Add<int>{1});
  EXPECT_EQ(store.state(0).entries.size(), 1U);
  store.update(0, set::Remove<int>{1});
  store.merge(0, b);
  EXPECT_EQ(store.state(0), OrSetSpace<int>{});
}

long copies_and_moves = 0;

struct Counted {
  Counted() = default;
  Counted(const Counted&) { ++copies_and_moves; }
  Counted& operator=(const Counted&) {  // NOLINT(bugprone-unhandled-self-assignment): it has no content
    ++copies_and_moves;
    return *this;
  }
};

TEST(Queue, HandlesEachElementAFewTimesAndKeepsNoTombstone) {
  constexpr int kEach = 5000;
  Store<Queue<Counted>> store;
  copies_and_moves = 0;
  for (int i = 0; i < 2 * kEach; ++i) {
    store.update(0, queue::Enqueue<Counted>{});
    if (i % 2 == 1) store.update(0, queue::Dequeue{});
  }
  const Replica b = store.fork(0);
  store.update(b, queue::Enqueue<Counted>{});
  store.merge(0, b);
  for (int i = 0; i <= kEach; ++i) ASSERT_TRUE(store.update(0, queue::Dequeue{}));
  EXPECT_FALSE(store.update(0, queue::Dequeue{}));
  EXPECT_LT(copies_and_moves, 40 * kEach);
  store.merge(0, b);
  EXPECT_TRUE(store.state(0).front.empty() && store.state(0).rear.empty());
}

TEST(Map, GetChangesNothing) {
  Store<Map<int, Queue<int>>> store;
  store.update(0, map::Set<int, queue::Enqueue<int>>{1, {7}});
  const auto before = store.state(0);
  EXPECT_EQ(store.query(0, map::Get<int, queue::Dequeue>{1, {}}), 7);
  EXPECT_EQ(store.query(0, map::Get<int, queue::Dequeue>{2, {}}), std::nullopt);
  EXPECT_EQ(store.state(0), before);
}

TEST(PeepulQueue, LosesOneElementAndDoublesAnother) {
  Store<peepul::Queue<int>> store;
  const Replica b = store.fork(0);
  store.update(0, queue::Enqueue<int>{1});
  store.update(b, queue::Enqueue<int>{2});
  store.merge(0, b);
  store.update(b, queue::Enqueue<int>{3});
  store.merge(0, b);
  EXPECT_THAT(detail::values_of(store.state(0).entries()), testing::ElementsAre(2, 2, 3));
}

}  // namespace
}  // namespace mrdt
