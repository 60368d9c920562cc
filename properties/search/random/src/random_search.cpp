#include "mrdt/detail/random/random_search.hpp"

#include <memory>
#include <utility>

#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/search/jobs.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesPerTask = 64;
constexpr std::size_t kStepsAhead = 4'000;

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
        options_(options.within(bounds.model)),
        bounds_(bounds),
        seed_(seed),
        control_(control),
        runners_(control.jobs) {}

  SearchResult run(std::uint64_t first, std::uint64_t end) && {
    const Shard& shard = control_.shard;
    std::uint64_t number = first + (shard.index - 1 + shard.count - first % shard.count) % shard.count;
    std::uint64_t left = number < end ? (end - number - 1) / shard.count + 1 : 0;
    expected_ = static_cast<double>(left);
    run_in_order(control_.jobs, [&]() -> Task {
      if (left == 0) return nullptr;
      // A sampler goes through all of its sizes in one task.
      const Sampler* sampler = control_.sampler;
      const std::uint64_t count =
          std::min(left, sampler == nullptr ? kHistoriesPerTask : std::max(sampler->max_size + 1, kHistoriesPerTask));
      const std::uint64_t from = std::exchange(number, number + count * shard.count);
      left -= count;
      return [this, from, count, draws = draws_ahead(from, count)](std::size_t job,
                                                                   const std::function<bool()>& is_over) -> Commit {
        if (!runners_[job]) runners_[job] = std::make_unique<Runner>(target_, options_);
        const TimeLimit limit(control_.deadline);
        Part part{*runners_[job], [&] { return is_over() || control_.must_stop(); }, {.next = from}};
        try {
          draws.empty() ? run_as_property(part, count) : run_drawn(part, draws);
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
    std::function<bool()> must_stop;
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

  /// Empty if the histories can run inside the sampler's property. With threads or previews they cannot, and then the
  /// property only collects the same draws.
  [[nodiscard]] std::vector<Draw> draws_ahead(std::uint64_t first, std::uint64_t count) const {
    std::vector<Draw> draws;
    if (control_.sampler == nullptr) {
      while (draws.size() < count) {
        draws.push_back({seed_of(bounds_, seed_, first + draws.size() * control_.shard.count)});
      }
    } else if (control_.jobs > 1 || Executor::prefers_long_previews(target_)) {
      control_.sampler->check(seed_of(bounds_, seed_, first), count, [&](const Draw& draw) {
        draws.push_back(draw);
        return true;
      });
    }
    return draws;
  }

  void run_as_property(Part& part, std::uint64_t count) const {
    control_.sampler->check(seed_of(bounds_, seed_, part.result.next), count,
                            [&](const Draw& draw) { return passes(part, history(draw, part.result.next)); });
  }

  /// Makes one history at a time, or as many as are worth one preview.
  void run_drawn(Part& part, std::span<const Draw> draws) const {
    const std::size_t steps_ahead = Executor::prefers_long_previews(target_) ? kStepsAhead : 1;
    for (std::vector<History> upcoming; !draws.empty(); draws = draws.subspan(upcoming.size())) {
      upcoming.clear();
      for (std::size_t steps = 0; upcoming.size() < draws.size() && steps < steps_ahead;
           steps += upcoming.back().size()) {
        upcoming.push_back(history(draws[upcoming.size()], part.result.next + upcoming.size() * control_.shard.count));
      }
      part.runner.preview(upcoming);
      if (!std::all_of(upcoming.begin(), upcoming.end(), [&](const History& next) { return passes(part, next); })) {
        return;
      }
    }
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
    control_.report({bounds_.model, bounds_.kind == Bounds::Kind::pool ? "random merges of old versions" : "random",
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
  std::vector<std::unique_ptr<Runner>> runners_;  // by job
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
