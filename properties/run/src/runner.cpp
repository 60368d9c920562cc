#include "mrdt/detail/run/runner.hpp"

#include <algorithm>

namespace mrdt::detail {

Runner::Runner(const Target& target, const RunOptions& options)
    : target_(target),
      options_(options),
      determines_answers_(target.determines_answers()),
      executor_(target, options.afresh),
      branches_(executor_, options.fast_forward),
      probes_(target, std::min(options.probes / 4, kMostProbes), true),
      judge_(target_, options_, executor_, branches_.execution()),
      follower_(target.replicas(), options.model),
      without_upkeep_(executor_, options.fast_forward) {
  if (options.linearizable) linearizer_.emplace(target);
  if (options.probes_briefly) probes_.keep_bare_queries();
}

void Runner::preview(std::span<const History> histories) {
  previewed_ = histories.size();
  // The judge must first see two answers differ, which takes several versions of one history.
  skips_earlier_versions_ = options_.judges_last_step_only && judge_.answers_differed() == true;
  const auto run_all = [&] {
    for (const History& history : histories) holds(history, nullptr);
  };
  // The answers decide which orders the linearizer tries.
  executor_.preview(std::cref(run_all), options_.linearizable);
}

std::optional<Counterexample> Runner::run(const History& history, const std::function<bool()>& must_stop) {
  if (previewed_and_holds(history, must_stop)) return std::nullopt;
  Finding finding = judge_.finding();
  finding.line = line_;
  const auto counts = std::pair(met_, refusals_);
  History taken = target_.may_change_steps() ? taken_steps_ : history;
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
  const Replicas& replicas = target_.replicas();
  Counterexample written = written_out(history, finding, replicas, options_.fast_forward, true);
  if (!written.adds_noticeable_fork) return written;
  // A copy of a replica with an identity may act otherwise, so the written steps must show the failure by themselves.
  const RunOptions options = options_;
  options_.swapped_merges &= !replicas.has_identity;
  options_.judges_last_step_only = false;
  const bool fails = !previewed_and_holds(written.history);
  options_ = options;
  const Symptom& symptom = judge_.finding().symptom;
  if (fails && replicas.has_identity && symptom.property == finding.symptom.property) {
    return written_out(target_.may_change_steps() ? taken_steps_ : written.history, judge_.finding(), replicas,
                       options_.fast_forward, false);
  }
  return fails && symptom.message == finding.symptom.message
             ? written
             : written_out(history, finding, replicas, options_.fast_forward, false);
}

bool Runner::previewed_and_holds(const History& history, const std::function<bool()>& must_stop) {
  if (previewed_ == 0) preview({&history, 1});
  const bool has_held = holds(history, must_stop);
  previewed_ = has_held ? previewed_ - 1 : 0;
  if ((linearizer_ && linearizer_->gave_up()) || (monitor_ && monitor_->gave_up())) met_.give_up();
  return has_held;
}

bool Runner::holds(const History& history, const std::function<bool()>& must_stop) {
  length_ = length_of(history);
  is_short_ = is_short_history(history);
  per_version_ = options_.probes_per_version(length_);
  taken_ = line_ = 0;
  first_with_events_.clear();
  first_answer_to_query_.clear();
  met_ = {};
  refusals_ = {};
  follower_.restart();
  settling_merges_.clear();
  first_sync_.reset();
  skips_this_version_ = skips_earlier_versions_;
  taken_steps_.clear();
  if (target_.may_change_steps()) taken_steps_.reserve(history.size());  // the focus points into it
  merged_with_ = {};
  monitor_.reset();
  if (target_.is_monitored() && !executor_.is_dry_run()) {
    monitor_.emplace(target_.spec->monitor(), target_.replicas().receives);
  }
  if (linearizer_) linearizer_->restart();
  probes_.choose_for(history);
  judge_.restart();
  try {
    return take_all(history, must_stop);
  } catch (const Crash& crash) {
    judge_.fail(crash);
    return false;
  } catch (const ImpossibleStep&) {
    if (executor_.is_dry_run()) return true;  // a dry run knows of no refusals
    throw;
  } catch (const Branches::MustStartAgain&) {
    return holds(history, must_stop);
  }
}

bool Runner::take_all(const History& history, const std::function<bool()>& must_stop) {
  const bool may_change_steps = target_.may_change_steps();
  const bool follows_plan =
      !options_.is_planned || (!target_.vocabulary().has_fitted_shapes && options_.model == Model::criss_cross);
  branches_.start(is_short() || (may_change_steps && !follows_plan) ? nullptr : &history);

  compares_without_upkeep_ =
      !target_.replicas().upkeep.empty() && !determines_answers_ && is_short() &&
      std::any_of(history.begin(), history.end(), [](const Step& step) { return step.is(Step::Kind::upkeep); });
  if (compares_without_upkeep_) {
    without_upkeep_.start_beside(branches_);
    cuts_without_concurrency_ = {Cut{}};
  }
  if (!inspect_new_head(0) || !satisfies_monitor(0)) return false;
  for (const Step& step : history) {
    if (!is_short() && must_stop && must_stop()) return true;
    line_ = step.line;
    if (&step == &history.back()) skips_this_version_ = false;
    if (!(may_change_steps ? take_changeable(step) : take_and_compare_without_upkeep(step))) return false;
    if (refusals_.conflicting_bases > 0 || follower_.has_ended()) break;
  }
  return inspect_final_heads();
}

/// If the versions got only some of their probes, the final heads get all.
bool Runner::inspect_final_heads() {
  if (!judge_.cut_a_probe_short() && is_short() && probes_.all_fit_in(per_version_)) return true;
  for (Replica branch = 0; branch < branches_.graph().branches(); ++branch) {
    if (branches_.gaps().has_gap(branch)) continue;
    if (!inspect(inspection_of(branch, kMaxSteps + 1)) || (!is_short() && !satisfies_monitor(branch))) return false;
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
    case Step::Kind::query:
      break;
  }
  return query(step);
}

bool Runner::take_unchecked(const Step& step) {
  judge_.focus({++taken_, step.branch});
  branches_.take(step);
  return true;
}

void Runner::note_merge(const Step& step) {
  const auto [lower, higher] = std::minmax(step.branch, step.source);
  if (higher < kMaxBranches) {  // only a trace has more, and its situations are not reported
    met_.add(Situation::repeated_merge, merged_with_[lower][higher]);
    merged_with_[lower][higher] = true;
  }
  if (!met_.has(Situation::concurrent_updates)) {
    met_.add(Situation::concurrent_updates, rivals_.meet_in(cut(step.branch), cut(step.source)));
  }
  if (const std::vector<Way>& syncs = target_.replicas().syncs; !syncs.empty()) {
    const Way& way = step.way != nullptr ? *step.way : syncs.front();
    met_.add(way);
    met_.add(Situation::mixed_syncs, first_sync_.value_or(way.number) != way.number);
    first_sync_ = first_sync_.value_or(way.number);
  }
}

bool Runner::merge(const Step& step) {
  note_merge(step);
  const bool had_gap = branches_.gaps().has_gap(step.branch);
  const bool is_skipped = branches_.graph().skips_merge(step.branch, step.source);
  const bool must_conflict = step.conflicts && !options_.is_planned;
  const oracle::Events before = branches_.events(step.branch);
  MergeInputs inputs{0, branches_.head_slot(step.branch), branches_.head_slot(step.source),
                     executor_.sync_of(step, step.way), false};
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
    if (target_.subject->may_decline && are_concurrent(before, branches_.events(step.source))) {
      refusals_.add({.merges = 1, .conflicts = conflicted ? 1U : 0U});
    }
    if (!had_gap && !judge_.accepts_merge(inputs, before, branches_.events(step.source), conflicted)) return false;
  }
  if (conflicted) return true;
  if (must_conflict && !executor_.is_dry_run()) return judge_.fail_stated_conflict();
  if (monitor_) monitor_->follow(step);
  if (linearizer_) linearizer_->follow(step, {});
  if (branches_.gaps().has_gap(step.branch)) return true;
  inputs.brings_nothing = !had_gap && oracle::detail::Execution::identity(before) == cut(step.branch);
  return (is_skipped || inspect_merged(step, inputs, had_gap)) && satisfies_monitor(step.branch);
}

bool Runner::inspect_merged(const Step& step, const MergeInputs& inputs, bool had_gap) {
  const Replica branch = step.branch;
  met_.add(Situation::filled_gap, had_gap);
  met_.add(Situation::same_events, cut(branch) == cut(step.source));
  if (!is_short() || skips_this_version_) return inspect_new_head(branch);
  const Inspection merged = inspection_of(branch, per_version_);
  if (!inspect(merged)) return false;
  const bool swaps = options_.swapped_merges && !had_gap;
  // Random histories seldom bring two versions to the same events, but a merge and its swapped form always do.
  met_.add(Situation::same_events, swaps && inputs.ours != inputs.theirs);
  return judge_.inspect_merge(merged, inputs, swaps, answers_) && settles_with_others(branch, step);
}

bool Runner::update(const Step& step) {
  const Call& call = *step.call;
  const bool answers = target_.form(*call.shape) != AnswerForm::none;
  const oracle::Events before = branches_.events(step.branch);
  // An update that answers is written out as the call that observes the fault.
  judge_.focus({taken_ + (answers ? 0 : 1), step.branch}, answers ? &step.call : nullptr);
  const Value answer = branches_.take(step);
  const bool is_refused = branches_.outcome() == Branches::Outcome::declined;
  if (target_.subject->may_decline) refusals_.add({.updates = 1, .refused_updates = is_refused ? 1U : 0U});
  if (is_refused) return step.stated == nullptr || step.stated->is_null() || judge_.fail_stated_refusal(*step.stated);
  ++taken_;
  judge_.ran.add(*call.shape);
  // Each merge looks through the noted updates, which a very long history could not afford.
  const auto time = static_cast<std::size_t>(branches_.execution().now());
  if (!met_.has(Situation::concurrent_updates) && time <= kLongestShortHistory) {
    rivals_.note(time, step.branch, call.element());
  }
  if (monitor_) monitor_->follow(step);
  if (linearizer_) linearizer_->follow(step, oracle::detail::Execution::identity(before));
  met_.add(Situation::empty_answer, answers && answer.is_null());
  return (!answers || judge_.accepts(answer, before, step.stated.get())) && inspect_new_head(step.branch) &&
         (!is_short() || satisfies_monitor(step.branch));
}

bool Runner::query(const Step& step) {
  // A monitor can tell what an edit leaves, so a long history is read only after its merges and where it asks.
  if (!is_short() && !branches_.gaps().has_gap(step.branch) && !satisfies_monitor(step.branch)) return false;
  const Site site = head(step.branch).site;
  judge_.focus(site, &step.call);
  const Value answer = branches_.take(step);
  ++taken_;
  if (!judge_.accepts(answer, branches_.events(step.branch), step.stated.get())) return false;
  if (determines_answers_ || target_.replicas().settles) return true;
  const auto& [twin, twin_answer] =
      first_answer_to_query_
          .try_emplace({cut(step.branch), step.call->shape->index, step.call->arguments}, site, answer)
          .first->second;
  return judge_.agree(twin, twin_answer, answer);
}

bool Runner::satisfies_monitor(Replica branch) {
  if (!target_.is_monitored()) return true;
  const CallPtr& read = probes_.next(1).front();
  const State state = head(branch);
  judge_.focus(state.site, &read);
  const Value answer = executor_.query(state.slot, *read);
  const std::optional<std::string> objection = monitor_ ? monitor_->objection(branch, answer) : std::nullopt;
  return !objection || judge_.fail_for(Property::spec, answer, "but " + *objection);
}

bool Runner::is_linearizable(const Inspection& what) {
  const State& state = what.state;
  judge_.focus(state.site);
  const std::optional<Linearizer::Mismatch> mismatch =
      linearizer_->find_order(state.site.branch, executor_, state.slot, what.probes);
  if (!mismatch) return true;
  judge_.focus(state.site, &mismatch->call, mismatch->repeats);
  return judge_.fail_for(Property::linearizable, mismatch->actual,
                         "and no order of its events answers as this version does; that of their times gives " +
                             readable(mismatch->in_time_order));
}

Inspection Runner::inspection_of(Replica branch, std::size_t most) {
  const State state = head(branch);
  std::optional<State> twin;
  if ((!determines_answers_ || options_.strict) && !target_.replicas().settles) {
    const State& first = first_with_events_.try_emplace(cut(branch), state).first->second;
    if (first.slot != state.slot) twin = first;
  }
  return {state,
          branches_.events(branch),
          probes_.next(most),
          most,
          twin,
          static_cast<Replica>(branches_.graph().branches())};
}

bool Runner::inspect(const Inspection& what) {
  if (skips_this_version_) return true;
  answers_.known = false;
  return judge_.inspect(what, answers_) && (!linearizer_ || is_linearizable(what));
}

}  // namespace mrdt::detail
