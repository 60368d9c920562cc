#include <map>

#include "lengths.hpp"
#include "merge_coverage.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mutator.hpp"
#include "round_trips.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

std::size_t flip_first_byte(std::uint8_t* data, std::size_t size, std::size_t /*most*/) {
  data[0] ^= 0x55U;
  return size;
}

TEST(Mutator, IsRepeatableKeepsToItsSizeAndChangesItsInput) {
  const Mutator mutator{every_kind_of_argument(), {}, flip_first_byte};
  std::string input;
  int unchanged = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const std::string mutated = mutator.mutate(input, 100, seed);
    ASSERT_EQ(mutated, mutator.mutate(input, 100, seed));
    ASSERT_LE(mutated.size(), 100);
    unchanged += static_cast<int>(std::exchange(input, mutated) == mutated);
  }
  EXPECT_LT(unchanged, 150);
}

TEST(Lengths, EachGetsHalfOfTheTimeOfTheOneBeforeWhateverItCosts) {
  for (const bool is_quadratic : {false, true}) {
    Lengths lengths;
    std::map<std::size_t, double> spent;
    std::size_t cost = 0;
    for (int input = 0; input < 1'000'000; ++input) {
      const std::size_t steps = lengths.next(Clock::duration(cost));
      cost = is_quadratic ? steps * steps : 100 + steps;
      spent[steps] += static_cast<double>(cost);
    }
    ASSERT_EQ(spent.begin()->first, 8);
    ASSERT_EQ(spent.rbegin()->first, kMaxEncodedSteps);
    for (std::size_t steps = 16; steps <= kMaxEncodedSteps; steps *= 2) {
      EXPECT_NEAR(spent[steps] / spent[steps / 2], 0.5, 0.15) << steps;
    }
  }
}

TEST(Shape, TellsKindsOfMergeApartAndIgnoresValues) {
  const auto marks = [](const std::string& text) {
    std::vector<std::uint8_t> counters(4096);
    mark_merges(parse_for(support::target("or-set"), decode("test", text)).history, false, counters);
    return counters;
  };
  const std::string once = "b fork a\na add 1\nb add 1\na merge b\n";
  EXPECT_EQ(marks(once), marks("b fork a\na add 7\nb add 7\na merge b\n"));
  EXPECT_NE(marks(once), marks("b fork a\na add 1\nb add 2\na merge b\n"));
  EXPECT_NE(marks(once), marks(once + "a merge b\n"));
}

}  // namespace
}  // namespace mrdt::detail
