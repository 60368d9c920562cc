#include "mrdt/detail/random/random_search.hpp"

#include "mrdt/detail/search/numbered_search.hpp"

namespace mrdt::detail {
namespace {

/// Under a time limit, the first histories are short, since one long history could take a slow subject all the time.
/// Their ceiling doubles at regular intervals, which are shorter if few histories are planned.
std::size_t steps_while_growing(std::uint64_t number, std::optional<std::uint64_t> planned) {
  constexpr std::size_t kFirstCeiling = 8;
  constexpr std::uint64_t kLongestInterval = 64;
  const std::uint64_t interval = std::clamp<std::uint64_t>(planned.value_or(~0ULL) / 32, 1, kLongestInterval);
  return kFirstCeiling << std::min<std::uint64_t>(number / interval, 20);
}

/// The first portion's histories are spread evenly over all numbers, the second's over those that are left, and so on.
/// Past the sum of all portions, the pattern starts again.
std::size_t portion_of(std::uint64_t number, std::span<const Portion> mix) {
  __extension__ using Wide = unsigned __int128;
  Wide left = 0;
  for (const Portion& portion : mix) left += portion.histories;
  for (std::size_t index = 0; index + 1 < mix.size(); left -= mix[index++].histories) {
    const auto own_below = [&](Wide end) { return (end * mix[index].histories + left - 1) / left; };
    if (own_below(Wide{number} + 1) > own_below(number)) return index;
    number -= static_cast<std::uint64_t>(own_below(number));
  }
  return mix.size() - 1;
}

}  // namespace

History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number) {
  return generate(vocabulary, bounds, seed_of_draw(seed, bounds.model, number));
}

SearchResult random_search(const Target& target, const RunOptions& options, std::span<const Portion> mix,
                           std::uint64_t seed, std::uint64_t first, std::uint64_t end, const SearchControl& control) {
  NumberedHistories histories{.name = "random",
                              .model = mix.front().bounds.model,
                              .seed = seed,
                              .groups = {},
                              .group_of = [&](std::uint64_t number) { return portion_of(number, mix); },
                              .history =
                                  [&](std::uint64_t number, const Draw& draw) {
                                    Bounds bounds = mix[portion_of(number, mix)].bounds;
                                    bounds.size = draw.size;
                                    if (control.deadline || control.last_start) {
                                      bounds.steps =
                                          std::min(bounds.steps, steps_while_growing(number, control.random_histories));
                                    }
                                    return generate(target.vocabulary(), bounds, draw.seed);
                                  }};
  for (const Portion& portion : mix) {
    const Family& family = *portion.bounds.family;
    RunOptions& own = histories.groups.emplace_back(options);
    own.probes_briefly |= family.has_few_updates;
    own.swapped_merges &= !family.has_few_updates && !family.only_goes_forward;
  }
  SearchResult result = numbered_search(target, histories, first, end, control);
  for (const Extent& reached : result.reached) {
    result.tally.longest = std::max(result.tally.longest, reached.steps.value_or(0));
    result.tally.most_branches = std::max(result.tally.most_branches, reached.branches.value_or(0));
  }
  return result;
}

}  // namespace mrdt::detail
