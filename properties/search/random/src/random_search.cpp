#include "mrdt/detail/random/random_search.hpp"

#include <memory>
#include <utility>

#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/search/jobs.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesPerTask = 64;

/// Under a time limit, the first histories are short, since one long history could take a slow subject all the time.
/// Their ceiling doubles at regular intervals, which are shorter if few histories are planned.
std::size_t steps_while_growing(std::uint64_t number, std::optional<std::uint64_t> planned) {
  constexpr std::size_t kFirstCeiling = 8;
  constexpr std::uint64_t kLongestInterval = 64;
  const std::uint64_t interval = std::clamp<std::uint64_t>(planned.value_or(~0ULL) / 32, 1, kLongestInterval);
  return kFirstCeiling << std::min<std::uint64_t>(number / interval, 20);
}

std::uint64_t seed_of(const Bounds& bounds, std::uint64_t seed, std::uint64_t number) {
  return mix(mix(seed, static_cast<std::uint64_t>(bounds.model)), number);
}

class RandomSearch {
 public:
  RandomSearch(const Target& target, const RunOptions& options, const Bounds& bounds, std::uint64_t seed,
               const SearchControl& control)
      : target_(target),
        options_(options.with(&RunOptions::model, bounds.model)),
        bounds_(bounds),
        seed_(seed),
        control_(control),
        runners_(control.workers()) {}

  SearchResult run(std::uint64_t first, std::uint64_t end) && {
    const Shard& shard = control_.shard;
    std::uint64_t number = first + (shard.index - 1 + shard.count - first % shard.count) % shard.count;
    std::uint64_t left = number < end ? (end - number - 1) / shard.count + 1 : 0;
    expected_ = static_cast<double>(left);
    // A sampler goes through all of its sizes in one task. Lanes are kept busy by many small tasks.
    const std::uint64_t per_task = std::max<std::uint64_t>(
        kHistoriesPerTask / control_.lanes, control_.sampler == nullptr ? 1 : control_.sampler->max_size + 1);
    run_in_order(control_, [&]() -> Task {
      if (left == 0) return nullptr;
      const std::uint64_t count = std::min(left, per_task);
      const std::uint64_t from = std::exchange(number, number + count * shard.count);
      left -= count;
      return [this, from, draw = source_of_draws(from, count)](std::size_t worker, const auto& must_stop) -> Commit {
        if (!runners_[worker]) runners_[worker] = std::make_unique<Runner>(target_, options_.searching(bounds_.model));
        Part part{*runners_[worker], must_stop, {.next = from}};
        try {
          draw([&](const Draw& next) { return passes(part, history(next, part.result.next)); });
        } catch (const OutOfTime&) {
          part.result.cut_short = true;
        }
        return [this, result = std::move(part.result), failed = std::move(part.failed)] {
          failed_ = failed;
          return commit(result);
        };
      };
    });
    if (result_.failure) result_.confirm([&] { return reproduces(target_, options_, failed_, *result_.failure); });
    return std::move(result_);
  }

 private:
  /// One task at work.
  struct Part {
    Runner& runner;
    const std::function<bool()>& must_stop;
    SearchResult result;
    History failed = {};
  };

  [[nodiscard]] History history(const Draw& draw, std::uint64_t number) const {
    Bounds bounds = bounds_;
    bounds.size = draw.size;
    if (control_.deadline) {
      bounds.steps = std::min(bounds.steps, steps_while_growing(number, control_.random_histories));
    }
    return generate(target_.vocabulary(), bounds, draw.seed);
  }

  /// Takes a draw, and gives false if it wants no more.
  using TakeDraw = std::function<bool(const Draw&)>;

  /// A function that hands out the draws of one task. On one thread, the histories run inside the sampler's property.
  /// The sampler is not thread-safe, so with more threads its draws are collected now.
  [[nodiscard]] std::function<void(const TakeDraw&)> source_of_draws(std::uint64_t first, std::uint64_t count) const {
    const auto draw = [this, first, count](const TakeDraw& take) {
      if (control_.sampler != nullptr) return control_.sampler->check(seed_of(bounds_, seed_, first), count, take);
      for (std::uint64_t i = 0; i < count && take({seed_of(bounds_, seed_, first + i * control_.shard.count)});) ++i;
    };
    if (control_.sampler == nullptr || control_.jobs == 1) return draw;
    std::vector<Draw> draws;
    draw([&](const Draw& next) { return draws.push_back(next), true; });
    return [draws](const TakeDraw& take) { (void)std::all_of(draws.begin(), draws.end(), take); };
  }

  /// False if the history fails, or if the search must stop.
  bool passes(Part& part, const History& history) const {
    SearchResult& result = part.result;
    result.failure = part.runner.run(history, part.must_stop);
    // The runner may have abandoned the history, so it is not counted.
    result.cut_short = !result.failure && part.must_stop();
    if (result.cut_short) return false;
    result.count(part.runner);
    result.tally.longest = std::max(result.tally.longest, length_of(history));
    result.tally.most_branches = std::max(result.tally.most_branches, branches_of(history));
    if (result.failure) part.failed = history;
    if (!result.failure) result.next += control_.shard.count;
    return !result.failure;
  }

  bool commit(const SearchResult& part) {
    result_.next = part.next;
    const bool goes_on = result_.append(part);
    control_.report(
        {bounds_.model, bounds_.family->share == nullptr ? "random" : "random " + std::string(bounds_.family->name),
         result_.tally.histories},
        start_, expected_);
    return goes_on;
  }

  const Target& target_;
  RunOptions options_;
  const Bounds& bounds_;
  std::uint64_t seed_;
  const SearchControl& control_;
  Clock::time_point start_ = Clock::now();
  double expected_ = 0;
  std::vector<std::unique_ptr<Runner>> runners_;  // by worker
  SearchResult result_;
  History failed_;
};

}  // namespace

History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number) {
  return generate(vocabulary, bounds, seed_of(bounds, seed, number));
}

SearchResult random_search(const Target& target, const RunOptions& options, const Bounds& bounds, std::uint64_t seed,
                           std::uint64_t first, std::uint64_t end, const SearchControl& control) {
  return RandomSearch(target, options, bounds, seed, control).run(first, end);
}

}  // namespace mrdt::detail
