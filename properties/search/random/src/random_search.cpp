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
      const std::uint64_t count = std::min(left, kHistoriesPerTask);
      left -= count;
      return [this, from = std::exchange(number, number + count * shard.count), count](
                 std::size_t job, const std::function<bool()>& is_over) -> Commit {
        const TimeLimit limit(control_.deadline);
        SearchResult part{.next = from};
        try {
          run_some(part, count, job, is_over);
        } catch (const OutOfTime&) {
          part.cut_short = true;
        }
        return [this, part = std::move(part)] { return commit(part); };
      };
    });
    if (result_.failure) {
      result_.confirm([&] { return reproduces(target_, options_, history(result_.next), *result_.failure); });
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] History history(std::uint64_t number) const {
    Bounds bounds = bounds_;
    if (control_.deadline) {
      bounds.steps = std::min(bounds.steps, steps_while_growing(number, control_.random_histories));
    }
    return random_history(target_.vocabulary(), bounds, seed_, number);
  }

  /// Draws one history, or as many as are worth one preview.
  void draw(std::vector<History>& upcoming, std::uint64_t number, std::uint64_t most) const {
    upcoming.clear();
    for (std::size_t steps = 0; upcoming.size() < most && steps < kStepsAhead; number += control_.shard.count) {
      steps += upcoming.emplace_back(history(number)).size();
      if (!Executor::prefers_long_previews(target_)) return;
    }
  }

  void run_some(SearchResult& part, std::uint64_t count, std::size_t job, const std::function<bool()>& is_over) {
    if (!runners_[job]) runners_[job] = std::make_unique<Runner>(target_, options_);
    const std::function<bool()> must_stop = [&] { return is_over() || control_.must_stop(); };
    std::vector<History> upcoming;
    std::size_t taken = 0;
    for (; part.tally.histories < count; part.next += control_.shard.count) {
      if (taken == upcoming.size()) {
        draw(upcoming, part.next, count - part.tally.histories);
        runners_[job]->preview(upcoming);
        taken = 0;
      }
      const History& current = upcoming[taken++];
      part.failure = runners_[job]->run(current, must_stop);
      // The runner may have abandoned the history, so it is not counted.
      part.cut_short = !part.failure && must_stop();
      if (part.cut_short) break;
      part.tally.add(runners_[job]->situations());
      part.tally.refusals.add(runners_[job]->refusals());
      part.tally.answers_differed = runners_[job]->answers_differed();
      part.tally.longest = std::max(part.tally.longest, length_of(current));
      part.tally.most_branches = std::max(part.tally.most_branches, branches_of(current));
      if (part.failure) break;
    }
  }

  bool commit(const SearchResult& part) {
    result_.next = part.next;
    const bool goes_on = result_.append(part);
    control_.report({bounds_.model, "random", result_.tally.histories}, start_, expected_);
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
};

}  // namespace

History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number) {
  return generate(vocabulary, bounds, mix(mix(seed, static_cast<std::uint64_t>(bounds.model)), number));
}

SearchResult random_search(const Target& target, const RunOptions& options, const Bounds& bounds, std::uint64_t seed,
                           std::uint64_t first, std::uint64_t end, const SearchControl& control) {
  return RandomSearch(target, options, bounds, seed, control).run(first, end);
}

}  // namespace mrdt::detail
