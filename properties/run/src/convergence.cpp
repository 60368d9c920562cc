// How the judge compares two states that have the same events.

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {

/// Each state is asked as its own replica. An update's answer may depend on the replica, as an undo's does, so a
/// difference between two branches counts only if a new replica would meet one too.
bool Judge::converges(const Inspection& what, const State& twin) {
  const State& state = what.state;
  const std::size_t depth = what.depth();
  const auto own = disagreement({twin, twin.site.branch}, {state, state.site.branch}, depth);
  if (!own) return true;
  const auto fail_with = [&](const Disagreement& found, const Site& site, bool calls_exclude_each_other) {
    focus(site, call_, found.repeats);
    agree(twin.site, found.twin_answer, found.answer);
    finding_.calls_exclude_each_other = calls_exclude_each_other;
    return false;
  };
  if (!call().shape->is_update) return fail_with(*own, state.site, false);
  if (twin.site.branch == state.site.branch) return fail_with(*own, state.site, true);
  // The two existing replicas are tried first, because a type may have no room for a new one. But with `forks`, each
  // state belongs to one replica, and only a real fork can be asked as another.
  const bool forks = target_.replicas().forks;
  if (what.branches >= kMaxBranches || (!forks && agree_as_one_of_their_replicas(twin, state, depth))) return true;

  Asked forked_twin{twin, what.branches};
  Asked forked{state, what.branches};
  forked_twin.state.site.as_new_replica = forked.state.site.as_new_replica = true;
  const auto anew =
      forks ? disagreement_of_forks(forked_twin, forked, depth) : disagreement(forked_twin, forked, depth);
  if (!anew && forks) answer_by_replica.add(*call().shape);
  if (!anew) return true;
  if (anew != own) return fail_with(*anew, forked.state.site, true);
  return fail_with(*own, state.site, !answers_the_same_later(state, *own));
}

bool Judge::agrees_with(const Inspection& what, const State& twin) {
  answers_ = nullptr;
  return std::all_of(what.probes.begin(), what.probes.end(), [&](const CallPtr& probe) {
    focus(what.state.site, &probe);
    return probe->shape->is_fitted || converges(what, twin);
  });
}

bool Judge::agrees_without_upkeep(const Inspection& what, Slot without) {
  const Site& site = what.state.site;
  answers_ = nullptr;
  for (const CallPtr& probe : what.probes) {
    if (probe->shape->is_fitted) continue;
    focus(site, &probe);
    const auto found = disagreement({{without, site}, site.branch}, {what.state, site.branch}, what.depth());
    if (!found) continue;
    return fail({.property = Property::convergence,
                 .expected = found->twin_answer,
                 .actual = found->answer,
                 .message = in_quotes(call_text(call())) + " gave " + printable(readable(found->answer), 200) +
                            ", but it gives " + printable(readable(found->twin_answer), 200) +
                            " in the same history without its upkeep",
                 .rests_on_upkeep = true});
  }
  return true;
}

std::optional<Judge::Disagreement> Judge::disagreement(const Asked& twin, const Asked& asked, std::size_t depth) {
  // Both get the same times, or an update that answers with its time would never agree.
  const Time time = execution_.now() + 1;
  Drain of_twin(executor_, call(), twin.state.slot, {time, twin.replica}, depth, kSecondCopySlot);
  Drain drain(executor_, call(), asked.state.slot, {time, asked.replica}, depth);
  for (repeats_ = 0; drain.has_next(); ++repeats_) {
    site_ = twin.state.site;
    Value twin_answer = of_twin.next();
    site_ = asked.state.site;
    Value answer = drain.next();
    if (answer != twin_answer) return Disagreement{repeats_, std::move(twin_answer), std::move(answer)};
  }
  return std::nullopt;
}

std::optional<Judge::Disagreement> Judge::disagreement_of_forks(const Asked& twin, const Asked& asked,
                                                                std::size_t depth) {
  const auto answers_of_fork = [&](const Asked& source) {
    site_ = source.state.site;
    executor_.fork(kCopySlot, kSecondCopySlot, source.state.slot, source.replica);
    return Drain(executor_, call(), kCopySlot, {execution_.now() + 1, source.replica}, depth).rest();
  };
  repeats_ = 0;
  try {
    const std::vector<Value> of_twin = answers_of_fork(twin);
    const std::vector<Value> own = answers_of_fork(asked);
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

bool Judge::agree_as_one_of_their_replicas(const State& twin, const State& state, std::size_t depth) {
  const auto agree_as = [&](Replica replica) {
    try {
      return !disagreement({twin, replica}, {state, replica}, depth);
    } catch (const Crash& crash) {
      // No history asks a state as another branch's replica, so an exception is no fault. A death must be reported.
      if (!crash.ended_process) return false;
      site_.as_new_replica = true;
      throw;
    }
  };
  return agree_as(state.site.branch) || agree_as(twin.site.branch);
}

/// A history that shows the calls on both states makes those on this state second, and so at later times.
bool Judge::answers_the_same_later(const State& state, const Disagreement& found) {
  const Context first{execution_.now() + static_cast<Time>(found.repeats) + 2, state.site.branch};
  Drain drain(executor_, call(), state.slot, first, found.repeats + 1);
  site_ = state.site;
  for (repeats_ = 0; repeats_ < found.repeats; ++repeats_) drain.next();
  return drain.next() == found.answer;
}

}  // namespace mrdt::detail
