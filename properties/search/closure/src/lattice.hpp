#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>
#include "mrdt/context.hpp"

namespace mrdt::detail {

/// A set of an execution's events. The event with time 1 is the lowest bit.
using EventSet = std::uint32_t;

/// An update, without its operation.
struct Placing {
  Replica replica = 0;
  EventSet sees = 0;

  bool operator==(const Placing&) const = default;
};

/// The *cuts* of an execution: the sets of its events that hold all that they see. They are numbered so that each comes
/// after its subsets. Which operations the updates are makes no difference here, so one lattice serves every choice.
class Lattice {
 public:
  using Index = std::uint16_t;

  /// Two cuts whose union is a third, and their intersection.
  struct Pair {
    Index base;
    Index ours;
    Index theirs;
  };

  struct Cut {
    EventSet events = 0;
    /// In both orders. Neither side is the cut itself.
    std::vector<Pair> pairs = {};
    std::vector<Index> proper_subsets = {};
  };

  /// The cuts that one more update adds: those that hold it. The first is the update with what it sees, and the last
  /// has all events.
  struct Layer {
    Placing update = {};
    Index seen = 0;
    Index first = 0;
    std::vector<Cut> cuts = {};
  };

  /// With the empty cut as its only layer.
  Lattice();

  [[nodiscard]] std::size_t updates() const { return layers_.size() - 1; }
  /// By time.
  [[nodiscard]] const Layer& layer(std::size_t time) const { return layers_[time]; }

  /// Where the next update can be: on any replica, and seeing any cut that holds that replica's own updates.
  [[nodiscard]] std::vector<Placing> placings(std::size_t replicas, bool has_every_numbering) const;

  /// Without `with_pairs`, the layer only lists its cuts.
  [[nodiscard]] Layer layer_for(Placing update, bool with_pairs = true);
  void push(Layer layer);
  void pop();

 private:
  std::vector<Layer> layers_;
  std::vector<EventSet> events_;  // by cut
  std::vector<Index> index_;      // by set of events
};

/// Goes through the executions of one length, without their operations, depth first.
class ExecutionWalk {
 public:
  ExecutionWalk(std::size_t updates, std::size_t replicas, bool has_every_numbering)
      : updates_(updates), replicas_(replicas), has_every_numbering_(has_every_numbering) {}

  /// Goes on to the next one. False after the last.
  bool next();
  [[nodiscard]] const Lattice& lattice() const { return lattice_; }

 private:
  std::size_t updates_;
  std::size_t replicas_;
  bool has_every_numbering_;
  bool has_started_ = false;
  Lattice lattice_;
  std::vector<std::vector<Placing>> untried_;  // by time, in reverse order
};

}  // namespace mrdt::detail
