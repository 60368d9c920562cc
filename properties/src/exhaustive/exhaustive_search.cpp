#include "exhaustive/exhaustive_search.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "exhaustive/explorer.hpp"
#include "exhaustive/forecast.hpp"
#include "search/jobs.hpp"
#include "search/random.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kChoicesPerTask = 128;

/// More steps after the prefix share more work. Fewer give the many prefixes that spread evenly over shards, and keep
/// a plan small where each step has many moves.
std::size_t prefix_length(std::size_t steps, std::size_t branches) {
  return steps - (std::clamp<std::size_t>(steps, 7, branches <= 6 ? 9 : 8) - 6);
}

/// Cuts one shard's histories of one length into batches, in order.
class Batches {
 public:
  Batches(const Space& space, std::size_t steps, std::size_t letters, const Shard& shard)
      : walk_(space, steps), length_(prefix_length(steps, space.branches)), letters_(letters), shard_(shard) {}

  /// The work of one task; empty after the last.
  std::vector<Batch> take(std::uint64_t most_choices) {
    std::vector<Batch> taken;
    for (std::uint64_t room = most_choices; room > 0 && (rest_.first < rest_.end || next_prefix());) {
      if (rest_.first >= rest_.end) continue;
      const std::uint64_t choices = std::min(room, (rest_.end - rest_.first - 1) / rest_.stride + 1);
      Batch& batch = taken.emplace_back(rest_);
      rest_.first += choices * rest_.stride;
      batch.end = std::min(rest_.end, rest_.first);
      room -= choices;
    }
    return taken;
  }

 private:
  bool next_prefix() {
    if (!walk_to_next_prefix()) return false;
    rest_ = {.prefix = {}, .end = 1, .stride = shard_.count};
    std::uint64_t hash = 0;
    for (std::size_t position = 1; position <= length_; ++position) {
      const Move& move = rest_.prefix.emplace_back(walk_.outline().at(position).move);
      if (move.kind == Move::Kind::update) rest_.end *= letters_;
      hash = mix(hash, move.branch << 16U | move.source << 8U | static_cast<unsigned>(move.kind));
    }
    rest_.first = (hash % shard_.count + shard_.index) % shard_.count;
    return true;
  }

  bool walk_to_next_prefix() {
    bool backtrack = std::exchange(started_, true);
    while (backtrack || walk_.outline().size() < length_) {
      if (backtrack && walk_.outline().size() == 0) return false;
      backtrack = !walk_.push_next(backtrack ? std::optional(walk_.pop()) : std::nullopt);
    }
    return true;
  }

  Walk walk_;
  std::size_t length_;
  std::size_t letters_;
  Shard shard_;
  bool started_ = false;
  Batch rest_;
};

class ExhaustiveSearch {
 public:
  ExhaustiveSearch(const Target& target, const Checks& checks, const Breadth& breadth, const Watch& watch)
      : target_(target),
        checks_(checks),
        values_(breadth.values),
        watch_(watch),
        space_(space_of(target, checks, breadth)),
        letters_(Alphabet::size_for(target, breadth.values)),
        explorers_(watch.jobs) {}

  SearchResult run(std::size_t first, std::size_t last) && {
    last_ = last;
    for (result_.next = first; result_.next <= last && cover(result_.next); ++result_.next) {
    }
    if (result_.failure) result_.confirm([&] { return fails_again(*result_.failure); });
    return std::move(result_);
  }

 private:
  /// Made by the thread that uses it, so that no two write to one cache line.
  Explorer& explorer(std::size_t job) {
    if (!explorers_[job]) {
      explorers_[job] = std::make_unique<Explorer>(target_, checks_, space_, Alphabet(target_, values_));
    }
    return *explorers_[job];
  }

  bool cover(std::size_t steps) {
    const TimeLimit limit(watch_.deadline);
    if (steps == 0) return result_.append(explorer(0).start());
    const std::uint64_t before = result_.tally.histories;
    Batches batches(space_, steps, letters_, watch_.supervision.shard);
    // The calls of a task wait in memory for another process, and each step after the prefix multiplies them.
    const std::size_t after_prefix = steps - prefix_length(steps, space_.branches);
    const std::uint64_t choices = target_.subject->is_remote()
                                      ? std::max<std::uint64_t>(kChoicesPerTask >> (4 * (after_prefix - 1)), 1)
                                      : kChoicesPerTask;
    run_in_order(watch_.jobs, [&]() -> Task {
      std::vector<Batch> taken = batches.take(choices);
      if (taken.empty()) return nullptr;
      return [this, steps, taken = std::move(taken)](std::size_t job, const std::function<bool()>& is_over) -> Commit {
        const TimeLimit limit_of_job(watch_.deadline);
        const std::function<bool()> must_stop = [&] { return is_over() || watch_.must_stop(); };
        return [this, part = explorer(job).run(steps, taken, must_stop)] { return commit(part); };
      };
    });
    if (forecast_) forecast_->learn(steps, static_cast<double>(result_.tally.histories - before) * shards());
    return !result_.cut_short && !result_.failure;
  }

  [[nodiscard]] double shards() const { return static_cast<double>(watch_.supervision.shard.count); }

  bool commit(const SearchResult& part) {
    const bool goes_on = result_.append(part);
    if (watch_.supervision.progress) {
      if (!forecast_) forecast_.emplace(space_, letters_);
      watch_.report({Engine::exhaustive, space_.model, result_.next, result_.tally.histories}, start_,
                    forecast_->histories_up_to(last_) / shards());
    }
    return goes_on;
  }

  /// The common runner has the last word. In a shard, it may meet a failure that is another shard's to find first.
  bool fails_again(Counterexample& failure) {
    std::optional<Counterexample> again = Runner(target_, checks_).run(failure.history);
    if (!again || !if_in_time([&] { return reproduces(target_, checks_, failure.history, *again); }, true))
      return false;
    if (again->length < failure.length) failure = std::move(*again);
    return true;
  }

  const Target& target_;
  const Checks& checks_;
  std::optional<std::size_t> values_;
  const Watch& watch_;
  Space space_;
  std::size_t letters_;
  std::size_t last_ = 0;
  Clock::time_point start_ = Clock::now();
  std::optional<Forecast> forecast_;
  std::vector<std::unique_ptr<Explorer>> explorers_;  // by job
  SearchResult result_;
};

}  // namespace

Space space_of(const Target& target, const Checks& checks, const Breadth& breadth) {
  // The reduction keeps only the steps that lead to the last version, or to its twin. A monitor compares any versions.
  const bool reduce = breadth.reduce && !target.is_monitored();
  return {.model = breadth.model,
          .fast_forward = checks.fast_forward,
          .branches = breadth.branches,
          .has_updates = target.vocabulary().has_updates(),
          .reduce = reduce,
          .ignores = reduce ? target.ignores() : Ignores{},
          .compares_versions = target.compares_versions(checks.strict),
          .probes_with_updates = target.has_answering_update()};
}

SearchResult exhaustive_search(const Target& target, const Checks& checks, const Breadth& breadth, std::size_t first,
                               std::size_t last, const Watch& watch) {
  return ExhaustiveSearch(target, checks, breadth, watch).run(first, last);
}

}  // namespace mrdt::detail
