// How the runner takes and checks the steps that a subject's `Replicas` declare.
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "properties/convergence.hpp"

namespace mrdt::detail {

bool Runner::fork(const Step& step) {
  judge_.follow(step);
  const State before = head(step.source);
  take_unchecked(step);
  return !target_.replicas().forks ||
         (keeps_its_answers(step.branch, before) && keeps_its_answers(step.source, before));
}

bool Runner::upkeep(const Step& step) {
  const State before = head(step.branch);
  met_.add(Situation::upkeep, step.is_dispensable());
  met_.add(*step.way);
  take_unchecked(step);
  return branches_.gaps().has_gap(step.branch) || keeps_its_answers(step.branch, before);
}

bool Runner::keeps_its_answers(Replica branch, const State& before) {
  if (!is_short_ || skips_this_version_) return inspect_new_head(branch);
  Inspection what = inspection_of(branch, per_version_);
  what.twin = before;
  return judge_.inspect(what);
}

bool Runner::receive(const Step& step) {
  const Gaps& gaps = branches_.gaps();
  const State before = head(step.branch);

  const bool had_gap = gaps.has_gap(step.branch);
  const bool is_repeated = gaps.holds(branches_.graph(), step.branch, step.time);
  take_unchecked(step);
  met_.add(Situation::repeated_update, is_repeated);
  judge_.follow(step);
  if (gaps.has_gap(step.branch)) return true;
  met_.add(Situation::filled_gap, had_gap);
  if (is_repeated) return keeps_its_answers(step.branch, before);
  return inspect_new_head(step.branch, true) && settles_with_others(step.branch, step);
}

/// Upkeep may change nothing at once, and yet change what later steps do, on every replica alike.
bool Runner::take_and_compare_without_upkeep(const Step& step) {
  if (!compares_without_upkeep_) return take(step);
  const std::size_t position = taken_;
  const bool was_in_line = cuts_without_concurrency_.contains(cut(step.origin()));
  if (!take(step)) return false;
  if (was_in_line && step.makes_event()) cuts_without_concurrency_.insert(cut(step.branch));
  if (step.is_dispensable() || !step.counts()) return true;
  judge_.focus = {{position + 1, step.branch}};
  without_upkeep_.take(step);
  // Upkeep makes versions, and so may give a merge other bases. If one of those conflicts, the histories have parted.
  if (branches_.outcome() == Branches::Outcome::no_base || without_upkeep_.outcome() == Branches::Outcome::no_base) {
    compares_without_upkeep_ = false;
    return true;
  }
  // Concurrent updates make a subject that settles change itself, in ways that may rightly depend on its upkeep.
  if (target_.replicas().settles && !cuts_without_concurrency_.contains(cut(step.branch))) {
    compares_without_upkeep_ = without_upkeep_.outcome() == branches_.outcome();
    return true;
  }
  if (without_upkeep_.outcome() != branches_.outcome()) {
    return judge_.fail(
        {.property = Property::convergence,
         .message = branches_.outcome() == Branches::Outcome::taken
                        ? "the last step is taken, but it is refused in the same history without its upkeep"
                        : "the last step is refused, but it is taken in the same history without its upkeep",
         .rests_on_upkeep = true});
  }
  if (!met_.has(Situation::upkeep) || skips_this_version_ || branches_.gaps().has_gap(step.branch)) return true;
  return agrees_without_upkeep(judge_, inspection_of(step.branch, per_version_),
                               without_upkeep_.head_slot(step.branch));
}

/// Only heads are compared, since a replica cannot sync with an earlier state of another that it has since heard from.
bool Runner::settles_with_others(Replica branch, const Step& step) {
  if (!target_.replicas().settles || !is_short_ || skips_this_version_) return true;
  // Clients settle through the server, which must bring them nothing new.
  if (step.exchanges() && cut(branch) != oracle::detail::Execution::identity(branches_.server_events())) return true;
  for (Replica other = 0; other < branches_.graph().branches(); ++other) {
    // The base of the merge's source is known: it is that source itself.
    const bool is_source = step.merges() && other == step.source;
    const bool is_twin = !target_.replicas().has_base && other != branch && cut(other) == cut(branch) &&
                         !branches_.gaps().has_gap(other);
    if ((is_source || is_twin) && !settle(branch, other, step.way)) return false;
  }
  return true;
}

/// The two replicas sync back and forth on copies, so the history goes on from their unsettled states.
bool Runner::settle(Replica branch, Replica partner, const Way* way) {
  Inspection what = inspection_of(branch, per_version_);
  State other = head(partner);
  std::map<Replica, Branches::Link> links{{branch, branches_.link_of(branch)}, {partner, branches_.link_of(partner)}};
  const auto sync = [&](State& ours, const State& theirs) {
    judge_.focus = {ours.site};
    if (target_.replicas().has_server) {
      return sync_with_server(ours, links[ours.site.branch], links[theirs.site.branch]);
    }
    const Step& step = settling_merges_.emplace_back(Step::merge(ours.site.branch, theirs.site.branch, way));
    const Slot before = std::exchange(ours.slot, branches_.new_slot());
    // If the subject has a base, each of these merges brings in a descendant of `ours`, so that is the base.
    executor_.merge(ours.slot, before, before, theirs.slot, branches_.sync_of(step));
    return !executor_.declined();
  };
  const auto answers = [&] {
    return std::pair(answers_to_queries(what.state, what.probes), answers_to_queries(other, what.probes));
  };

  met_.add(Situation::settling);
  bool syncs = sync(other, what.state);
  auto latest = syncs ? answers() : decltype(answers()){};
  // Replicas that disagree get a second quiet round, since a change may take one to show.
  for (std::size_t round = 0, quiet = 0; syncs && quiet < (latest.first == latest.second ? 1U : 2U); ++round) {
    if (round == kMostRoundsToSettle) {
      settling_merges_.resize(cut(partner) == cut(branch) ? 0 : 1);
      judge_.focus = {what.state.site};
      return judge_.fail(
          {.property = Property::convergence,
           .message = "two replicas with the same events do not settle: their answers still change after " +
                      counted(round, "round", "rounds") + " of syncing back and forth"});
    }
    syncs = sync(what.state, other) && sync(other, what.state);
    if (!syncs) break;
    const auto earlier = std::exchange(latest, answers());
    quiet = earlier == latest ? quiet + 1 : 0;
  }
  // A conflict here is left to the history that makes this merge as a step.
  const bool agree = !syncs || agrees_with(judge_, what, other);
  if (!agree) judge_.finding.symptom.message += ", even after they sync back and forth until their answers rest";
  settling_merges_.resize(agree || cut(partner) == cut(branch) ? 0 : 1);
  return agree;
}

std::vector<Value> Runner::answers_to_queries(const State& state, std::span<const CallPtr> probes) {
  std::vector<Value> answers;
  for (const CallPtr& probe : probes) {
    if (probe->shape->is_update || probe->shape->is_fitted) continue;
    judge_.focus = {state.site, &probe};
    answers.push_back(executor_.query(state.slot, *probe));
  }
  return answers;
}

}  // namespace mrdt::detail
