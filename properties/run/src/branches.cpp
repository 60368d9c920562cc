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
    if (!step.is(Step::Kind::fork)) use(graph_.head(step.branch));
    if (step.is(Step::Kind::merge) && !graph_.skips_merge(step.branch, step.source)) {
      use_all(graph_.head(step.source), graph_.base(graph_.head(step.branch), graph_.head(step.source), use_all));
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

void Branches::start(const History* long_history) {
  graph_.clear();
  if (Trail::current != nullptr) Trail::current->size = 0;
  execution_.rewind(0);
  events_.assign(1, execution_.initial());
  slots_.clear();
  next_slot_ = kFirstVersionSlot;
  last_base_ = position_ = 0;
  last_use_.clear();
  to_release_.clear();
  free_slots_.clear();
  if (long_history != nullptr && !keeps_all_states_) find_last_uses(*long_history);
  executor_.init(allocate(0));
}

Value Branches::take(const Step& step) {
  if (Trail* trail = Trail::current) trail->write(trail->size, step, step.call.get());
  Value answer;
  outcome_ = Outcome::taken;
  switch (step.kind) {
    case Step::Kind::fork:
      graph_.fork(step.source);
      events_.push_back(events_[step.source]);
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
  release_after_step();
  return answer;
}

Value Branches::update(const Step& step) {
  const VersionId before = graph_.head(step.branch);
  const VersionId after = static_cast<VersionId>(graph_.versions());
  const Slot from = slot(before);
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
  return answer;
}

void Branches::merge(const Step& step) {
  struct Conflict {};
  const auto merge_states = [this](VersionId result, VersionId base, VersionId ours, VersionId theirs) {
    const Slot to = allocate(result);
    executor_.merge(to, slot(base), slot(ours), slot(theirs));
    if (executor_.declined()) throw Conflict{};
  };
  const VersionId ours = graph_.head(step.branch);
  const VersionId theirs = graph_.head(step.source);
  if (!graph_.skips_merge(step.branch, step.source)) {
    Outcome on_conflict = Outcome::no_base;
    try {
      last_base_ = graph_.base(ours, theirs, merge_states);
      on_conflict = Outcome::declined;
      merge_states(static_cast<VersionId>(graph_.versions()), last_base_, ours, theirs);
    } catch (const Conflict&) {
      return decline(on_conflict);
    }
  }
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
  if (free_slots_.empty()) return slots_.emplace_back(next_slot_++);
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

History as_taken(const Target& target, const History& planned, bool fast_forward) {
  if (!target.vocabulary().has_fitted_shapes) return planned;
  Executor executor(target);
  Branches branches(executor, fast_forward);
  History taken;
  const auto run = [&] {
    taken.clear();
    std::set<std::int64_t> used;
    Offers offers{nullptr, used};
    branches.start();
    for (Step step : planned) {
      const auto ask = [&](const CallPtr& query) { return executor.query(branches.head_slot(step.branch), *query); };
      if (step.has_call() && (step.call = fitted(step.call, target.vocabulary(), ask, offers)) == nullptr) continue;
      branches.take(taken.emplace_back(step));
    }
  };
  try {
    executor.preview(run, true);
    run();
  } catch (const Crash&) {
    return taken;
  }
  return taken;
}

}  // namespace mrdt::detail
