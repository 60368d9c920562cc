#include "exhaustive/walk.hpp"

#include <bit>

namespace mrdt::detail {
namespace {

using Kind = Move::Kind;

// Two merges that each take both versions, and the merge of those.
constexpr std::size_t kStepsToVirtualBase = 3;

/// Updates do not commute, since their order sets their times, and nor do forks, whose order sets replica numbers.
bool commute(const Move& one, const Move& other) {
  if ((one.takes_time() && other.takes_time()) || (one.kind == Kind::fork && other.kind == Kind::fork)) return false;
  return one.branch != other.branch && one.branch != other.source && one.source != other.branch;
}

}  // namespace

Walk::Walk(const Space& space, std::size_t steps)
    : space_(space), steps_(steps), outline_(space.fast_forward), debts_(steps + 1) {}

std::optional<Move> Walk::push_next(const std::optional<Move>& previous) {
  Move move = previous.value_or(Move{});
  for (bool more = !previous || step_on(move); more; more = step_on(move)) {
    if (push(move)) return move;
  }
  return std::nullopt;
}

/// To the next move in their order; false after the last.
bool Walk::step_on(Move& move) const {
  const Replica branches = outline_.branches();
  if (move.takes_time()) {
    move.source = ++move.branch;
    if (move.branch < branches) return true;
    const bool ticks = move.kind == Kind::update && space_.reduce && !space_.ignores.time_gaps;
    move = {ticks ? Kind::tick : Kind::merge};
    return true;
  }
  if (++move.source < branches) return true;
  if (move.kind == Kind::fork) return false;
  move = {move.branch + 1 < branches ? Kind::merge : Kind::fork, move.branch + 1};
  return move.branch < space_.branches;
}

bool Walk::push(const Move& move) {
  if (move.takes_time() ? !space_.has_updates : move.branch == move.source) return false;
  if (outline_.size() + 1 == steps_ && !outline_.makes_version(move)) return false;
  Debts& debts = debts_[outline_.size() + 1] = debts_[outline_.size()];
  if (space_.reduce && (!incur(move, debts) || !can_settle(move, debts) || has_earlier_equal(move) ||
                        follows_a_hasty_fork(move) || !note_if_late(move, debts))) {
    return false;
  }
  if (!outline_.is_in(space_.model, move)) return false;
  outline_.push(move);
  if (debts.late != 0) settle_late_moves();
  if (debts.late == 0 || !is_complete()) return true;
  outline_.pop();
  return false;
}

Move Walk::pop() {
  const Move move = outline_.last().move;
  outline_.pop();
  return move;
}

/// Whether the move does nothing, or just what it would do with a lower branch that has the same head.
bool Walk::has_earlier_equal(const Move& move) const {
  const std::size_t theirs = outline_.head(move.source);
  if (!move.takes_time()) {
    for (Replica lower = 0; lower < move.source; ++lower) {
      if (lower != move.branch && outline_.head(lower) == theirs) return true;
    }
  }
  if (move.kind == Kind::fork) return false;
  const std::size_t ours = outline_.head(move.branch);
  for (Replica lower = 0; space_.ignores.replicas && lower < move.branch; ++lower) {
    if (outline_.head(lower) == ours) return true;
  }
  return move.kind == Kind::merge && space_.fast_forward && outline_.is_ancestor(theirs, ours);
}

/// Whether the last move is a fork that could wait until after this one, since another branch keeps its head.
bool Walk::follows_a_hasty_fork(const Move& move) const {
  const Move& fork = outline_.last().move;
  if (fork.kind != Kind::fork || move.kind == Kind::fork || outline_.size() + 1 == steps_) return false;
  if (move.branch == fork.branch || move.source == fork.branch) return false;
  for (Replica keeper = 0; keeper < fork.branch; ++keeper) {
    if (keeper != move.branch && outline_.head(keeper) == outline_.head(fork.branch)) return true;
  }
  return false;
}

bool Walk::incur(const Move& move, Debts& debts) const {
  if (move.kind == Kind::tick) {
    if (debts.ticking.value_or(move.branch) != move.branch) return false;
    debts.ticking = move.branch;
  } else if (debts.ticking == move.branch || debts.ticking == move.source) {
    return false;
  }
  if (move.takes_time()) debts.idle_tick = move.kind == Kind::tick && !space_.probes_with_updates;
  debts.unused &= ~(bit(move.branch) | bit(move.source));
  if (move.kind == Kind::fork) debts.unused |= bit(move.branch);
  if (outline_.makes_version(move)) {
    debts.loose &= ~(bit(outline_.head(move.branch)) | bit(outline_.head(move.source)));
    debts.loose |= bit(outline_.size() + 1);
  }
  return true;
}

bool Walk::can_settle(const Move& move, const Debts& debts) const {
  const std::size_t left = steps_ - outline_.size() - 1;
  if (left == 0) return ends_well(move, debts);
  // A merge ties up at most one loose version, and an idle tick needs an update.
  const std::size_t may_stay_loose = space_.compares_versions ? 2 : 1;
  const auto loose = static_cast<std::size_t>(std::popcount(debts.loose));
  return loose + static_cast<std::size_t>(debts.idle_tick) <= left + may_stay_loose;
}

/// Every version must lead to the last one, or to one other that has the same events.
bool Walk::ends_well(const Move& move, const Debts& debts) const {
  if (debts.idle_tick) return false;
  // An unused branch still moves the later ones to other numbers.
  if ((debts.unused & (space_.ignores.replicas ? ~Bits{0} : bit(outline_.branches() - 1))) != 0) return false;
  const Bits others = debts.loose & ~bit(steps_);
  if (others == 0) return true;
  if (!space_.compares_versions || move.kind != Kind::merge || !std::has_single_bit(others)) return false;
  const Bits events = outline_.at(outline_.head(move.branch)).events | outline_.at(outline_.head(move.source)).events;
  return outline_.at(static_cast<std::size_t>(std::countr_zero(others))).events == events;
}

/// False if the move belongs before an earlier one, and no virtual base could tell the two orders apart.
bool Walk::note_if_late(const Move& move, Debts& debts) const {
  const std::size_t position = outline_.size() + 1;
  if (position == steps_) return true;  // the version to check must come last
  debts.passed = 0;
  for (std::size_t earlier = position - 1; earlier > 0 && commute(outline_.at(earlier).move, move); --earlier) {
    if (outline_.at(earlier).makes_version) debts.passed |= bit(earlier);
    if (move < outline_.at(earlier).move) {
      debts.late |= bit(position);
      return debts.passed != 0 && outline_.makes_version(move) && space_.model == Model::criss_cross &&
             position + kStepsToVirtualBase <= steps_;
    }
  }
  return true;
}

void Walk::settle_late_moves() {
  Bits& late = debts_[outline_.size()].late;
  for (const VirtualMerge& merge : outline_.new_virtual_merges()) {
    const Bits folded = outline_.parts_of(merge.result);
    for (Bits left = late & folded; left != 0; left &= left - 1) {
      const auto position = static_cast<std::size_t>(std::countr_zero(left));
      if ((debts_[position].passed & folded) != 0) late &= ~bit(position);
    }
  }
}

}  // namespace mrdt::detail
