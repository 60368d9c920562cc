#include "mrdt/detail/run/branches.hpp"

#include <algorithm>
#include <numeric>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

// Among dozens of branches that all cross, bases of bases multiply until they fill any memory.
constexpr std::size_t kMaxVersions = 4'000'000;

void require_room_for(VersionId version) {
  if (version < kMaxVersions) return;
  throw Error("the history's virtual bases take it past the limit of " + counted(kMaxVersions, "version", "versions") +
              "; use fewer branches or fewer crossing merges");
}

}  // namespace

void Branches::find_last_uses(const History& history) {
  std::uint32_t position = 0;
  const auto use = [&](VersionId version) {
    require_room_for(version);
    if (version >= last_use_.size()) last_use_.resize(std::size_t{version} + 1);
    last_use_[version] = position;
  };
  const auto use_all = [&](auto... versions) { (use(versions), ...); };
  for (const Step& step : history) {
    if (!step.makes_branch()) use(graph_.head(step.branch));
    if (step.merges() && !graph_.skips_merge(step.branch, step.source)) {
      use(graph_.head(step.source));
      if (executor_.replicas().has_base) use(graph_.base(graph_.head(step.branch), graph_.head(step.source), use_all));
    }
    advance(graph_, {step.kind, step.branch, step.source});
    use(graph_.head(step.branch));
    ++position;
  }
  position = kForever;
  for (Replica branch = 0; branch < graph_.branches(); ++branch) use(graph_.head(branch));
  // The graph keeps its memory, which is just what the real run needs.
  graph_.clear();
  slots_.reserve(last_use_.size());
  execution_.reserve(history.size());

  to_release_.resize(last_use_.size());
  std::iota(to_release_.begin(), to_release_.end(), 0);
  std::sort(to_release_.begin(), to_release_.end(),
            [&](VersionId left, VersionId right) { return last_use_[left] > last_use_[right]; });
}

void Branches::clear() {
  graph_.clear();
  own_slots_.assign(1, kFirstVersionSlot);
  changes_.clear();
  gaps_.clear();
  execution_.rewind(0);
  events_.assign(1, execution_.initial());
  server_events_ = no_events_;
  synced_.assign(1, kFirstVersionSlot);
  slots_.clear();
  next_slot_ = kFirstVersionSlot;
  last_base_ = position_ = 0;
  last_use_.clear();
  to_release_.clear();
  free_slots_.clear();
}

void Branches::start(const History* long_history) {
  clear();
  if (Trail::current != nullptr && leaves_trail_) Trail::current->size = 0;
  const bool reuses_old_states = forks_ || executor_.replicas().receives || executor_.replicas().has_server;
  if (long_history != nullptr && !keeps_all_states_ && !reuses_old_states) find_last_uses(*long_history);
  executor_.init(allocate(0));
  if (executor_.replicas().has_own_exchanges) executor_.init_server(first_server_slot_ = new_slot());
  server_slot_ = first_server_slot_;
}

void Branches::start_beside(Branches& leader) {
  clear();
  leader_ = &leader;
  leave_no_trail();
  slots_.push_back(kFirstVersionSlot);
  server_slot_ = leader.first_server_slot_;
}

Value Branches::take(const Step& step) {
  if (executor_.replicas().receives) {
    if (const std::optional<std::string> cause = gaps_.obstacle(graph_, step)) throw ImpossibleStep(*cause, step.line);
  }
  if (Trail* trail = Trail::current; trail != nullptr && leaves_trail_) trail->write(trail->size, step);
  Value answer;
  outcome_ = Outcome::taken;
  if (step.origin() >= events_.size()) start_clients(step.branch);
  switch (step.kind) {
    case Step::Kind::fork:
      fork(step);
      break;
    case Step::Kind::upkeep: {
      const Slot from = head_slot(step.branch);
      executor_.upkeep(allocate(graph_.upkeep(step.branch)), from, *step.way, step.branch);
      break;
    }
    case Step::Kind::receive:
      receive(step);
      break;
    case Step::Kind::update:
      answer = update(step);
      break;
    case Step::Kind::merge:
      merge(step);
      break;
    case Step::Kind::exchange:
      exchange(step);
      break;
    case Step::Kind::query:
      answer = executor_.query(head_slot(step.branch), *step.call);
      break;
  }
  if (forks_ && step.moves_head() && outcome_ == Outcome::taken) {
    own_slots_[step.branch] = slot(graph_.head(step.branch));
  }
  release_after_step();
  return answer;
}

void Branches::fork(const Step& step) {
  graph_.fork(step.source);
  events_.push_back(events_[step.source]);
  if (!forks_) return;
  own_slots_.push_back(new_slot());
  const Slot from = std::exchange(own_slots_[step.source], new_slot());
  executor_.fork(own_slots_.back(), own_slots_[step.source], from, step.branch, sync_of(step).clock);
}

void Branches::receive(const Step& step) {
  const auto& [change, events] = changes_[step.time - 1];
  const Slot from = head_slot(step.branch);
  gaps_.follow(graph_, step);
  advance(graph_, step);
  events_[step.branch] = oracle::detail::Execution::merge(events_[step.branch], events);
  executor_.receive(allocate(graph_.head(step.branch)), from, change, step.branch);
}

Value Branches::update(const Step& step) {
  const VersionId before = graph_.head(step.branch);
  const VersionId after = static_cast<VersionId>(graph_.versions());
  const Slot from = head_slot(step.branch);
  allocate(after);
  // If nothing needs the old state later, the update works in place: the two versions trade slots.
  if (!last_use_.empty() && last_use_[before] == position_) std::swap(slots_[before], slots_[after]);

  Context at = next_context(step.branch);
  at.clock = step.clock_at(at.time);
  Value answer = executor_.apply(slot(after), from, *step.call, at);
  if (executor_.declined()) {
    decline(Outcome::declined);
    return {};
  }
  graph_.update(step.branch);
  oracle::Events& events = events_[step.branch];
  events = execution_.perform(events, step.branch, step.call->shape->type, step.call->typed, answer, at.clock);
  if (executor_.replicas().receives) changes_.emplace_back(Change{from, slot(after)}, events);
  return answer;
}

void Branches::merge(const Step& step) {
  struct Conflict {};
  const auto merge_states = [this](VersionId result, Slot base, Slot ours, Slot theirs, const Sync& sync) {
    executor_.merge(allocate(result), base, ours, theirs, sync);
    if (executor_.declined()) throw Conflict{};
  };
  const auto make_virtual_base = [&](VersionId result, VersionId base, VersionId ours, VersionId theirs) {
    merge_states(result, slot(base), slot(ours), slot(theirs),
                 {.via = executor_.replicas().via(nullptr), .clock = sync_of(step).clock});
  };
  const VersionId ours = graph_.head(step.branch);
  const VersionId theirs = graph_.head(step.source);
  if (!graph_.skips_merge(step.branch, step.source)) {
    Outcome on_conflict = Outcome::no_base;
    try {
      last_base_ = executor_.replicas().has_base ? graph_.base(ours, theirs, std::cref(make_virtual_base)) : ours;
      on_conflict = Outcome::declined;
      merge_states(static_cast<VersionId>(graph_.versions()), slot(last_base_), head_slot(step.branch),
                   head_slot(step.source), sync_of(step));
    } catch (const Conflict&) {
      return decline(on_conflict);
    }
  }
  if (gaps_.has_gap(step.branch)) gaps_.follow(graph_, Step::merge(step.branch, step.source));
  graph_.merge(step.branch, step.source);
  events_[step.branch] = oracle::detail::Execution::merge(events_[step.branch], events_[step.source]);
}

void Branches::start_clients(Replica last) {
  graph_.start_branches(std::size_t{last} + 1);
  synced_.resize(graph_.branches(), kFirstVersionSlot);
  while (events_.size() <= last) {
    if (forks_) executor_.create(own_slots_.emplace_back(new_slot()), static_cast<Replica>(events_.size()));
    events_.push_back(no_events_);
  }
}

std::optional<Branches::Link> Branches::exchanged(const Link& link, const Step& step) {
  const Replicas& replicas = executor_.replicas();
  Link after{{new_slot(), link.ends.server}, link.synced};
  if (replicas.has_own_exchanges) {
    after.ends.server = new_slot();
    executor_.exchange(after.ends, link.ends, sync_of(step));
  } else {
    Sync sync = sync_of(step);
    sync.via = {};  // the subject has not declared these names
    executor_.merge(after.ends.client, replicas.has_synced_base ? link.synced : link.ends.client, link.ends.client,
                    link.ends.server, sync);
    if (step.way->sends()) after.ends.server = after.ends.client;
    after.synced = after.ends.server;
  }
  return executor_.declined() ? std::nullopt : std::optional(after);
}

void Branches::exchange(const Step& step) {
  const std::optional<Link> after = exchanged(link_of(step.branch), step);
  outcome_ = after ? Outcome::taken : Outcome::declined;
  if (!after) return;
  require_room_for(graph_.upkeep(step.branch));
  slots_.push_back(after->ends.client);
  server_slot_ = after->ends.server;
  synced_[step.branch] = after->synced;
  const oracle::Events both = oracle::detail::Execution::merge(events_[step.branch], server_events_);
  if (step.way->sends()) server_events_ = both;
  if (step.way->fetches()) events_[step.branch] = both;
}

/// Gives back the slot of the version that was not made.
void Branches::decline(Outcome outcome) {
  outcome_ = outcome;
  free_slots_.push_back(slots_.back());
  slots_.pop_back();
  if (last_use_.empty()) return;
  keeps_all_states_ = true;
  throw MustStartAgain{};
}

Slot Branches::allocate(VersionId version) {
  require_room_for(version);
  if (free_slots_.empty()) return slots_.emplace_back(new_slot());
  slots_.push_back(free_slots_.back());
  free_slots_.pop_back();
  return slots_.back();
}

void Branches::release_after_step() {
  for (; !to_release_.empty() && last_use_[to_release_.back()] == position_; to_release_.pop_back()) {
    free_slots_.push_back(slot(to_release_.back()));
  }
  ++position_;
}

}  // namespace mrdt::detail
