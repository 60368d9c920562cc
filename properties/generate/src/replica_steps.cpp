#include "replica_steps.hpp"
#include <algorithm>
#include "mrdt/detail/history/gaps.hpp"

namespace mrdt::detail {
namespace {

/// Each history has its own mix, and leaves some kinds of step out, so that one kind's effects do not hide another's.
class Weaver {
 public:
  Weaver(const Replicas& replicas, const Bounds& bounds, Random& random)
      : replicas_(replicas),
        bounds_(bounds),
        random_(random),
        graph_(bounds.fast_forward),
        usual_sync_(random.below(std::max<std::size_t>(replicas.syncs.size(), 1))),
        other_sync_percent_(random.one_of({0, 30, 100})),
        usual_upkeep_(random.next()),
        upkeep_percent_(replicas.upkeep.empty() ? 0 : random.one_of({0, 10, 25, 50})),
        delivery_percent_(replicas.receives ? random.one_of({0, 30, 60, 100}) : 0),
        stray_percent_(replicas.receives ? random.one_of({0, 0, 10, 30}) : 0) {
    if (const std::size_t percent = bounds.family->percent_with_replica_steps;
        percent < 100 && !random.percent(percent)) {
      upkeep_percent_ = delivery_percent_ = stray_percent_ = 0;
    }
  }

  History weave(const History& plain) && {
    for (const Step& step : plain) {
      if (steps_ == bounds_.steps) break;
      take(step);
      if (steps_ < bounds_.steps) add_stray_steps(step.branch);
    }
    for (Replica branch = 0; branch < graph_.branches(); ++branch) fill_gap(branch);
    return std::move(history_);
  }

 private:
  void take(const Step& step) {
    switch (step.kind) {
      case Step::Kind::merge:
        if (random_.percent(delivery_percent_)) return deliver(step.branch, step.source);
        fill_gap(step.source);
        return merge(step.branch, step.source);
      case Step::Kind::fork:
      case Step::Kind::update:
      case Step::Kind::query:
        fill_gap(step.origin());
        return add(step);
      case Step::Kind::upkeep:  // `add_stray_steps` makes these, and a family may too
      case Step::Kind::receive:
      case Step::Kind::exchange:
        return add(step);
    }
  }

  void add(const Step& step) {
    if (steps_ == bounds_.steps) return;
    steps_ += static_cast<std::size_t>(step.counts());
    gaps_.follow(graph_, step);
    advance(graph_, step);
    history_.push_back(step);
  }

  void merge(Replica into, Replica from) {
    if (replicas_.has_base) fill_gap(into);
    if (bounds_.model != Model::criss_cross && graph_.model(graph_.head(into), graph_.head(from)) > bounds_.model) {
      return;
    }
    const bool varies = !replicas_.syncs.empty() && random_.percent(other_sync_percent_);
    add(Step::merge(into, from, replicas_.sync_numbered(varies ? random_.below(replicas_.syncs.size()) : usual_sync_)));
  }

  void add_stray_steps(Replica latest) {
    const auto branch = [&] {
      return random_.percent(60) ? latest : static_cast<Replica>(random_.below(graph_.branches()));
    };
    if (random_.percent(upkeep_percent_)) add_upkeep(branch());
    if (random_.percent(stray_percent_) && !graph_.updates().empty()) {
      const std::size_t time = random_.between(1, graph_.updates().size());
      add(Step::receive(branch(), time));
    }
  }

  void add_upkeep(Replica branch) {
    const std::uint64_t choice = random_.percent(50) ? usual_upkeep_ : random_.next();
    add(Step::upkeep(branch, replicas_.upkeep[choice % replicas_.upkeep.size()]));
  }

  /// Most of the updates that the merge would have brought.
  void deliver(Replica into, Replica from) {
    std::vector<std::uint32_t> times;
    for (std::uint32_t time = 1; time <= graph_.updates().size(); ++time) {
      if (gaps_.holds(graph_, from, time) && !gaps_.holds(graph_, into, time) && random_.percent(90)) {
        times.push_back(time);
      }
    }
    receive_all(into, std::move(times));
  }

  void fill_gap(Replica branch) {
    if (!gaps_.has_gap(branch)) return;
    const auto other = static_cast<Replica>(random_.below(graph_.branches()));
    if (!replicas_.has_base && !gaps_.has_gap(other) && random_.percent(30)) merge(branch, other);
    receive_all(branch, {gaps_.missing(branch).begin(), gaps_.missing(branch).end()});
  }

  /// In their order, or else shuffled, and some of them twice.
  void receive_all(Replica branch, std::vector<std::uint32_t> times) {
    for (std::size_t left = random_.percent(75) ? times.size() : 0; left > 1; --left) {
      std::swap(times[left - 1], times[random_.below(left)]);
    }
    for (std::size_t next = 0; next < times.size(); ++next) {
      add(Step::receive(branch, times[next]));
      if (random_.percent(10)) add(Step::receive(branch, times[random_.below(next + 1)]));
      if (random_.percent(upkeep_percent_ / 2)) add_upkeep(branch);
    }
  }

  const Replicas& replicas_;
  const Bounds& bounds_;
  Random& random_;
  VersionGraph graph_;
  Gaps gaps_;
  std::size_t usual_sync_;
  std::size_t other_sync_percent_;
  std::uint64_t usual_upkeep_;
  std::size_t upkeep_percent_;
  std::size_t delivery_percent_;
  std::size_t stray_percent_;
  History history_;
  std::size_t steps_ = 0;
};

}  // namespace

History with_replica_steps(const History& plain, const Replicas& replicas, const Bounds& bounds, Random& random) {
  return Weaver(replicas, bounds, random).weave(plain);
}

}  // namespace mrdt::detail
