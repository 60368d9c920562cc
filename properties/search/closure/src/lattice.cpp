#include "lattice.hpp"
#include <algorithm>
#include <bit>
#include "mrdt/detail/closure/closure_search.hpp"

namespace mrdt::detail {

Lattice::Lattice() : layers_{{.cuts = {Cut{}}}}, events_{0}, index_(std::size_t{1} << kMaxClosureUpdates) {}

std::vector<Placing> Lattice::placings(std::size_t replicas, bool has_every_numbering) const {
  std::vector<Placing> all;
  for (Replica replica = 0; replica < replicas; ++replica) {
    EventSet own = 0;
    for (std::size_t time = 1; time <= updates(); ++time) {
      own |= static_cast<EventSet>(layer(time).update.replica == replica) << (time - 1);
    }
    for (const EventSet cut : events_) {
      if ((cut & own) == own) all.push_back({replica, cut});
    }
    if (own == 0 && !has_every_numbering) break;
  }
  return all;
}

Lattice::Layer Lattice::layer_for(Placing update, bool with_pairs) {
  Layer added{update, index_[update.sees], static_cast<Index>(events_.size())};
  std::vector<EventSet> all = events_;
  for (const EventSet cut : events_) {
    if ((cut & update.sees) != update.sees) continue;
    const EventSet grown = cut | EventSet{1} << updates();
    index_[grown] = static_cast<Index>(all.size());
    all.push_back(grown);
    added.cuts.push_back({grown});
  }
  for (std::size_t place = 0; with_pairs && place < added.cuts.size(); ++place) {
    Cut& cut = added.cuts[place];
    for (Index part = 0; all[part] != cut.events; ++part) {
      if ((all[part] & ~cut.events) == 0) cut.proper_subsets.push_back(part);
    }
    for (const Index ours : cut.proper_subsets) {
      for (const Index theirs : cut.proper_subsets) {
        if ((all[ours] | all[theirs]) == cut.events) {
          cut.pairs.push_back({index_[all[ours] & all[theirs]], ours, theirs});
        }
      }
    }
  }
  return added;
}

void Lattice::push(Layer layer) {
  for (const Cut& cut : layer.cuts) {
    index_[cut.events] = static_cast<Index>(events_.size());
    events_.push_back(cut.events);
  }
  layers_.push_back(std::move(layer));
}

void Lattice::pop() {
  events_.resize(layers_.back().first);
  layers_.pop_back();
}

bool ExecutionWalk::next() {
  if (std::exchange(has_started_, true)) {
    while (!untried_.empty() && untried_.back().empty()) {
      untried_.pop_back();
      lattice_.pop();
    }
    if (untried_.empty()) return false;
    lattice_.pop();
  }
  while (lattice_.updates() < updates_) {
    if (untried_.size() == lattice_.updates()) {
      const std::vector<Placing> placings = lattice_.placings(replicas_, has_every_numbering_);
      untried_.emplace_back(placings.rbegin(), placings.rend());
    }
    lattice_.push(lattice_.layer_for(untried_.back().back(), false));
    untried_.back().pop_back();
  }
  return true;
}

double count_executions(std::size_t updates, std::size_t replicas, bool has_every_numbering) {
  constexpr double kMostCounted = 2'000;
  double count = 1;
  double growth = 1;
  for (std::size_t length = 1; length <= updates; ++length) {
    double longer = count * growth;
    if (count <= kMostCounted) {
      longer = 0;
      for (ExecutionWalk walk(length - 1, replicas, has_every_numbering); walk.next();) {
        longer += static_cast<double>(walk.lattice().placings(replicas, has_every_numbering).size());
      }
      growth = longer / count;
    }
    count = longer;
  }
  return count;
}

}  // namespace mrdt::detail
