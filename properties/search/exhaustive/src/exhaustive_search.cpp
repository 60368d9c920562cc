#include "mrdt/detail/exhaustive/exhaustive_search.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "history_explorer.hpp"
#include "mrdt/detail/exhaustive/forecast.hpp"
#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/search/jobs.hpp"
#include "tree_explorer.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kChoicesPerTask = 128;
constexpr std::uint64_t kPrefixesPerTask = 20'000;

/// The last 1 to 3 steps come after the prefix. More would share more work. But fewer give more prefixes, which spread
/// evenly over shards, and keep the tree of a prefix small when there are many branches.
std::size_t prefix_length(std::size_t steps, std::size_t branches) {
  return steps - (std::clamp<std::size_t>(steps, 7, branches <= 6 ? 9 : 8) - 6);
}

/// Cuts one shard's histories of one length into batches, in order.
class Batches {
 public:
  Batches(const Space& space, std::size_t steps, std::size_t letters, const Shard& shard)
      : walk_(space, steps), length_(prefix_length(steps, space.branches)), letters_(letters), shard_(shard) {}

  [[nodiscard]] bool is_done() const { return is_done_; }

  /// The work of one task. It may be empty, since a task must not spend long on the prefixes of other shards.
  std::vector<Batch> take(std::uint64_t most_choices) {
    std::vector<Batch> taken;
    for (std::uint64_t room = most_choices, prefixes = 0; room > 0 && prefixes < kPrefixesPerTask && !is_done_;) {
      if (rest_.first >= rest_.end) {
        is_done_ = !next_prefix();
        ++prefixes;
        continue;
      }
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
      const OpenStep& move = rest_.prefix.emplace_back(walk_.outline().at(position).move);
      if (move.makes_event() && !move.is_tick) rest_.end *= letters_;
      hash = mix(hash, (move.time + move.way) << 24U | move.branch << 16U | move.source << 8U | move.kind_order());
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
  bool is_done_ = false;
  Batch rest_;
};

class ExhaustiveSearch {
 public:
  ExhaustiveSearch(const Target& target, const RunOptions& options, const Breadth& breadth,
                   const SearchControl& control)
      : target_(target),
        options_(options),
        values_(breadth.values),
        control_(control),
        space_(space_of(target, options, breadth)),
        letters_(Alphabet::size_for(target, {breadth.values})),
        explorers_(control.workers()) {}

  SearchResult run(std::size_t first, std::size_t last) && {
    last_ = last;
    for (result_.next = first; result_.next <= last && cover(result_.next); ++result_.next) {
    }
    if (result_.failure) result_.confirm([&] { return fails_again(*result_.failure); });
    return std::move(result_);
  }

 private:
  /// Each explorer is made by the thread that uses it, so that no two threads write to one cache line.
  Explorer& explorer(std::size_t worker) {
    if (!explorers_[worker]) {
      Alphabet alphabet(target_, {values_});
      const RunOptions options = options_.searching(space_.model);
      if (needs_whole_histories(target_, options_)) {
        explorers_[worker] = std::make_unique<HistoryExplorer>(target_, options, space_, std::move(alphabet));
      } else {
        explorers_[worker] = std::make_unique<TreeExplorer>(target_, options, space_, std::move(alphabet));
      }
    }
    return *explorers_[worker];
  }

  bool cover(std::size_t steps) {
    const TimeLimit limit(control_.deadline);
    if (steps == 0) return result_.append(Scouting::run([&] { return explorer(0).start(); }));
    const std::uint64_t before = result_.tally.histories;
    Batches batches(space_, steps, letters_, control_.shard);
    run_in_order(control_, [&]() -> Task {
      // Lanes are kept busy by many small tasks.
      std::vector<Batch> taken = batches.take(std::max<std::uint64_t>(kChoicesPerTask / control_.lanes, 1));
      if (taken.empty() && batches.is_done()) return nullptr;
      return [this, steps, taken = std::move(taken)](std::size_t worker, const auto& must_stop) -> Commit {
        return [this, part = explorer(worker).run(steps, taken, must_stop)] { return commit(part); };
      };
    });
    if (forecast_) forecast_->learn(steps, static_cast<double>(result_.tally.histories - before) * shards());
    return !result_.cut_short && !result_.failure;
  }

  [[nodiscard]] double shards() const { return static_cast<double>(control_.shard.count); }

  bool commit(const SearchResult& part) {
    const bool goes_on = result_.append(part);
    if (control_.progress) {
      if (!forecast_) forecast_.emplace(space_, letters_);
      control_.report({space_.model, counted(result_.next, "step", "steps"), result_.tally.histories}, start_,
                      forecast_->histories_up_to(last_) / shards());
    }
    return goes_on;
  }

  /// Confirms the failure as replay would. In a shard, that may show an earlier failure, which another shard searches
  /// for.
  bool fails_again(Counterexample& failure) {
    std::optional<Counterexample> again = Runner(target_, options_).run(failure.history);
    if (!again || !if_in_time([&] { return reproduces(target_, options_, failure.history, *again); }, true)) {
      return false;
    }
    if (again->length < failure.length) failure = std::move(*again);
    return true;
  }

  const Target& target_;
  const RunOptions& options_;
  std::optional<std::size_t> values_;
  const SearchControl& control_;
  Space space_;
  std::size_t letters_;
  std::size_t last_ = 0;
  Clock::time_point start_ = Clock::now();
  std::optional<Forecast> forecast_;
  std::vector<std::unique_ptr<Explorer>> explorers_;  // by worker
  SearchResult result_;
};

}  // namespace

Space space_of(const Target& target, const RunOptions& options, const Breadth& breadth) {
  // The reduction keeps only the ancestors of the last version and its twin, but a monitor compares all versions.
  // And it takes each state to depend on its ancestors alone, but a server or a clock links all branches.
  const bool reduce =
      breadth.reduce && !target.is_monitored() && !target.replicas().has_server && !target.replicas().has_clock;
  return {.model = breadth.model,
          .fast_forward = options.fast_forward,
          .branches = breadth.branches,
          .has_updates = target.vocabulary().updates() > 0,
          .replicas = target.replicas(),
          .reduce = reduce,
          .ignores = reduce ? target.ignores() : Ignores{},
          .compares_versions = compares_versions(target, options),
          .probes_with_updates = target.has_answering_update(),
          .merge_reads_source = target.subject->merge_reads_replica};
}

SearchResult exhaustive_search(const Target& target, const RunOptions& options, const Breadth& breadth,
                               std::size_t first, std::size_t last, const SearchControl& control) {
  return ExhaustiveSearch(target, options, breadth, control).run(first, last);
}

}  // namespace mrdt::detail
