#include "mrdt/detail/closure/closure_search.hpp"
#include <cmath>
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/search/jobs.hpp"
#include "worker.hpp"

namespace mrdt::detail {
namespace {

// With more, a task's first letters are fixed, so that jobs and shards get even shares.
constexpr double kMostChoicesInATask = 256;
constexpr std::size_t kMostUnconfirmed = 256;

/// Cuts one shard's executions into tasks, in order.
class Tasks {
 public:
  Tasks(const ClosureSpace& space, std::size_t updates, std::size_t letters, const Shard& shard)
      : next_{space, updates},
        letters_(letters),
        shard_(shard),
        walk_(std::max<std::size_t>(updates, 1) - 1, space.replicas, space.has_every_numbering) {
    std::size_t fixed = 0;
    while (fixed + 1 < updates && std::pow(letters, updates - fixed) > kMostChoicesInATask) ++fixed;
    next_.first_letters.resize(fixed);
  }

  std::optional<ClosureTask> take() {
    while (advance()) {
      // Every shard checks the initial state, as it does in the exhaustive engine.
      if (count_++ % shard_.count == shard_.index - 1 || next_.updates == 0) return next_;
    }
    return std::nullopt;
  }

 private:
  bool advance() {
    if (is_done_) return false;
    for (auto letter = next_.first_letters.rbegin(); count_ > 0 && letter != next_.first_letters.rend(); ++letter) {
      if (++*letter < letters_) return true;
      *letter = 0;
    }
    is_done_ = !walk_.next();
    next_.prefix.clear();
    for (std::size_t time = 1; time <= walk_.lattice().updates(); ++time) {
      next_.prefix.push_back(walk_.lattice().layer(time).update);
    }
    return !is_done_;
  }

  ClosureTask next_;
  std::size_t letters_;
  Shard shard_;
  ExecutionWalk walk_;
  std::uint64_t count_ = 0;
  bool is_done_ = false;
};

}  // namespace

std::optional<std::string> closure_obstacle(const Target& target, const RunOptions& options) {
  const Replicas& replicas = target.replicas();
  for (const auto& [applies, cause] : {std::pair(replicas.has_server, "has a server"),
                                       {replicas.forks, "is live, or declares forks"},
                                       {replicas.receives, "declares receives"},
                                       {replicas.settles, "declares settles"},
                                       {replicas.has_clock, "declares a clock"},
                                       {!replicas.restarts().empty(), "declares restarts"}}) {
    if (applies) return std::string("the subject ") + cause + ", so its states do not follow from merges alone";
  }
  if (const std::optional<Property> property = property_of_whole_histories(target, options)) {
    return std::string(property == Property::spec ? "the specification" : name(*property)) +
           " judges a history as a whole";
  }
  if (target.subject->identifies_states) return std::nullopt;
  if (target.subject->has_derived_keys) return "its states are not plain data, and the subject has no key";
  return target.subject->answers_in_json
             ? R"(the adapter gives no "key" with its states)"
             : "the type's states cannot be compared; give it an operator== on all of its members";
}

double count_executions(const Target& target, const ClosureSpace& space, std::size_t updates) {
  return count_executions(updates, space.replicas, space.has_every_numbering) *
         std::pow(Alphabet::size_for(target, space.width), updates);
}

std::size_t updates_within(const Target& target, const ClosureSpace& space, double executions) {
  std::size_t updates = 0;
  while (updates < kMaxClosureUpdates && count_executions(target, space, updates + 1) <= executions) ++updates;
  return updates;
}

ClosureSearch::ClosureSearch(const Target& target, const RunOptions& options, const SearchControl& control)
    : target_(target),
      options_(options.with(&RunOptions::branches, kMaxBranches)),
      control_(control),
      workers_(control.jobs) {}

ClosureSearch::~ClosureSearch() = default;

ClosureResult ClosureSearch::run(const ClosureSpace& space, std::size_t updates, const ClosureLimits& limits) {
  const std::size_t letters = Alphabet::size_for(target_, space.width);
  Tasks tasks(space, updates, letters, control_.shard);
  const Clock::time_point start = Clock::now();
  const double expected = count_executions(target_, space, updates) / static_cast<double>(control_.shard.count);
  TaskResult sum;
  ClosureResult& result = sum.found;

  const auto commit = [&](const TaskResult& part) {
    sum.merges += part.merges;
    sum.calls += part.calls;
    sum.unconfirmed += part.unconfirmed;
    result.stable = part.found.stable;
    if (!part.found.obstacle.empty()) result.obstacle = part.found.obstacle;
    if (result.doubt.empty()) result.doubt = part.found.doubt;
    result.exceeded_limits = sum.merges > limits.merges || sum.calls > limits.calls;
    const bool has_given_up =
        !part.found.obstacle.empty() && (part.unconfirmed == 0 || sum.unconfirmed > kMostUnconfirmed);
    const bool goes_on = result.append(part.found) && !has_given_up && !result.exceeded_limits;
    control_.report({Model::criss_cross, counted(updates, "update", "updates"), result.tally.histories}, start,
                    expected);
    return goes_on;
  };
  SearchControl of_tasks = control_;
  of_tasks.lanes = 1;  // each task uses all the lanes, for its own calls
  run_in_order(of_tasks, [&]() -> Task {
    std::optional<ClosureTask> next = tasks.take();
    if (!next) return nullptr;
    return [&, task = std::move(*next)](std::size_t job, const std::function<bool()>& must_stop) -> Commit {
      if (!workers_[job]) workers_[job] = std::make_unique<Worker>(*this);
      TaskResult part;
      part.found.cut_short = must_stop();
      if (!part.found.cut_short) part = workers_[job]->run(task, must_stop);
      return [&, done = std::move(part)] { return commit(done); };
    };
  });
  return std::move(result);
}

}  // namespace mrdt::detail
