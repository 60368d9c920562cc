#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "exhaustive/outline.hpp"
#include "mrdt/ignores.hpp"

namespace mrdt::detail {

/// Which outlines a search needs.
struct Space {
  Model model = Model::criss_cross;
  bool fast_forward = false;
  std::size_t branches = 1;
  bool has_updates = true;
  /// Without it, every sequence of moves that ends in a new version is an outline, and the rest is of no account.
  bool reduce = true;
  Ignores ignores = {};
  /// Versions with the same events are compared with each other, so an outline may end in two.
  bool compares_versions = false;
  /// Some probe is an update, which sees the time.
  bool probes_with_updates = false;
};

/// Goes through the outlines of one length, depth first. Only the version that the last move makes is to be checked,
/// since each earlier one ends a shorter outline.
///
/// The reduction leaves out an outline only if a smaller one, shorter or else earlier in the order of moves, brings
/// about the same calls for that version. Every rule uses this one order, so the smallest of its kind always stays.
/// Nor does a rule depend on the model, so the outlines of one model are among those of the wider ones.
class Walk {
 public:
  Walk(const Space& space, std::size_t steps);

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] bool is_complete() const { return outline_.size() == steps_; }

  /// Takes the move, unless no outline that is needed goes on with it.
  bool push(const Move& move);
  /// Takes the first such move after `previous`, or the first of all, and gives it.
  std::optional<Move> push_next(const std::optional<Move>& previous);
  Move pop();

 private:
  /// What the moves so far leave for the later ones to justify.
  struct Debts {
    Bits loose = bit(0);  // versions that no later one descends from
    Bits unused = 0;      // branches that no move has touched since their fork
    /// The branch that ticks. It holds an event that nothing is to see, so it does nothing else any more.
    std::optional<Replica> ticking = std::nullopt;
    /// No update has yet had its time changed by the last tick.
    bool idle_tick = false;
    /// Moves that could have come earlier. That makes a difference only to the order in which a virtual base is folded.
    Bits late = 0;
    /// For the last move, if it is late: the versions that it would have passed.
    Bits passed = 0;
  };

  [[nodiscard]] bool step_on(Move& move) const;
  [[nodiscard]] bool has_earlier_equal(const Move& move) const;
  [[nodiscard]] bool follows_a_hasty_fork(const Move& move) const;
  [[nodiscard]] bool incur(const Move& move, Debts& debts) const;
  [[nodiscard]] bool note_if_late(const Move& move, Debts& debts) const;
  [[nodiscard]] bool can_settle(const Move& move, const Debts& debts) const;
  [[nodiscard]] bool ends_well(const Move& move, const Debts& debts) const;
  void settle_late_moves();

  Space space_;
  std::size_t steps_;
  Outline outline_;
  std::vector<Debts> debts_;  // by position
};

}  // namespace mrdt::detail
