#include "search/random_search.hpp"

#include <memory>
#include <utility>

#include "search/jobs.hpp"
#include "search/random.hpp"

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
  RandomSearch(const Target& target, const Checks& checks, const Bounds& bounds, std::uint64_t seed, const Watch& watch)
      : target_(target), checks_(checks), bounds_(bounds), seed_(seed), watch_(watch), runners_(watch.jobs) {}

  SearchResult run(std::uint64_t first, std::uint64_t end) && {
    const Shard& shard = watch_.supervision.shard;
    std::uint64_t number = first + (shard.index - 1 + shard.count - first % shard.count) % shard.count;
    std::uint64_t left = number < end ? (end - number - 1) / shard.count + 1 : 0;
    expected_ = static_cast<double>(left);
    run_in_order(watch_.jobs, [&]() -> Task {
      if (left == 0) return nullptr;
      const std::uint64_t count = std::min(left, kHistoriesPerTask);
      left -= count;
      return [this, from = std::exchange(number, number + count * shard.count), count](
                 std::size_t job, const std::function<bool()>& is_over) -> Commit {
        const TimeLimit limit(watch_.deadline);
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
      result_.confirm([&] { return reproduces(target_, checks_, history(result_.next), *result_.failure); });
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] History history(std::uint64_t number) const {
    Bounds bounds = bounds_;
    if (watch_.deadline) bounds.steps = std::min(bounds.steps, steps_while_growing(number, watch_.random_histories));
    return random_history(target_.vocabulary(), bounds, seed_, number);
  }

  /// One history, or as many as keep another process busy.
  void draw(std::vector<History>& upcoming, std::uint64_t number, std::uint64_t most) const {
    upcoming.clear();
    for (std::size_t steps = 0; upcoming.size() < most && steps < kStepsAhead;
         number += watch_.supervision.shard.count) {
      steps += upcoming.emplace_back(history(number)).size();
      if (!target_.subject->is_remote() && !is_scouting()) return;
    }
  }

  void run_some(SearchResult& part, std::uint64_t count, std::size_t job, const std::function<bool()>& is_over) {
    if (!runners_[job]) runners_[job] = std::make_unique<Runner>(target_, checks_);
    const std::function<bool()> must_stop = [&] { return is_over() || watch_.must_stop(); };
    std::vector<History> upcoming;
    std::size_t taken = 0;
    for (; part.tally.histories < count; part.next += watch_.supervision.shard.count) {
      if (taken == upcoming.size()) {
        draw(upcoming, part.next, count - part.tally.histories);
        runners_[job]->preview(upcoming);
        taken = 0;
      }
      const History& current = upcoming[taken++];
      part.failure = runners_[job]->run(current, must_stop);
      // It may have been abandoned, so it does not count.
      part.cut_short = !part.failure && must_stop();
      if (part.cut_short) break;
      part.tally.add(runners_[job]->situations());
      part.tally.answers_differed = runners_[job]->answers_differed();
      part.tally.longest = std::max(part.tally.longest, length_of(current));
      part.tally.most_branches = std::max(part.tally.most_branches, branches_of(current));
      if (part.failure) break;
    }
  }

  bool commit(const SearchResult& part) {
    result_.next = part.next;
    const bool goes_on = result_.append(part);
    watch_.report({.engine = Engine::random, .model = bounds_.model, .histories = result_.tally.histories}, start_,
                  expected_);
    return goes_on;
  }

  const Target& target_;
  const Checks& checks_;
  const Bounds& bounds_;
  std::uint64_t seed_;
  const Watch& watch_;
  Clock::time_point start_ = Clock::now();
  double expected_ = 0;
  std::vector<std::unique_ptr<Runner>> runners_;  // by job
  SearchResult result_;
};

}  // namespace

History random_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, std::uint64_t number) {
  return generate(vocabulary, bounds, mix(mix(seed, static_cast<std::uint64_t>(bounds.model)), number));
}

SearchResult random_search(const Target& target, const Checks& checks, const Bounds& bounds, std::uint64_t seed,
                           std::uint64_t first, std::uint64_t end, const Watch& watch) {
  return RandomSearch(target, checks, bounds, seed, watch).run(first, end);
}

}  // namespace mrdt::detail
