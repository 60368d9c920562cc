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
      judge_(target_, options_, executor_, branches_.execution()) {
  if (options.linearizable) linearizer_.emplace(target);
}

void Runner::preview(std::span<const History> histories) {
  previewed_ = histories.size();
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
  Counterexample failure = write_out(target_.may_change_steps() ? History(taken_steps_) : history, finding);
  std::tie(met_, refusals_) = counts;
  return failure;
}

Counterexample Runner::write_out(const History& history, const Finding& finding) {
  Counterexample written = written_out(history, finding, options_.fast_forward, true);
  if (!written.is_renumbered) return written;
  const bool fails_alike =
      !previewed_and_holds(written.history) && judge_.finding().symptom.message == finding.symptom.message;
  return fails_alike ? written : written_out(history, finding, options_.fast_forward, false);
}

bool Runner::previewed_and_holds(const History& history, const std::function<bool()>& must_stop) {
  if (previewed_ == 0) preview({&history, 1});
  const bool has_held = holds(history, must_stop);
  previewed_ = has_held ? previewed_ - 1 : 0;
  if (linearizer_ && linearizer_->gave_up()) met_.give_up();
  return has_held;
}

bool Runner::holds(const History& history, const std::function<bool()>& must_stop) {
  length_ = length_of(history);
  per_version_ = options_.probes_per_version(length_);
  taken_ = line_ = 0;
  first_with_events_.clear();
  first_answer_to_query_.clear();
  met_ = {};
  refusals_ = {};
  used_values_.clear();
  taken_steps_.clear();
  if (target_.may_change_steps()) taken_steps_.reserve(history.size());  // the focus points into it
  merged_with_ = {};
  if (target_.is_monitored()) monitor_ = executor_.is_dry_run() ? nullptr : target_.spec->monitor();
  if (linearizer_) linearizer_->restart();
  probes_.choose_for(history);
  judge_.restart();
  try {
    return take_all(history, must_stop);
  } catch (const Crash& crash) {
    judge_.fail(crash);
    return false;
  } catch (const Branches::MustStartAgain&) {
    return holds(history, must_stop);
  }
}

bool Runner::take_all(const History& history, const std::function<bool()>& must_stop) {
  const bool may_change_steps = target_.may_change_steps();
  const bool follows_plan =
      !options_.is_planned || (!target_.vocabulary().has_fitted_shapes && options_.model == Model::criss_cross);
  branches_.start(is_short() || (may_change_steps && !follows_plan) ? nullptr : &history);
  if (!inspect_new_head(0) || !satisfies_monitor(0)) return false;
  for (const Step& step : history) {
    if (!is_short() && must_stop && must_stop()) return true;
    line_ = step.line;
    if (!(may_change_steps ? take_changeable(step) : take(step))) return false;
    if (refusals_.conflicting_bases > 0) break;
  }
  // If the versions got only some of their probes, the final heads get all.
  if (!judge_.cut_a_probe_short() && is_short() && probes_.all_fit_in(per_version_)) return true;
  for (Replica branch = 0; branch < branches_.graph().branches(); ++branch) {
    if (!inspect(inspection_of(branch, kMaxSteps + 1))) return false;
  }
  return true;
}

/// Keeps the steps that were really taken, since a failure is written out from those.
bool Runner::take_changeable(const Step& planned) {
  Step step = planned;
  if (options_.is_planned && step.has_call()) {
    Offers offers{nullptr, used_values_};
    step.call = judge_.fit(step.call, head(step.branch), offers);
    if (step.call == nullptr) return true;
  }
  const VersionGraph& graph = branches_.graph();
  if (options_.is_planned && options_.model != Model::criss_cross && step.is(Step::Kind::merge) &&
      graph.model(graph.head(step.branch), graph.head(step.source)) > options_.model) {
    return true;
  }
  if (!take(taken_steps_.emplace_back(std::move(step)))) return false;
  taken_steps_.resize(taken_);
  return true;
}

bool Runner::take(const Step& step) {
  switch (step.kind) {
    case Step::Kind::fork:
      if (monitor_) monitor_->fork(step.source);
      if (linearizer_) linearizer_->follow(step, {});
      return take_unchecked(step);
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

bool Runner::merge(const Step& step) {
  const auto [lower, higher] = std::minmax(step.branch, step.source);
  met_.add(Situation::repeated_merge, merged_with_[lower][higher]);
  merged_with_[lower][higher] = true;
  if (!met_.has(Situation::concurrent_updates)) {
    met_.add(Situation::concurrent_updates, rivals_.meet_in(cut(step.branch), cut(step.source)));
  }
  const bool is_skipped = branches_.graph().skips_merge(step.branch, step.source);
  const bool must_conflict = step.conflicts && !options_.is_planned;
  const oracle::Events before = branches_.events(step.branch);
  MergeInputs inputs{0, branches_.head_slot(step.branch), branches_.head_slot(step.source), step.source, false};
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
    if (!judge_.accepts_merge(inputs, before, branches_.events(step.source), conflicted)) return false;
  }
  if (conflicted) return true;
  if (must_conflict && !executor_.is_dry_run()) return judge_.fail_stated_conflict();
  if (monitor_) monitor_->merge(step.branch, step.source);
  if (linearizer_) linearizer_->follow(step, {});
  inputs.brings_nothing = oracle::detail::Execution::identity(before) == cut(step.branch);
  return (is_skipped || inspect_merged(step.branch, inputs)) && satisfies_monitor(step.branch);
}

bool Runner::inspect_merged(Replica branch, const MergeInputs& inputs) {
  met_.add(Situation::same_events, cut(branch) == cut(inputs.source));
  if (!is_short()) return inspect_new_head(branch);
  const Inspection merged = inspection_of(branch, per_version_);
  if (!inspect(merged)) return false;
  // Random histories seldom bring two versions to the same events, but a merge and its swapped form always do.
  met_.add(Situation::same_events, options_.swapped_merges && inputs.ours != inputs.theirs);
  return judge_.inspect_merge(merged, inputs, options_.swapped_merges, answers_);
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
  // Each merge looks through the noted updates, which a very long history could not afford.
  const auto time = static_cast<std::size_t>(branches_.execution().now());
  if (!met_.has(Situation::concurrent_updates) && time <= kLongestShortHistory) {
    rivals_.note(time, step.branch, call.element());
  }
  if (monitor_) monitor_->update(step.branch, call.shape->type, call.typed.get());
  if (linearizer_) linearizer_->follow(step, oracle::detail::Execution::identity(before));
  met_.add(Situation::empty_answer, answers && answer.is_null());
  return (!answers || judge_.accepts(answer, before, step.stated.get())) && inspect_new_head(step.branch) &&
         satisfies_monitor(step.branch);
}

bool Runner::query(const Step& step) {
  const Site site = head(step.branch).site;
  judge_.focus(site, &step.call);
  const Value answer = branches_.take(step);
  ++taken_;
  if (!judge_.accepts(answer, branches_.events(step.branch), step.stated.get())) return false;
  if (determines_answers_) return true;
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
  if (!determines_answers_ || options_.strict) {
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
  answers_.known = false;
  return judge_.inspect(what, answers_) && (!linearizer_ || is_linearizable(what));
}

bool reproduces(const Target& target, const RunOptions& options, const History& history,
                const Counterexample& failure) {
  constexpr int kRuns = 3;
  const int runs = length_of(history) <= kLongestShortHistory ? kRuns : 1;
  for (int run = 0; run < runs; ++run) {
    const auto fails_alike = [&] {
      const std::optional<Counterexample> again = Runner(target, options).run(history);
      return again && again->symptom.property == failure.symptom.property && again->length == failure.length &&
             again->symptom.actual == failure.symptom.actual;
    };
    if (!(run == 0 ? fails_alike() : if_in_time(fails_alike, true))) return false;
  }
  return true;
}

bool fails_on_replay(const Target& target, const RunOptions& options, const Counterexample& failure) {
  const RunOptions replaying = options.only_for(failure.symptom.property).as_in_replay();
  RunOptions afresh = replaying;
  afresh.afresh = true;
  const std::optional<Counterexample> replayed = Runner(target, afresh).run(failure.history);
  return replayed && reproduces(target, replaying, failure.history, *replayed);
}

}  // namespace mrdt::detail
