// How the runner takes and checks a client's exchange with the server.
#include <algorithm>

#include "mrdt/detail/run/runner.hpp"

namespace mrdt::detail {

using oracle::detail::Execution;

/// A server may turn down one exchange for reasons of its own, as when the client has not heard of its last upload. But
/// with nothing to reconcile, the client must get on, at once or after one other exchange. A skewed clock excuses it.
bool Runner::is_stuck(Replica client) {
  if (met_.has(Situation::skewed_clock)) return false;
  const oracle::Events& of_server = branches_.server_events();
  const oracle::Events both = Execution::merge(branches_.events(client), of_server);
  const bool has_news = Execution::identity(both) != Execution::identity(of_server);
  const std::vector<Way>& ways = target_.replicas().syncs;
  const auto gets_on_from = [&](const Branches::Link& link) {
    return std::any_of(ways.begin(), ways.end(), [&](const Way& way) {
      return (has_news ? way.sends() : way.fetches()) && branches_.exchanged(link, Step::exchange(client, way));
    });
  };
  const Branches::Link now = branches_.link_of(client);
  return !gets_on_from(now) && std::none_of(ways.begin(), ways.end(), [&](const Way& way) {
    const std::optional<Branches::Link> later = branches_.exchanged(now, Step::exchange(client, way));
    return later && gets_on_from(*later);
  });
}

bool Runner::sync_with_server(State& client, Branches::Link& link, Branches::Link& of_other) {
  for (const Step& step : full_sync_of(client.site.branch, target_.replicas())) {
    const std::optional<Branches::Link> after = branches_.exchanged(link, settling_merges_.emplace_back(step));
    if (!after) return false;
    link = *after;
  }
  client.slot = link.ends.client;
  of_other.ends.server = link.ends.server;
  return true;
}

bool Runner::exchange(const Step& step) {
  const bool must_conflict = step.conflicts && !options_.is_planned;
  const oracle::Events ours = branches_.events(step.branch);
  const oracle::Events theirs = branches_.server_events();
  const Cut& cut_before = Execution::identity(ours);
  const Branches::Link link = branches_.link_of(step.branch);
  const MergeInputs inputs{link.synced, link.ends.client, link.ends.server, branches_.sync_of(step)};
  take_unchecked(step);
  const bool conflicted = branches_.outcome() == Branches::Outcome::declined;
  taken_steps_.back().conflicts = conflicted;
  // An exchange that always conflicts has shown nothing, so it does not count as used.
  if (!conflicted) note_sync(step, step.branch, cut_before, Execution::identity(theirs));
  const MergeOutcome outcome{inputs, ours, theirs, conflicted};
  if (!judge_outcome(outcome, false)) return false;
  if (conflicted) {
    return outcome.is_concurrent() || !is_stuck(step.branch) ||
           judge_.fail_merge(Property::convergence, false,
                             "the exchange conflicts, although one side has all the events of the other, and no other "
                             "exchange gets the client past that");
  }
  if (must_conflict) return fail_stated_conflict(step);
  judge_.follow(step);
  for (Replica other = 0; other < branches_.graph().branches(); ++other) {
    met_.add(Situation::same_events, other != step.branch && cut(other) == cut(step.branch) && cut(other) != Cut{});
  }
  if (!is_short_ || skips_this_version_) return inspect_new_head(step.branch, true);
  Inspection what = inspection_of(step.branch, per_version_);
  if (cut_before == cut(step.branch) && cut_before != Cut{}) what.before_merge = inputs.ours;
  return judge_.inspect(what) && settles_with_others(step.branch, step);
}

}  // namespace mrdt::detail
