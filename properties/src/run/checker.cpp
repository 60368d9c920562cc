#include "run/checker.hpp"

#include <algorithm>

namespace mrdt::detail {
namespace {

using oracle::detail::Execution;

static_assert(Observer::kSlotsUsed <= Machine::kSpareSlots);

void tell(oracle::detail::Monitor& monitor, const Step& step) {
  if (step.kind == Step::Kind::fork) monitor.fork(step.source);
  if (step.kind == Step::Kind::merge) monitor.merge(step.branch, step.source);
  if (step.kind == Step::Kind::update) monitor.update(step.branch, step.call->shape->type, step.call->typed.get());
}

}  // namespace

Checker::Checker(const Target& target, const Checks& checks, States& states)
    : target_(target),
      checks_(checks),
      states_(states),
      compares_answers_(!target.determines_answers()),
      machine_(states, checks.fast_forward),
      probes_(target, std::min(checks.probes / 4, kMostProbes)),
      observer_(target, checks, states, machine_.execution()) {
  if (checks.linearizable) linearizer_.emplace(target);
}

Situations Checker::situations() const {
  Situations met = log_.met();
  if (linearizer_ && linearizer_->gave_up()) met.give_up();
  return met;
}

std::optional<Finding> Checker::first_failure(const History& history, const std::function<bool()>& must_stop) {
  length_ = length_of(history);
  per_version_ = checks_.probes_per_version(length_);
  taken_ = line_ = 0;
  first_with_events_.clear();
  asked_.clear();
  log_.restart();
  if (target_.is_monitored()) monitor_ = states_.is_rehearsing ? nullptr : target_.spec->monitor();
  if (linearizer_) linearizer_->restart();
  probes_.choose_for(history);
  try {
    if (holds(history, must_stop)) return std::nullopt;
  } catch (const Crash& crash) {
    observer_.fail(crash);
  }
  Finding finding = observer_.finding();
  finding.line = line_;
  return finding;
}

bool Checker::holds(const History& history, const std::function<bool()>& must_stop) {
  observer_.restart();
  machine_.start(is_short() ? nullptr : &history);
  if (!inspect_new_head(0) || !satisfies_monitor(0)) return false;
  for (const Step& step : history) {
    if (!is_short() && must_stop && must_stop()) return true;
    line_ = step.line;
    if (linearizer_) linearizer_->follow(step, cut(step.kind == Step::Kind::fork ? step.source : step.branch));
    if (monitor_) tell(*monitor_, step);
    if (!take(step)) return false;
    const bool makes_version = step.kind == Step::Kind::update || step.kind == Step::Kind::merge;
    if (makes_version && !satisfies_monitor(step.branch)) return false;
  }
  if (!observer_.cut_a_probe_short() && is_short() && probes_.all_fit_in(per_version_)) return true;
  for (Replica branch = 0; branch < machine_.graph().branches(); ++branch) {
    if (!inspect(inspection_of(branch, kMaxSteps + 1))) return false;
  }
  return true;
}

bool Checker::take(const Step& step) {
  if (step.call != nullptr) return call(step);
  if (step.kind == Step::Kind::merge) {
    log_.add_merge(step, cut(step.branch), cut(step.source));
    if (!machine_.graph().skips_merge(step.branch, step.source)) return merge(step);
  }
  machine_.take(step);
  ++taken_;
  return true;
}

bool Checker::merge(const Step& step) {
  const Slot ours = machine_.head_slot(step.branch);
  const Slot theirs = machine_.head_slot(step.source);
  const Cut before = cut(step.branch);
  observer_.focus({++taken_, step.branch});
  machine_.take(step);
  log_.add(Situation::virtual_base, machine_.graph().is_virtual(machine_.last_base()));
  log_.add(Situation::same_events, cut(step.branch) == cut(step.source));
  if (!is_short()) return true;
  const Inspection merged = inspection_of(step.branch, per_version_);
  if (!inspect(merged)) return false;
  // Random histories seldom bring two versions to the same events. Each merge, swapped, does.
  log_.add(Situation::same_events, checks_.swapped_merges && ours != theirs);
  const MergeInputs inputs{machine_.slot(machine_.last_base()), ours, theirs, step.source, before == cut(step.branch)};
  return observer_.inspect_merge(merged, inputs, checks_.swapped_merges, answers_);
}

bool Checker::call(const Step& step) {
  const Call& call = *step.call;
  const bool is_update = step.kind == Step::Kind::update;
  if (is_update) log_.add_update(step);
  if (is_update && target_.form(*call.shape) == AnswerForm::none) {
    observer_.focus({++taken_, step.branch});
    machine_.take(step);
    return inspect_new_head(step.branch);
  }
  const Site before = head(step.branch).site;
  const oracle::Events events = machine_.events(step.branch);
  observer_.focus(before, &step.call);
  const Value answer = target_.normalised(call, machine_.take(step));
  ++taken_;
  log_.add(Situation::empty_answer, is_update && answer.is_null());
  if (!observer_.judge(answer, events, step.stated.get())) return false;
  if (is_update) return inspect_new_head(step.branch);
  if (!compares_answers_) return true;
  const auto& [twin, twin_answer] =
      asked_.try_emplace({Execution::identity(events), call.shape->index, call.arguments}, before, answer)
          .first->second;
  return observer_.agree(twin, twin_answer, answer);
}

bool Checker::satisfies_monitor(Replica branch) {
  if (!target_.is_monitored()) return true;
  const CallPtr& read = probes_.next(1).front();
  const State state = head(branch);
  observer_.focus(state.site, &read);
  const Value answer = guarded([&] { return states_.query(state.slot, *read); });
  const std::optional<std::string> objection = monitor_ ? monitor_->objection(branch, answer) : std::nullopt;
  return !objection || observer_.fail_for(Property::spec, answer, "but " + *objection);
}

bool Checker::is_linearizable(const Inspection& what) {
  const State& state = what.state;
  observer_.focus(state.site);
  const std::optional<Linearizer::Mismatch> mismatch =
      linearizer_->judge(state.site.branch, states_, state.slot, what.probes);
  if (!mismatch) return true;
  observer_.focus(state.site, &mismatch->call, mismatch->repeats);
  return observer_.fail_for(Property::linearizable, mismatch->actual,
                            "and no order of its events answers as this version does; that of their times gives " +
                                readable(mismatch->in_time_order));
}

bool Checker::inspect_new_head(Replica branch) { return !is_short() || inspect(inspection_of(branch, per_version_)); }

Inspection Checker::inspection_of(Replica branch, std::size_t most) {
  const State state = head(branch);
  const oracle::Events& events = machine_.events(branch);
  return {state,
          events,
          probes_.next(most),
          most,
          twin_of(state, events),
          static_cast<Replica>(machine_.graph().branches())};
}

bool Checker::inspect(const Inspection& what) {
  answers_.known = false;
  return observer_.inspect(what, answers_) && (!linearizer_ || is_linearizable(what));
}

std::optional<State> Checker::twin_of(const State& state, const oracle::Events& events) {
  if (!compares_answers_ && !checks_.strict) return std::nullopt;
  const State& first = first_with_events_.try_emplace(Execution::identity(events), state).first->second;
  return first.slot == state.slot ? std::nullopt : std::optional(first);
}

}  // namespace mrdt::detail
