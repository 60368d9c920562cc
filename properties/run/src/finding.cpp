#include "mrdt/detail/run/finding.hpp"

#include <algorithm>

namespace mrdt::detail {
namespace {

bool is_fork(const Step& step) { return step.makes_branch(); }

class Writer {
 public:
  Writer(const History& history, const Finding& finding, const Target& target, const RunOptions& options,
         bool may_be_noticed)
      : finding_(finding),
        replicas_(target.replicas()),
        merge_reads_replica_(target.subject->merge_reads_replica),
        fast_forward_(options.fast_forward),
        most_branches_(options.branches),
        may_be_noticed_(may_be_noticed),
        steps_(prefix_of(history, finding.site.taken)) {}

  Counterexample write() {
    branch_ = finding_.site.branch;
    if (finding_.site.swapped) write_swapped_merge();
    if (finding_.states_conflict) steps_.back().conflicts = *finding_.states_conflict;
    if (finding_.twin && !twin_branch_) write_twin(*finding_.twin);
    if (finding_.site.as_new_replica) branch_ = insert_fork(*branch_, steps_.size());

    Counterexample result{
        .symptom = finding_.symptom, .history = {}, .line = finding_.line, .adds_noticeable_fork = is_noticeable_};
    result.symptom.message += twin_remark_;
    for (std::size_t position = 0; position < steps_.size(); ++position) {
      if (steps_[position].counts() || position == twin_query_) {
        result.history.push_back(steps_[position]);
      }
    }
    result.observed_from = result.history.size();
    result.length = length_of(result.history);
    result.model = model_of(result.history, fast_forward_);
    if (twin_branch_) observe(*twin_branch_, result.history);
    if (branch_) observe(*branch_, result.history);
    // The initial state itself is at fault, but a history needs a step.
    if (result.history.empty()) result.history.push_back(step_without_event(replicas_));
    return result;
  }

 private:
  [[nodiscard]] VersionGraph graph_after(std::size_t taken) const {
    VersionGraph graph(fast_forward_);
    if (replicas_.has_server) {
      graph.start_branches(std::max<std::size_t>(branches_of(steps_), finding_.site.branch + 1));
    }
    for (std::size_t position = 0; position < taken; ++position) advance(graph, steps_[position]);
    return graph;
  }

  /// A branch other than `branch_` that ends with the head which `branch` had after `taken` entries.
  [[nodiscard]] std::optional<Replica> holder_of_head(Replica branch, std::size_t taken) const {
    if (replicas_.has_identity) {
      const auto changes_it = [&](const Step& step) { return step.origin() == branch && step.counts(); };
      const bool is_kept = std::none_of(steps_.begin() + static_cast<std::ptrdiff_t>(taken), steps_.end(), changes_it);
      return is_kept && branch != branch_ ? std::optional(branch) : std::nullopt;
    }
    const VersionId version = graph_after(taken).head(branch);
    const VersionGraph graph = graph_after(steps_.size());
    for (Replica holder = 0; holder < graph.branches(); ++holder) {
      if (holder != branch_ && graph.head(holder) == version) return holder;
    }
    return std::nullopt;
  }

  std::optional<Replica> insert_fork(Replica source, std::size_t taken) {
    const auto place = steps_.begin() + static_cast<std::ptrdiff_t>(taken);
    const bool is_noticeable = replicas_.has_identity || std::any_of(place, steps_.end(), is_fork);
    // Without the fork, replay still finds the failure by a probe. One that the subject cannot see is no new replica.
    const std::size_t most = is_noticeable || merge_reads_replica_ ? most_branches_ : kMaxBranches;
    if (replicas_.has_server || branches_of(steps_) >= most || (is_noticeable && !may_be_noticed_)) return std::nullopt;
    is_noticeable_ = is_noticeable;
    const auto added = static_cast<Replica>(1 + std::count_if(steps_.begin(), place, is_fork));
    const auto shift = [added](Replica& branch) { branch += static_cast<Replica>(branch >= added); };
    for (Step& step : steps_) {
      shift(step.branch);
      shift(step.source);
    }
    shift(*branch_);
    steps_.insert(place, Step::fork(added, source));
    return added;
  }

  void write_swapped_merge() {
    const Step merge = steps_.back();
    if (!finding_.twin || finding_.twin->taken < steps_.size() || finding_.calls_exclude_each_other) {
      std::swap(steps_.back().branch, steps_.back().source);
      return;
    }
    // Both orders of the merge must be shown. The first replaces its branch's head, so the second merges a copy of it.
    std::optional<Replica> copy = holder_of_head(merge.branch, steps_.size() - 1);
    if (!copy) copy = insert_fork(merge.branch, steps_.size() - 1);
    twin_branch_ = merge.branch;
    if (copy) steps_.emplace_back(Step::merge(merge.source, *copy, merge.way)).clock = merge.clock;
    if (!copy) branch_.reset();
  }

  /// The twin's update is shown only if the twin's own branch can still make it. On a fork, it would be another call.
  void write_update_on_twin(const Site& twin) {
    const bool is_still_head =
        graph_after(twin.taken).head(twin.branch) == graph_after(steps_.size()).head(twin.branch);
    if (is_still_head && !finding_.calls_exclude_each_other) {
      twin_branch_ = twin.branch;
      return;
    }
    const std::size_t step = length_of(prefix_of(steps_, twin.taken));
    const std::string replica = "replica " + std::to_string(twin.branch);
    twin_remark_ = "; the first is what " + (finding_.site.as_new_replica ? "a fork of " + replica : replica) +
                   " would have answered " +
                   (step == 0                     ? "at the start"
                    : twin.taken == steps_.size() ? "had it made that merge instead"
                                                  : "after step " + std::to_string(step));
  }

  void write_twin(const Site& twin) {
    const std::vector<Finding::Observation>& calls = finding_.observations;
    if (!calls.empty() && calls[0].call->shape->is_update) return write_update_on_twin(twin);
    twin_branch_ = holder_of_head(twin.branch, twin.taken);
    if (twin_branch_) return;
    if (!calls.empty()) {
      twin_query_ = twin.taken;
      steps_.insert(steps_.begin() + static_cast<std::ptrdiff_t>(twin.taken),
                    Step::calling(twin.branch, calls[0].call));
    } else {
      twin_branch_ = insert_fork(twin.branch, twin.taken);
    }
  }

  void observe(Replica branch, History& history) const {
    for (const Finding::Observation& observation : finding_.observations) {
      Step& step = history.emplace_back(Step::calling(branch, observation.call));
      if (observation.right_answer) step.stated = std::make_shared<const Value>(*observation.right_answer);
    }
  }

  const Finding& finding_;
  const Replicas& replicas_;
  bool merge_reads_replica_;
  bool fast_forward_;
  std::size_t most_branches_;
  bool may_be_noticed_;
  History steps_;
  bool is_noticeable_ = false;
  std::optional<Replica> branch_;
  std::optional<Replica> twin_branch_;
  std::optional<std::size_t> twin_query_;
  std::string twin_remark_;
};

}  // namespace

Counterexample written_out(const History& history, const Finding& finding, const Target& target,
                           const RunOptions& options, bool may_be_noticed) {
  return Writer(history, finding, target, options, may_be_noticed).write();
}

}  // namespace mrdt::detail
