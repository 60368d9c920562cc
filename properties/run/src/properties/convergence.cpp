// `convergence`: states with the same events give the same answers.

#include "properties/convergence.hpp"

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

struct Disagreement {
  std::size_t repeats;
  Value twin_answer;
  Value answer;

  bool operator==(const Disagreement&) const = default;
};

/// Asks one probe of a state and its twin.
class Comparison {
 public:
  Comparison(Judge& judge, const Inspection& what, const State& twin, const CallPtr& probe)
      : judge_(judge),
        what_(what),
        state_(what.state),
        twin_(twin),
        probe_(probe),
        most_repeats_(what.repeats_of(*probe)) {}

  /// Each state is asked as its own replica. An update's answer may depend on the replica, as an undo's does, so a
  /// difference between two branches counts only if a new replica would meet one too.
  bool agrees() {
    const auto own = disagreement_as(twin_.site.branch, state_.site.branch);
    if (!own) return true;
    if (!probe_->shape->is_update) return fail(*own, false);
    if (twin_.site.branch == state_.site.branch) return fail(*own, true);
    // The two existing replicas are tried first, because a type may have no room for a new one. But with `forks`, each
    // state belongs to one replica, and only a real fork can be asked as another.
    const bool forks = judge_.target.replicas().forks;
    if (!forks && (agree_as(state_.site.branch) || agree_as(twin_.site.branch))) return true;

    std::optional<Disagreement> anew;
    const bool has_room = what_.branches < judge_.options.branches && !judge_.target.replicas().has_server;
    twin_.site.as_new_replica = state_.site.as_new_replica = true;
    if (has_room) anew = forks ? disagreement_of_forks() : disagreement_as(what_.branches, what_.branches);
    if (!anew && (forks || !has_room)) judge_.operations.replica_dependent.add(*probe_->shape);
    if (!anew) return true;
    twin_.site.as_new_replica = false;
    if (anew != own) return fail(*anew, true);
    state_.site.as_new_replica = false;
    return fail(*own, !answers_the_same_later(*own));
  }

  /// The first repeat that the two answer differently, when they are asked as these replicas.
  std::optional<Disagreement> disagreement_as(Replica of_twin, Replica of_state) {
    // Both get the same times, or an update that answers with its time would never agree.
    const Time time = judge_.execution.now() + 1;
    Drain twin(judge_.executor, *probe_, twin_.slot, {time, of_twin}, most_repeats_, kSecondCopySlot);
    Drain state(judge_.executor, *probe_, state_.slot, {time, of_state}, most_repeats_);
    for (std::size_t repeats = 0; state.has_next(); ++repeats) {
      judge_.focus = {twin_.site, &probe_, repeats};
      Value twin_answer = twin.next();
      judge_.focus.site = state_.site;
      Value answer = state.next();
      if (answer != twin_answer) return Disagreement{repeats, std::move(twin_answer), std::move(answer)};
    }
    return std::nullopt;
  }

 private:
  bool fail(const Disagreement& found, bool calls_exclude_each_other) {
    judge_.focus = {state_.site, &probe_, found.repeats};
    answers_agree(judge_, twin_.site, found.twin_answer, found.answer);
    judge_.finding.calls_exclude_each_other = calls_exclude_each_other;
    return false;
  }

  bool agree_as(Replica replica) {
    try {
      return !disagreement_as(replica, replica);
    } catch (const Crash& crash) {
      // No history asks a state as another branch's replica, so an exception is no fault. A death must be reported.
      if (!crash.ended_process) return false;
      judge_.focus.site.as_new_replica = true;
      throw;
    }
  }

  std::optional<Disagreement> disagreement_of_forks() {
    const auto answers_of_fork = [&](const State& source) {
      judge_.focus = {source.site, &probe_};
      judge_.executor.fork(kCopySlot, kSecondCopySlot, source.slot, what_.branches,
                           judge_.executor.sync_of({}, judge_.execution.now()).clock);
      return Drain(judge_.executor, *probe_, kCopySlot, {judge_.execution.now() + 1, what_.branches}, most_repeats_)
          .rest();
    };
    try {
      const std::vector<Value> of_twin = answers_of_fork(twin_);
      const std::vector<Value> own = answers_of_fork(state_);
      // Each list ends at its first null, so neither is the start of the other.
      const auto [theirs, ours] = std::mismatch(of_twin.begin(), of_twin.end(), own.begin(), own.end());
      if (ours == own.end()) return std::nullopt;
      return Disagreement{static_cast<std::size_t>(ours - own.begin()), *theirs, *ours};
    } catch (const Crash& crash) {
      // The type may have no room for one more replica. A fault in its fork is left to the histories that make one.
      if (crash.ended_process) throw;
      return std::nullopt;
    }
  }

  /// A history that shows the calls on both states makes those on this state second, and so at later times.
  bool answers_the_same_later(const Disagreement& found) {
    const Context first{judge_.execution.now() + static_cast<Time>(found.repeats) + 2, state_.site.branch};
    Drain drain(judge_.executor, *probe_, state_.slot, first, found.repeats + 1);
    for (judge_.focus = {state_.site, &probe_}; judge_.focus.repeats < found.repeats; ++judge_.focus.repeats) {
      drain.next();
    }
    return drain.next() == found.answer;
  }

  Judge& judge_;
  const Inspection& what_;
  State state_;
  State twin_;
  const CallPtr& probe_;
  std::size_t most_repeats_;
};

struct ConvergenceCheck final : PropertyCheck {
  using PropertyCheck::PropertyCheck;

  bool holds(Judge& judge, const Inspection& what) override {
    if (!traits.needs_twins) return true;
    if (what.twin && !agrees_with(judge, what, *what.twin)) return false;
    for (const CallPtr& probe : judge.fitted_probes) {
      if (what.twin && !Comparison(judge, what, *what.twin, probe).agrees()) return false;
    }
    if (!what.before_merge) return true;
    // An update's answer may depend on its replica, and then only a version of the same branch must match it.
    const State before{*what.before_merge, {what.state.site.taken - 1, what.state.site.branch}};
    return std::all_of(what.probes.begin(), what.probes.end(), [&](const CallPtr& probe) {
      return !probe->shape->is_update || probe->shape->is_fitted || Comparison(judge, what, before, probe).agrees();
    });
  }

  bool accepts(Judge& judge, const MergeOutcome& merge) override {
    // The runner judges a conflict of the subject's own exchanges, since that takes trying the others.
    if (!merge.conflicted || judge.target.replicas().has_own_exchanges) return true;
    if (!merge.is_concurrent()) {
      return judge.fail_merge(Property::convergence, false,
                              "the merge conflicts, although one side has all the events of the other");
    }
    if (judge.target.replicas().has_server) return true;
    const Focus of_merge = judge.focus;
    const bool swapped_conflicts = !judge.merge_swapped(merge.inputs);
    judge.focus = of_merge;
    return swapped_conflicts || judge.fail_merge(Property::convergence, true, kConflictsOneWay);
  }
};

}  // namespace

std::unique_ptr<PropertyCheck> convergence_check(const Target& target, const RunOptions& /*options*/) {
  // One right answer for each set of events leaves no room for two versions to differ.
  return std::make_unique<ConvergenceCheck>(
      PropertyCheck::Traits{.property = Property::convergence, .needs_twins = !target.determines_answers()});
}

bool answers_agree(Judge& judge, const Site& twin, const Value& twin_answer, const Value& answer) {
  return answer == twin_answer ||
         judge.fail({.property = Property::convergence,
                     .expected = twin_answer,
                     .actual = answer,
                     .message = "two versions with the same events answer " + in_quotes(call_text(judge.call())) +
                                " differently: " + brief(twin_answer) + " and " + brief(answer) +
                                remark_if_alike(twin_answer, answer)},
                    twin);
}

bool agrees_with(Judge& judge, const Inspection& what, const State& twin) {
  return std::all_of(what.probes.begin(), what.probes.end(), [&](const CallPtr& probe) {
    return probe->shape->is_fitted || Comparison(judge, what, twin, probe).agrees();
  });
}

bool agrees_without_upkeep(Judge& judge, const Inspection& what, Slot without) {
  const Site& site = what.state.site;
  for (const CallPtr& probe : what.probes) {
    if (probe->shape->is_fitted) continue;
    const auto found = Comparison(judge, what, {without, site}, probe).disagreement_as(site.branch, site.branch);
    if (!found) continue;
    return judge.fail({.property = Property::convergence,
                       .expected = found->twin_answer,
                       .actual = found->answer,
                       .message = in_quotes(call_text(*probe)) + " gave " + brief(found->answer) + ", but it gives " +
                                  brief(found->twin_answer) + " in the same history without its upkeep",
                       .rests_on_upkeep = true});
  }
  return true;
}

}  // namespace mrdt::detail
