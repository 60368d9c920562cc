#include "run/runner.hpp"

#include <algorithm>

namespace mrdt::detail {
namespace {

bool is_fork(const Step& step) { return step.kind == Step::Kind::fork; }

/// Turns a finding into steps. Where a state that it needs is no longer a head, a fork keeps it.
class Writer {
 public:
  Writer(const History& history, const Finding& finding, bool fast_forward)
      : finding_(finding),
        fast_forward_(fast_forward),
        steps_(history.begin(), history.begin() + static_cast<std::ptrdiff_t>(finding.site.taken)) {}

  /// A fork before other forks changes their replica numbers, on which the subject may depend.
  [[nodiscard]] bool renumbered() const { return renumbered_; }

  Counterexample write(bool may_renumber) {
    may_renumber_ = may_renumber;
    branch_ = finding_.site.branch;
    if (finding_.site.swapped) write_swapped_merge();
    if (finding_.twin && !twin_branch_) write_twin(*finding_.twin);
    if (finding_.site.as_new_replica) branch_ = insert_fork(*branch_, steps_.size());

    Counterexample result{.symptom = finding_.symptom, .history = {}, .line = finding_.line};
    result.symptom.message += twin_remark_;
    for (std::size_t position = 0; position < steps_.size(); ++position) {
      if (steps_[position].kind != Step::Kind::query || position == twin_query_) {
        result.history.push_back(steps_[position]);
      }
    }
    result.observed_from = result.history.size();
    result.length = length_of(result.history);
    result.model = model_of(result.history, fast_forward_);
    if (twin_branch_) observe(*twin_branch_, result.history);
    if (branch_) observe(*branch_, result.history);
    // The initial state itself is at fault, but a history needs a step.
    if (result.history.empty()) result.history.push_back(Step::fork(1, 0));
    return result;
  }

 private:
  [[nodiscard]] VersionGraph graph_after(std::size_t taken) const {
    VersionGraph graph(fast_forward_);
    for (std::size_t position = 0; position < taken; ++position) advance(graph, steps_[position]);
    return graph;
  }

  /// Gives a branch whose head, at the end, is the one that `branch` had after `taken` entries. It is not `branch_`.
  [[nodiscard]] std::optional<Replica> holder_of_head(Replica branch, std::size_t taken) const {
    const VersionId version = graph_after(taken).head(branch);
    const VersionGraph graph = graph_after(steps_.size());
    for (Replica holder = 0; holder < graph.branches(); ++holder) {
      if (holder != branch_ && graph.head(holder) == version) return holder;
    }
    return std::nullopt;
  }

  std::optional<Replica> insert_fork(Replica source, std::size_t taken) {
    const auto place = steps_.begin() + static_cast<std::ptrdiff_t>(taken);
    const bool renumbers = std::any_of(place, steps_.end(), is_fork);
    // At a limit the file could not be read back. Replay then meets the failure in the same probe.
    if (branches_of(steps_) == kMaxBranches || (renumbers && !may_renumber_)) return std::nullopt;
    renumbered_ = renumbers;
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
    // Both orders are needed, so the second one merges a copy of what the first replaces.
    std::optional<Replica> copy = holder_of_head(merge.branch, steps_.size() - 1);
    if (!copy) copy = insert_fork(merge.branch, steps_.size() - 1);
    twin_branch_ = merge.branch;
    if (copy) steps_.push_back(Step::merge(merge.source, *copy));
    if (!copy) branch_.reset();
  }

  /// An update on another branch would be another call. So it is shown only if the twin's own branch can still make it.
  void write_update_on_twin(const Site& twin) {
    const bool is_still_head =
        graph_after(twin.taken).head(twin.branch) == graph_after(steps_.size()).head(twin.branch);
    if (is_still_head && !finding_.calls_exclude_each_other) {
      twin_branch_ = twin.branch;
      return;
    }
    const std::size_t step = length_of({steps_.begin(), steps_.begin() + static_cast<std::ptrdiff_t>(twin.taken)});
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
  bool fast_forward_;
  History steps_;
  bool may_renumber_ = true;
  bool renumbered_ = false;
  std::optional<Replica> branch_;
  std::optional<Replica> twin_branch_;
  std::optional<std::size_t> twin_query_;
  std::string twin_remark_;
};

}  // namespace

Runner::Runner(const Target& target, const Checks& checks)
    : target_(target),
      checks_(checks),
      states_(checks.afresh && target.subject->is_remote() ? target.subject->start_afresh() : target.subject->start()),
      checker_(target_, checks_, *states_) {}

void Runner::preview(std::span<const History> histories) {
  previewed_ = histories.size();
  // Which orders it tries depends on every answer.
  if (checks_.linearizable && target_.subject->is_remote()) return;
  const auto run_all = [&] {
    for (const History& history : histories) checker_.first_failure(history);
  };
  detail::preview(*states_, std::cref(run_all), checks_.afresh);
}

std::optional<Finding> Runner::first_failure(const History& history, const std::function<bool()>& must_stop) {
  if (previewed_ == 0) preview({&history, 1});
  std::optional<Finding> finding = checker_.first_failure(history, must_stop);
  previewed_ = finding ? 0 : previewed_ - 1;
  return finding;
}

std::optional<Counterexample> Runner::run(const History& history, const std::function<bool()>& must_stop) {
  const std::optional<Finding> finding = first_failure(history, must_stop);
  situations_ = checker_.situations();
  return finding ? std::optional(write_out(history, *finding)) : std::nullopt;
}

Counterexample Runner::write_out(const History& history, const Finding& finding) {
  Writer writer(history, finding, checks_.fast_forward);
  Counterexample written = writer.write(true);
  if (!writer.renumbered()) return written;
  const std::optional<Finding> again = first_failure(written.history);
  if (again && again->symptom.message == finding.symptom.message) return written;
  return Writer(history, finding, checks_.fast_forward).write(false);
}

bool reproduces(const Target& target, const Checks& checks, const History& history, const Counterexample& failure) {
  constexpr int kRuns = 3;
  const int runs = length_of(history) <= kLongestShortHistory ? kRuns : 1;
  for (int run = 0; run < runs; ++run) {
    const auto fails_alike = [&] {
      const std::optional<Counterexample> again = Runner(target, checks).run(history);
      return again && again->symptom.property == failure.symptom.property && again->length == failure.length &&
             again->symptom.actual == failure.symptom.actual;
    };
    if (!(run == 0 ? fails_alike() : if_in_time(fails_alike, true))) return false;
  }
  return true;
}

Checks narrowed_to(Property property, Checks checks) {
  checks.simulation = property == Property::simulation;
  checks.strict = property == Property::strict_convergence;
  checks.linearizable = property == Property::linearizable;
  return checks;
}

}  // namespace mrdt::detail
