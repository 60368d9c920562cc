#pragma once

#include <array>
#include <bitset>
#include <functional>
#include <map>
#include <optional>
#include <tuple>

#include "mrdt/detail/run/branches.hpp"
#include "mrdt/detail/run/judge.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "mrdt/detail/run/probes.hpp"
#include "mrdt/detail/run/rivals.hpp"
#include "mrdt/detail/run/situations.hpp"

namespace mrdt::detail {

/// Replicas whose answers still change after so many rounds of syncing back and forth fail convergence.
inline constexpr std::size_t kMostRoundsToSettle = 8;

/// Runs whole histories on one running subject, and decides which of their states the judge inspects. It keeps its
/// memory from one history to the next.
class Runner {
 public:
  Runner(const Target& target, const RunOptions& options);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// A long history is abandoned, with no failure, once `must_stop` is true.
  std::optional<Counterexample> run(const History& history, const std::function<bool()>& must_stop = nullptr);
  /// Writes out a finding in this history. It may have been made by another judge.
  Counterexample write_out(const History& history, const Finding& finding);

  /// What the last history met.
  [[nodiscard]] Situations situations() const { return met_; }
  [[nodiscard]] const Refusals& refusals() const { return refusals_; }
  [[nodiscard]] const OperationsSeen& operations() const { return judge_.operations; }
  /// The steps of the last history that the subject took, with the arguments that it offered.
  [[nodiscard]] const History& taken_of(const History& last) const {
    return target_.may_change_steps() ? taken_steps_ : last;
  }
  /// What the version that was inspected last answered to its probes.
  [[nodiscard]] const std::vector<Value>& last_answers() const { return answers_.values; }
  /// Adds the last history to the tally.
  void count_in(Tally& tally) const {
    tally.add(met_);
    tally.refusals.add(refusals_);
    tally.answers_differed = judge_.answers_differed;
  }

 private:
  using Cut = oracle::detail::Cut;

  [[nodiscard]] State head(Replica branch) const { return {branches_.head_slot(branch), {taken_, branch}}; }
  [[nodiscard]] const Cut& cut(Replica branch) const {
    return oracle::detail::Execution::identity(branches_.events(branch));
  }

  // Each of these returns false once a property has failed.
  bool scouted_and_holds(const History& history, const std::function<bool()>& must_stop = nullptr);
  bool holds(const History& history, const std::function<bool()>& must_stop);
  bool take_all(const History& history, const std::function<bool()>& must_stop);
  bool inspect_final_heads();
  bool take(const Step& step);
  bool take_unchecked(const Step& step);
  bool fork(const Step& step);
  bool upkeep(const Step& step);
  bool receive(const Step& step);
  bool take_and_compare_without_upkeep(const Step& step);
  bool keeps_its_answers(Replica branch, const State& before);
  bool settles_with_others(Replica branch, const Step& step);
  bool settle(Replica branch, Replica partner, const Way* way);
  std::vector<Value> answers_to_queries(const State& state, std::span<const CallPtr> probes);
  bool merge(const Step& step);
  bool exchange(const Step& step);
  /// For a merge or an exchange that has just been tried.
  bool judge_outcome(const MergeOutcome& outcome, bool had_gap);
  bool fail_stated_conflict(const Step& step);
  bool inspect_merged(const Step& step, const MergeInputs& inputs, bool had_gap, bool brought_nothing);
  void note_sync(const Step& step, Replica partner, const Cut& ours, const Cut& theirs);
  bool update(const Step& step);
  bool query(const Step& step);
  bool take_changeable(const Step& planned);
  /// A long history gets only a glance, which asks a query only if the step `is_merge`.
  bool inspect_new_head(Replica branch, bool is_merge = false);

  bool is_stuck(Replica client);
  /// A full sync on copies, for settling. The other client's link gets the new server too. False for a conflict.
  bool sync_with_server(State& client, Branches::Link& link, Branches::Link& of_other);

  /// Has at most `most` probes of each shape, and as many repeats.
  Inspection inspection_of(Replica branch, std::size_t most);
  std::optional<State> twin_of(const State& state);

  Target target_;
  RunOptions options_;
  bool determines_answers_;
  bool finds_twins_;
  Executor executor_;
  Branches branches_;
  Probes probes_;
  Judge judge_;
  PlanFollower follower_;
  /// The same history without its upkeep, if no specification says what the answers must be.
  Branches without_upkeep_;
  bool compares_without_upkeep_ = false;
  std::set<Cut> cuts_without_concurrency_;
  bool skips_this_version_ = false;
  /// The merges of a settling that has failed, which the written history must end with.
  History settling_merges_;
  std::optional<std::size_t> first_sync_;

  bool is_short_ = true;
  std::size_t per_version_ = 0;
  std::size_t taken_ = 0;
  std::size_t line_ = 0;
  RightAnswers answers_;
  std::map<Cut, State> first_with_events_;
  std::map<std::tuple<Cut, std::size_t, std::vector<Value>>, std::pair<Site, Value>> first_answer_to_query_;
  /// If the subject may change the steps: those that it has taken.
  History taken_steps_;

  Refusals refusals_;
  Situations met_;
  Rivals rivals_;
  std::array<std::bitset<kMaxBranches>, kMaxBranches> merged_with_;  // by the lower branch
};

/// Whether fresh runs of the history fail just as it did. Throws `OutOfTime` only if there was no time for even one.
bool reproduces(const Target& target, const RunOptions& options, const History& history, const Counterexample& failure);

/// Whether the failure's history fails when users replay it, and does so each time.
bool fails_on_replay(const Target& target, const RunOptions& options, const Counterexample& failure);

}  // namespace mrdt::detail
