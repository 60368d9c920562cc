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
  slots_.clear();
  next_slot_ = kFirstVersionSlot;
  last_base_ = position_ = 0;
  last_use_.clear();
  to_release_.clear();
  free_slots_.clear();
}

void Branches::start(const History* long_history) {
  clear();
  if (Trail::current != nullptr) Trail::current->size = 0;
  const bool reuses_old_states = forks_ || executor_.replicas().receives;
  if (long_history != nullptr && !keeps_all_states_ && !reuses_old_states) find_last_uses(*long_history);
  executor_.init(allocate(0));
}

void Branches::start_beside(Branches& leader) {
  clear();
  leader_ = &leader;
  slots_.push_back(kFirstVersionSlot);
}

Value Branches::take(const Step& step) {
  if (executor_.replicas().receives) {
    if (const std::optional<std::string> cause = gaps_.obstacle(graph_, step)) throw ImpossibleStep(*cause, step.line);
  }
  if (Trail* trail = Trail::current; trail != nullptr && leader_ == nullptr) trail->write(trail->size, step);
  Value answer;
  outcome_ = Outcome::taken;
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
  executor_.fork(own_slots_.back(), own_slots_[step.source], from, step.branch);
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

  Value answer = executor_.apply(slot(after), from, *step.call, next_context(step.branch));
  if (executor_.declined()) {
    decline(Outcome::declined);
    return {};
  }
  graph_.update(step.branch);
  oracle::Events& events = events_[step.branch];
  events = execution_.perform(events, step.branch, step.call->shape->type, step.call->typed, answer);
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
    merge_states(result, slot(base), slot(ours), slot(theirs), executor_.sync_of_virtual_base());
  };
  const VersionId ours = graph_.head(step.branch);
  const VersionId theirs = graph_.head(step.source);
  if (!graph_.skips_merge(step.branch, step.source)) {
    Outcome on_conflict = Outcome::no_base;
    try {
      last_base_ = executor_.replicas().has_base ? graph_.base(ours, theirs, std::cref(make_virtual_base)) : ours;
      on_conflict = Outcome::declined;
      merge_states(static_cast<VersionId>(graph_.versions()), slot(last_base_), head_slot(step.branch),
                   head_slot(step.source), executor_.sync_of(step, step.way));
    } catch (const Conflict&) {
      return decline(on_conflict);
    }
  }
  if (gaps_.has_gap(step.branch)) gaps_.follow(graph_, Step::merge(step.branch, step.source));
  graph_.merge(step.branch, step.source);
  events_[step.branch] = oracle::detail::Execution::merge(events_[step.branch], events_[step.source]);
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
