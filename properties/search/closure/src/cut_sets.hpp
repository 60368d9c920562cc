#pragma once

#include <array>
#include <bit>
#include "lattice.hpp"
#include "state_table.hpp"

namespace mrdt::detail {

/// The set of states of each cut of one execution, with how each state first arose. It grows and shrinks by whole
/// layers.
class CutSets {
 public:
  /// A place in `members`.
  using Place = std::uint32_t;

  /// A state is first met as the result of a call on earlier members.
  struct Origin {
    StateCall::Kind kind = StateCall::Kind::init;
    Place ours = 0;
    Place base = 0;
    Place theirs = 0;
    std::uint32_t choice = 0;
  };

  struct Member {
    StateId state = 0;
    EventSet events = 0;
    Origin origin = {};
  };

  struct Update {
    Placing placing = {};
    const CallPtr* call = nullptr;
    std::uint32_t number = 0;  // of the call, in the table
  };

  /// If a set has more states, it is taken to grow for ever.
  static constexpr Place kMostStatesOfACut = 24;
  /// Is thrown then. The members so far stay.
  struct Overflows {};

  CutSets(StateTable& table, const Replicas& replicas);

  /// Closes the sets of the layer's cuts, in place of those of this and any later time. The update of the layer must
  /// have been set. Gives false if every state refuses it, or if some call waits. Throws `Crash`, `GivesUp` and
  /// `Overflows`.
  bool close(std::size_t time, const Lattice::Layer& layer);

  /// By time, from 1.
  std::vector<Update> updates;

  [[nodiscard]] const Member& member(Place place) const { return members_[place]; }
  [[nodiscard]] Place size() const { return static_cast<Place>(members_.size()); }
  /// A cut's members lie between these two.
  [[nodiscard]] Place begin(Lattice::Index cut) const { return starts_[cut]; }
  [[nodiscard]] Place end(Lattice::Index cut) const { return starts_[cut + 1U]; }

  /// The call that `close` is making, or made last, as the member that it would give.
  [[nodiscard]] Member attempted() const { return {0, closing_, attempt_}; }
  [[nodiscard]] StateCall call_for(const Member& made) const;
  [[nodiscard]] std::uint64_t merges() const { return merges_; }
  /// A replica that can hold these events: that of the latest one.
  [[nodiscard]] Replica holder_of(EventSet events) const {
    return updates[static_cast<std::size_t>(std::bit_width(events))].placing.replica;
  }
  StateTable& table() { return table_; }

 private:
  void close_cut(const Lattice::Cut& cut);
  bool has_only_one_state(const Lattice::Cut& cut);
  void merge_with_subsets(Place newest, const Lattice::Cut& cut);
  void merge_within_cut(Place newest);
  void merge(Place base, Place ours, Place theirs);
  StateId make(const Origin& origin);
  void add(StateId state);

  StateTable& table_;
  const Replicas& replicas_;
  std::uint32_t syncs_;
  std::vector<Member> members_;
  std::vector<Place> starts_;  // by cut, and one more
  /// By cut: its one state, or `kSeveral`.
  std::vector<StateId> only_states_;
  /// Recent pairs of an older state and a newer one, such that merging them either way gives the newer. Most merges are
  /// of this kind, and this is quicker to look through than the table.
  std::array<std::uint64_t, 1U << 12U> absorbed_{};
  EventSet closing_ = 0;
  Origin attempt_;
  bool waits_ = false;
  std::uint64_t merges_ = 0;
};

}  // namespace mrdt::detail
