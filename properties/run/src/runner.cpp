#include "mrdt/detail/run/runner.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/specification_check.hpp"
#include "properties/convergence.hpp"

namespace mrdt::detail {

Runner::Runner(const Target& target, const RunOptions& options)
    : target_(target),
      options_(options),
      determines_answers_(target.determines_answers()),
      finds_twins_(compares_versions(target, options) && !target.replicas().settles),
      executor_(target, options.purpose),
      branches_(executor_, options.fast_forward),
      probes_(target, std::min(options.probes / 4, kMostProbes), true),
      judge_(target_, options_, executor_, branches_.execution()),
      follower_(target.replicas(), options.model),
      without_upkeep_(executor_, options.fast_forward) {
  if (options.probes_briefly) probes_.keep_bare_queries();
}

std::optional<Counterexample> Runner::run(const History& history, const std::function<bool()>& must_stop) {
  if (scouted_and_holds(history, must_stop)) return std::nullopt;
  Finding finding = judge_.finding;
  finding.line = line_;
  const auto counts = std::pair(met_, refusals_);
  History taken = taken_of(history);
  if (!settling_merges_.empty()) {
    taken.resize(finding.site.taken);
    taken.insert(taken.end(), settling_merges_.begin(), settling_merges_.end());
    finding.site.taken = taken.size();
    if (finding.twin) finding.twin->taken = taken.size();
  }
  Counterexample failure = write_out(taken, finding);
  std::tie(met_, refusals_) = counts;
  return failure;
}

Counterexample Runner::write_out(const History& history, const Finding& finding) {
  Counterexample written = written_out(history, finding, target_, options_, true);
  if (!written.adds_noticeable_fork) return written;
  // A copy of a replica with an identity may act otherwise, so the written steps must show the failure by themselves.
  const bool has_identity = target_.replicas().has_identity;
  const RunOptions options = options_;
  options_.swapped_merges &= !has_identity;
  options_.judges_last_step_only = false;
  const bool fails = !scouted_and_holds(written.history);
  options_ = options;
  const Symptom& symptom = judge_.finding.symptom;
  if (fails && has_identity && symptom.property == finding.symptom.property) {
    return written_out(taken_of(written.history), judge_.finding, target_, options_, false);
  }
  return fails && symptom.message == finding.symptom.message ? written
                                                             : written_out(history, finding, target_, options_, false);
}

bool Runner::scouted_and_holds(const History& history, const std::function<bool()>& must_stop) {
  const bool has_held =
      Scouting::run([&] { return holds(history, must_stop); }, options_.purpose == Purpose::confirming);
  if (judge_.gave_up()) met_.give_up();
  return has_held;
}

bool Runner::holds(const History& history, const std::function<bool()>& must_stop) {
  is_short_ = is_short_history(history);
  per_version_ = options_.probes_per_version(length_of(history));
  taken_ = line_ = 0;
  first_with_events_.clear();
  first_answer_to_query_.clear();
  met_ = {};
  refusals_ = {};
  follower_.restart();
  settling_merges_.clear();
  first_sync_.reset();
  // The judge must first see two answers differ, which takes several versions of one history.
  skips_this_version_ = options_.judges_last_step_only && judge_.answers_differed == true;
  taken_steps_.clear();
  if (target_.may_change_steps()) taken_steps_.reserve(history.size());  // the focus points into it
  merged_with_ = {};
  probes_.choose_for(history);
  judge_.restart();
  try {
    return take_all(history, must_stop);
  } catch (const Crash& crash) {
    return judge_.fail(crash);
  } catch (const Branches::MustStartAgain&) {
    return holds(history, must_stop);
  }
}

bool Runner::take_all(const History& history, const std::function<bool()>& must_stop) {
  const bool may_change_steps = target_.may_change_steps();
  const bool follows_plan =
      !options_.is_planned || (!target_.vocabulary().has_fitted_shapes && options_.model == Model::criss_cross);
  branches_.start(is_short_ || (may_change_steps && !follows_plan) ? nullptr : &history);

  compares_without_upkeep_ =
      !target_.replicas().upkeep.empty() && !determines_answers_ && is_short_ &&
      std::any_of(history.begin(), history.end(), [](const Step& step) { return step.is_dispensable(); });
  if (compares_without_upkeep_) {
    without_upkeep_.start_beside(branches_);
    cuts_without_concurrency_ = {Cut{}};
  }
  if (!inspect_new_head(0, true)) return false;
  for (const Step& step : history) {
    if (!is_short_ && must_stop && must_stop()) return true;
    line_ = step.line;
    if (&step == &history.back()) skips_this_version_ = false;
    if (!(may_change_steps ? take_changeable(step) : take_and_compare_without_upkeep(step))) return false;
    if (refusals_.conflicting_bases > 0 || follower_.has_ended()) break;
  }
  return inspect_final_heads();
}

/// If the versions got only some of their probes, the final heads get all.
bool Runner::inspect_final_heads() {
  if (!judge_.cut_a_probe_short && is_short_ && probes_.all_fit_in(per_version_)) return true;
  for (Replica branch = 0; branch < branches_.graph().branches(); ++branch) {
    if (!branches_.gaps().has_gap(branch) && !skips_this_version_ &&
        !judge_.inspect(inspection_of(branch, kMaxSteps + 1))) {
      return false;
    }
  }
  return true;
}

/// Keeps the steps that were really taken, since a failure is written out from those.
bool Runner::take_changeable(const Step& planned) {
  const auto fit = [this](const Step& step, Offers& offers) {
    return judge_.fit(step.call, head(step.branch), offers);
  };
  std::optional<Step> step = options_.is_planned ? follower_.next(planned, branches_, fit) : planned;
  if (!step) return true;
  if (!take_and_compare_without_upkeep(taken_steps_.emplace_back(std::move(*step)))) return false;
  taken_steps_.resize(taken_);
  return true;
}

bool Runner::take(const Step& step) {
  met_.add(Situation::skewed_clock, step.clock != 0);
  switch (step.kind) {
    case Step::Kind::fork:
      return fork(step);
    case Step::Kind::upkeep:
      return upkeep(step);
    case Step::Kind::receive:
      return receive(step);
    case Step::Kind::update:
      return update(step);
    case Step::Kind::merge:
      return merge(step);
    case Step::Kind::exchange:
      return exchange(step);
    case Step::Kind::query:
      break;
  }
  return query(step);
}

bool Runner::take_unchecked(const Step& step) {
  judge_.focus = {{++taken_, step.branch}};
  branches_.take(step);
  return true;
}

void Runner::note_sync(const Step& step, Replica partner, const Cut& ours, const Cut& theirs) {
  const auto [lower, higher] = std::minmax(step.branch, partner);
  if (higher < kMaxBranches) {  // only a trace has more, and its situations are not reported
    met_.add(Situation::repeated_merge, merged_with_[lower][higher]);
    merged_with_[lower][higher] = true;
  }
  rivals_.add_concurrent(ours, theirs, judge_.operations.concurrent);
  if (!met_.has(Situation::concurrent_updates)) {
    met_.add(Situation::concurrent_updates, rivals_.meet_in(ours, theirs));
  }
  if (const std::vector<Way>& syncs = target_.replicas().syncs; !syncs.empty()) {
    const Way& way = step.way != nullptr ? *step.way : syncs.front();
    met_.add(way);
    met_.add(Situation::mixed_syncs, first_sync_.value_or(way.number) != way.number);
    first_sync_ = first_sync_.value_or(way.number);
  }
}

bool Runner::judge_outcome(const MergeOutcome& outcome, bool had_gap) {
  if (target_.subject->may_decline && outcome.is_concurrent()) {
    refusals_.add({.merges = 1, .conflicts = outcome.conflicted ? 1U : 0U});
  }
  return had_gap || judge_.accepts(outcome);
}

bool Runner::fail_stated_conflict(const Step& step) {
  judge_.fail_merge(
      Property::spec, true,
      std::string(step.merges() ? "the merge" : "the exchange") + " succeeds, but the history states a conflict");
  judge_.finding.symptom.rests_on_stated_answer = true;
  return false;
}

bool Runner::merge(const Step& step) {
  note_sync(step, step.source, cut(step.branch), cut(step.source));
  const bool had_gap = branches_.gaps().has_gap(step.branch);
  const bool is_skipped = branches_.graph().skips_merge(step.branch, step.source);
  const bool must_conflict = step.conflicts && !options_.is_planned;
  const oracle::Events before = branches_.events(step.branch);
  MergeInputs inputs{0, branches_.head_slot(step.branch), branches_.head_slot(step.source), branches_.sync_of(step)};
  take_unchecked(step);
  if (branches_.outcome() == Branches::Outcome::no_base) {
    ++refusals_.conflicting_bases;
    --taken_;
    return true;
  }
  const bool conflicted = branches_.outcome() == Branches::Outcome::declined;
  if (target_.may_change_steps()) taken_steps_.back().conflicts = conflicted;
  if (!is_skipped) {
    inputs.base = branches_.slot(branches_.last_base());
    met_.add(Situation::virtual_base, branches_.graph().is_virtual(branches_.last_base()));
    if (!judge_outcome({inputs, before, branches_.events(step.source), conflicted}, had_gap)) return false;
  }
  if (conflicted) return true;
  if (must_conflict) return fail_stated_conflict(step);
  judge_.follow(step);
  if (branches_.gaps().has_gap(step.branch)) return true;
  if (is_skipped) return judge_.glance_at(head(step.branch), true);
  return inspect_merged(step, inputs, had_gap, oracle::detail::Execution::identity(before) == cut(step.branch));
}

bool Runner::inspect_merged(const Step& step, const MergeInputs& inputs, bool had_gap, bool brought_nothing) {
  const Replica branch = step.branch;
  met_.add(Situation::filled_gap, had_gap);
  met_.add(Situation::same_events, cut(branch) == cut(step.source));
  if (!is_short_ || skips_this_version_) return inspect_new_head(branch, true);
  Inspection merged = inspection_of(branch, per_version_);
  if (brought_nothing && !had_gap) merged.before_merge = inputs.ours;
  if (!judge_.inspect(merged)) return false;
  // Random histories seldom bring two versions to the same events, but a merge and its swapped form always do.
  const bool swaps = options_.swapped_merges && !had_gap && inputs.ours != inputs.theirs;
  met_.add(Situation::same_events, swaps);
  return (!swaps || judge_.inspect_swapped(merged, inputs)) && settles_with_others(branch, step);
}

bool Runner::update(const Step& step) {
  const Call& call = *step.call;
  const bool answers = target_.form(*call.shape) != AnswerForm::none;
  const oracle::Events before = branches_.events(step.branch);
  // An update that answers is written out as the call that observes the fault.
  judge_.focus = {{taken_ + (answers ? 0 : 1), step.branch}, answers ? &step.call : nullptr};
  const Slot from = branches_.head_slot(step.branch);
  const Value answer = branches_.take(step);
  const bool is_refused = branches_.outcome() == Branches::Outcome::declined;
  if (target_.subject->may_decline) refusals_.add({.updates = 1, .refused_updates = is_refused ? 1U : 0U});
  if (is_refused) {
    return step.stated == nullptr || step.stated->is_null() ||
           judge_.fail(
               {.expected = *step.stated,
                .message = in_quotes(call_text(call)) + " was refused, but the history states " + brief(*step.stated),
                .rests_on_stated_answer = true});
  }
  ++taken_;
  judge_.operations.ran.add(*call.shape);
  // Each merge looks through the noted updates, which a very long history could not afford.
  const auto time = static_cast<std::size_t>(branches_.execution().now());
  if (time <= kLongestShortHistory) rivals_.note(time, step.branch, *call.shape, call.element());
  const Cut& seen = oracle::detail::Execution::identity(before);
  judge_.follow(step, seen);
  if (judge_.needs_updates() && is_short_) {
    const Time now = branches_.execution().now();
    judge_.note_update(
        {step.call, {now, step.branch, step.clock_at(now)}, seen.early(), from, branches_.head_slot(step.branch)});
  }
  met_.add(Situation::empty_answer, answers && answer.is_null());
  return (!answers || accepts_answer(judge_, answer, before, step.stated.get())) && inspect_new_head(step.branch);
}

bool Runner::query(const Step& step) {
  if (!is_short_ && !branches_.gaps().has_gap(step.branch) && !judge_.glance_at(head(step.branch), true)) return false;
  const Site site = head(step.branch).site;
  judge_.focus = {site, &step.call};
  const Value answer = branches_.take(step);
  ++taken_;
  if (!accepts_answer(judge_, answer, branches_.events(step.branch), step.stated.get())) return false;
  if (determines_answers_ || target_.replicas().settles) return true;
  const auto& [twin, twin_answer] =
      first_answer_to_query_
          .try_emplace({cut(step.branch), step.call->shape->index, step.call->arguments}, site, answer)
          .first->second;
  return answers_agree(judge_, twin, twin_answer, answer);
}

bool Runner::inspect_new_head(Replica branch, bool is_merge) {
  if (!is_short_) return judge_.glance_at(head(branch), is_merge);
  const Inspection what = inspection_of(branch, per_version_);  // a version that is skipped can still be a twin
  return skips_this_version_ ? judge_.glance_at(what.state, true) : judge_.inspect(what);
}

Inspection Runner::inspection_of(Replica branch, std::size_t most) {
  const State state = head(branch);
  answers_.known = false;
  const auto branches = static_cast<Replica>(branches_.graph().branches());
  return {state, branches_.events(branch), probes_.next(most), answers_, most, twin_of(state), branches};
}

/// The first state of this history with the same events, if that is another one.
std::optional<State> Runner::twin_of(const State& state) {
  if (!finds_twins_) return std::nullopt;
  const State& first = first_with_events_.try_emplace(cut(state.site.branch), state).first->second;
  return first.slot == state.slot ? std::nullopt : std::optional(first);
}

}  // namespace mrdt::detail
