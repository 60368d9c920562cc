#include "mrdt/detail/exhaustive/walk.hpp"

#include <bit>

namespace mrdt::detail {
namespace {

using Kind = Move::Kind;

// Two merges that each take both versions, and the merge of those.
constexpr std::size_t kStepsToVirtualBase = 3;

}  // namespace

Walk::Walk(const Space& space, std::size_t steps)
    : space_(space),
      steps_(steps),
      outline_(space.fast_forward, space.replicas.has_base, space.replicas.has_server ? space.branches : 1),
      pending_(steps + 1) {}

std::optional<OpenStep> Walk::push_next(const std::optional<OpenStep>& previous) {
  OpenStep step = previous.value_or(OpenStep{{Kind::update}});
  for (bool more = !previous || advance(step); more; more = advance(step)) {
    if (push(step)) return step;
  }
  return std::nullopt;
}

/// Goes on to the next step in their order. False after the last.
bool Walk::advance(OpenStep& step) const {
  const Replica branches = outline_.branches();
  switch (step.kind) {
    case Kind::update: {
      step.source = ++step.branch;
      const bool ticks_follow = !step.is_tick && space_.reduce && !space_.ignores.time_gaps;
      const Kind sync = space_.replicas.has_server ? Kind::exchange : Kind::merge;
      if (step.branch == branches) step = {{ticks_follow ? Kind::update : sync}, ticks_follow};
      return true;
    }
    case Kind::merge:
      if (++step.way < space_.replicas.syncs.size()) return true;
      step.way = 0;
      if (++step.source == branches) step = {{step.branch + 1 < branches ? Kind::merge : Kind::fork, step.branch + 1}};
      return step.branch < space_.branches || advance_past_forks(step);
    case Kind::fork:
      return ++step.source < branches || advance_past_forks(step);
    case Kind::exchange:
    case Kind::upkeep:
      if (++step.way < (step.exchanges() ? space_.replicas.syncs : space_.replicas.upkeep).size()) return true;
      step.way = 0;
      return (step.source = ++step.branch) < branches || advance_past_forks(step);
    case Kind::receive:
      if (++step.time <= outline_.last().time) return true;
      step.time = 1;
      return (step.source = ++step.branch) < branches;
    case Kind::query:
      break;
  }
  return false;
}

/// Goes on to the first step of the next kind that the subject declares.
bool Walk::advance_past_forks(OpenStep& step) const {
  const bool upkeep_follows = !step.only_maintains() && !space_.replicas.upkeep.empty();
  step = upkeep_follows ? OpenStep{{Kind::upkeep}} : OpenStep{{Kind::receive, 0, 0, false, 1}};
  return upkeep_follows || (space_.replicas.receives && outline_.last().time > 0);
}

bool Walk::is_possible(const OpenStep& step) const {
  if (step.has_source() ? step.branch == step.source : !space_.has_updates && step.has_call()) return false;
  // Clients are numbered in the order of their first steps.
  if (space_.replicas.has_server) return step.branch == 0 || outline_.head(step.branch - 1) != 0;
  if (!space_.replicas.receives) return true;
  if (step.delivers()) return !outline_.at(outline_.theirs(step)).move.is_tick;
  if (step.merges() && space_.replicas.has_base && outline_.has_gap(step.branch)) return false;
  return step.only_maintains() || !outline_.has_gap(step.source);
}

/// Two updates never commute, since their order sets their times. Nor do two forks, whose order sets replica numbers.
bool Walk::commutes_with(std::size_t earlier, const OpenStep& step) const {
  const Move& other = outline_.at(earlier).move;
  if (other.kind == step.kind && (step.makes_event() || step.makes_branch())) return false;
  if (outline_.theirs(step) == earlier) return false;
  const bool changes_shared_source =
      space_.replicas.forks && (other.makes_branch() || step.makes_branch()) && other.source == step.source;
  return other.branch != step.branch && other.branch != step.source && other.source != step.branch &&
         !changes_shared_source;
}

bool Walk::push(const OpenStep& step) {
  if (!is_possible(step)) return false;
  const bool makes_states = outline_.makes_version(step) || (space_.replicas.forks && step.makes_branch());
  if (steps_after_next() == 0 && !makes_states) return false;
  Pending& pending = pending_[outline_.size() + 1] = pending_[outline_.size()];
  if ((space_.reduce && !survives_reduction(step, pending)) || !outline_.is_in(space_.model, step)) return false;
  outline_.push(step);
  if (pending.unsorted_steps != 0) excuse_steps_that_meet_in_virtual_bases(pending);
  if (pending.unsorted_steps == 0 || !is_complete()) return true;
  outline_.pop();
  return false;
}

OpenStep Walk::pop() {
  const OpenStep step = outline_.last().move;
  outline_.pop();
  return step;
}

bool Walk::survives_reduction(const OpenStep& step, Pending& pending) const {
  // With `forks`, a fork changes its source, so even the ticking branch may be the right source for an idle one.
  const bool is_noticed_fork = space_.replicas.forks && step.makes_branch();
  return (is_noticed_fork || one_ticking_branch(step, pending)) && no_final_tick(step, pending) &&
         (space_.replicas.forks || no_idle_branch(step, pending)) && ancestors_only(step, pending) &&
         no_empty_merge(step) &&
         (space_.replicas.has_identity || (lowest_source(step) && lowest_branch(step) && latest_fork(step))) &&
         sorted_steps(step, pending);
}

bool Walk::ancestors_only(const OpenStep& step, Pending& pending) const {
  Bits& childless = pending.childless_versions;
  if (outline_.makes_version(step)) {
    childless &= ~(bit(outline_.head(step.branch)) | bit(outline_.theirs(step)));
    childless |= bit(outline_.size() + 1);
  }
  if (steps_after_next() > 0) {
    // Each later step can join two childless versions into one, except the update that a tick is waiting for.
    const auto count = static_cast<std::size_t>(std::popcount(childless)) + (pending.tick_awaits_update ? 1 : 0);
    return count <= steps_after_next() + (space_.compares_versions ? 2 : 1);
  }
  const Bits others = childless & ~bit(step.makes_branch() ? outline_.head(step.source) : steps_);
  if (others == 0) return true;
  if (!space_.compares_versions || !(step.merges() || step.delivers()) || !std::has_single_bit(others)) {
    return false;
  }
  return outline_.at(static_cast<std::size_t>(std::countr_zero(others))).events ==
         (outline_.at(outline_.head(step.branch)).events | outline_.at(outline_.theirs(step)).events);
}

bool Walk::one_ticking_branch(const OpenStep& step, Pending& pending) {
  std::optional<Replica>& ticking = pending.ticking_branch;
  if (!step.is_tick) return ticking != step.branch && ticking != step.source;
  if (!ticking) ticking = step.branch;
  return ticking == step.branch;
}

bool Walk::no_final_tick(const OpenStep& step, Pending& pending) const {
  if (step.makes_event()) pending.tick_awaits_update = step.is_tick && !space_.probes_with_updates;
  return steps_after_next() > 0 || !pending.tick_awaits_update;
}

bool Walk::no_idle_branch(const OpenStep& step, Pending& pending) const {
  pending.untouched_branches &= ~(bit(step.branch) | bit(step.source));
  if (step.makes_branch()) pending.untouched_branches |= bit(step.branch);
  const Bits must_be_used = space_.ignores.replicas ? ~Bits{0} : bit(outline_.branches() - 1);
  return steps_after_next() > 0 || (pending.untouched_branches & must_be_used) == 0;
}

bool Walk::lowest_source(const OpenStep& step) const {
  if (step.merges() && space_.merge_reads_source) return true;
  for (Replica lower = 0; step.has_source() && lower < step.source; ++lower) {
    if (lower != step.branch && outline_.head(lower) == outline_.head(step.source)) return false;
  }
  return true;
}

bool Walk::lowest_branch(const OpenStep& step) const {
  for (Replica lower = 0; space_.ignores.replicas && step.moves_head() && lower < step.branch; ++lower) {
    if (outline_.head(lower) == outline_.head(step.branch)) return false;
  }
  return true;
}

bool Walk::no_empty_merge(const OpenStep& step) const {
  return !space_.fast_forward || !step.merges() ||
         !outline_.is_ancestor(outline_.head(step.source), outline_.head(step.branch));
}

bool Walk::latest_fork(const OpenStep& step) const {
  const OpenStep& fork = outline_.last().move;
  if (!fork.makes_branch() || step.makes_branch() || steps_after_next() == 0) return true;
  if (step.branch == fork.branch || step.source == fork.branch) return true;
  for (Replica keeper = 0; keeper < fork.branch; ++keeper) {
    if (keeper != step.branch && outline_.head(keeper) == outline_.head(fork.branch)) return false;
  }
  return true;
}

/// An unsorted step is let through while a virtual base could still excuse it. `push` drops the outline if none does.
bool Walk::sorted_steps(const OpenStep& step, Pending& pending) const {
  if (steps_after_next() == 0) return true;  // the version to check must come last
  pending.passed_versions = 0;
  for (std::size_t earlier = outline_.size(); earlier > 0 && commutes_with(earlier, step); --earlier) {
    if (outline_.at(earlier).makes_version) pending.passed_versions |= bit(earlier);
    if (step.comes_before(outline_.at(earlier).move)) {
      pending.unsorted_steps |= bit(outline_.size() + 1);
      return pending.passed_versions != 0 && outline_.makes_version(step) && space_.model == Model::criss_cross &&
             space_.replicas.has_base && steps_after_next() >= kStepsToVirtualBase;
    }
  }
  return true;
}

void Walk::excuse_steps_that_meet_in_virtual_bases(Pending& pending) const {
  for (const VirtualMerge& merge : outline_.new_virtual_merges()) {
    const Bits merged = outline_.parts_of(merge.result);
    for (Bits left = pending.unsorted_steps & merged; left != 0; left &= left - 1) {
      const auto position = static_cast<std::size_t>(std::countr_zero(left));
      if ((pending_[position].passed_versions & merged) != 0) pending.unsorted_steps &= ~bit(position);
    }
  }
}

}  // namespace mrdt::detail
