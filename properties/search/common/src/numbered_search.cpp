#include "mrdt/detail/search/numbered_search.hpp"

#include <memory>
#include <utility>

#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/search/jobs.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesPerTask = 64;

class NumberedSearch {
 public:
  NumberedSearch(const Target& target, const NumberedHistories& histories, const SearchControl& control)
      : target_(target),
        histories_(histories),
        control_(control),
        runners_(control.workers() * histories.groups.size()) {}

  SearchResult run(std::uint64_t first, std::uint64_t end) && {
    const Shard& shard = control_.shard;
    std::uint64_t number = first + (shard.index - 1 + shard.count - first % shard.count) % shard.count;
    std::uint64_t left = number < end ? (end - number - 1) / shard.count + 1 : 0;
    expected_ = left;
    // A sampler goes through all of its sizes in one task. Lanes are kept busy by many small tasks.
    const std::uint64_t per_task = std::max<std::uint64_t>(
        kHistoriesPerTask / control_.lanes, control_.sampler == nullptr ? 1 : control_.sampler->max_size + 1);
    run_in_order(control_, [&]() -> Task {
      if (left == 0 || !control_.may_start()) return nullptr;
      const std::uint64_t count = std::min(left, per_task);
      const std::uint64_t from = std::exchange(number, number + count * shard.count);
      left -= count;
      return [this, from, draw = source_of_draws(from, count)](std::size_t worker, const auto& must_stop) -> Commit {
        Part part{worker, must_stop, {.next = from, .reached = std::vector<Extent>(histories_.groups.size())}};
        try {
          draw([&](const Draw& next) { return control_.may_start() && passes(part, next); });
        } catch (const OutOfTime&) {
          part.result.cut_short = true;
        }
        return [this, result = std::move(part.result), failed = std::move(part.failed)] {
          failed_ = failed;
          return commit(result);
        };
      };
    });
    result_.cut_short |= !result_.failure && !control_.may_start() && result_.tally.histories < expected_;
    if (result_.failure) {
      const RunOptions options =
          histories_.groups[histories_.group_of(result_.next)].with(&RunOptions::model, histories_.model);
      result_.confirm([&] { return reproduces(target_, options, failed_, *result_.failure); });
    }
    return std::move(result_);
  }

 private:
  /// One task at work.
  struct Part {
    std::size_t worker;
    const std::function<bool()>& must_stop;
    SearchResult result;
    History failed = {};
  };

  Runner& runner_for(std::size_t worker, std::size_t group) {
    std::unique_ptr<Runner>& runner = runners_[worker * histories_.groups.size() + group];
    if (!runner) runner = std::make_unique<Runner>(target_, histories_.groups[group].searching(histories_.model));
    return *runner;
  }

  [[nodiscard]] std::uint64_t seed_of(std::uint64_t number) const {
    return seed_of_draw(histories_.seed, histories_.model, number);
  }

  /// Takes a draw, and gives false if it wants no more.
  using TakeDraw = std::function<bool(const Draw&)>;

  /// A function that hands out the draws of one task. On one thread, the histories run inside the sampler's property.
  /// The sampler is not thread-safe, so with more threads its draws are collected now.
  [[nodiscard]] std::function<void(const TakeDraw&)> source_of_draws(std::uint64_t first, std::uint64_t count) const {
    const auto draw = [this, first, count](const TakeDraw& take) {
      if (control_.sampler != nullptr) return control_.sampler->check(seed_of(first), count, take);
      for (std::uint64_t i = 0; i < count && take({seed_of(first + i * control_.shard.count)});) ++i;
    };
    if (control_.sampler == nullptr || control_.jobs == 1) return draw;
    std::vector<Draw> draws;
    draw([&](const Draw& next) { return draws.push_back(next), true; });
    return [draws](const TakeDraw& take) { (void)std::all_of(draws.begin(), draws.end(), take); };
  }

  /// False if the history fails, or if the search must stop.
  bool passes(Part& part, const Draw& draw) {
    SearchResult& result = part.result;
    const std::size_t group = histories_.group_of(result.next);
    const History history = histories_.history(result.next, draw);
    Runner& runner = runner_for(part.worker, group);
    result.failure = runner.run(history, part.must_stop);
    // The runner may have abandoned the history, so it is not counted.
    result.cut_short = !result.failure && part.must_stop();
    if (result.cut_short) return false;
    result.count(runner);
    result.reached[group].add({1, length_of(history), branches_of(history)});
    if (result.failure) part.failed = history;
    if (!result.failure) result.next += control_.shard.count;
    return !result.failure;
  }

  bool commit(const SearchResult& part) {
    result_.next = part.next;
    const bool goes_on = result_.append(part);
    control_.report({histories_.model, histories_.name, result_.tally.histories}, start_,
                    static_cast<double>(expected_));
    return goes_on;
  }

  const Target& target_;
  const NumberedHistories& histories_;
  const SearchControl& control_;
  Clock::time_point start_ = Clock::now();
  std::uint64_t expected_ = 0;
  std::vector<std::unique_ptr<Runner>> runners_;  // by worker and group
  SearchResult result_;
  History failed_;
};

}  // namespace

std::uint64_t seed_of_draw(std::uint64_t seed, Model model, std::uint64_t number) {
  return mix(mix(seed, static_cast<std::uint64_t>(model)), number);
}

SearchResult numbered_search(const Target& target, const NumberedHistories& histories, std::uint64_t first,
                             std::uint64_t end, const SearchControl& control) {
  return NumberedSearch(target, histories, control).run(first, end);
}

}  // namespace mrdt::detail
