#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "mrdt/detail/exhaustive/outline.hpp"
#include "mrdt/ignores.hpp"

namespace mrdt::detail {

/// Which outlines a search needs.
struct Space {
  Model model = Model::criss_cross;
  bool fast_forward = false;
  std::size_t branches = 1;
  bool has_updates = true;
  Replicas replicas = {};
  /// If false, every sequence of steps that ends in a new version is an outline, and the members below are not used.
  bool reduce = true;
  Ignores ignores = {};
  /// Versions with the same events are compared with each other, so an outline may end in two of them.
  bool compares_versions = false;
  /// Some probe is an update, and so sees the time.
  bool probes_with_updates = false;
  bool merge_reads_source = false;
};

/// Goes through the outlines of one length, depth first. Only the version that the last step makes is checked, since
/// each earlier version ends a shorter outline.
///
/// The *reduction* leaves out an outline only if a smaller one makes the same calls to reach that version. Smaller
/// means shorter, or else earlier by `OpenStep::comes_before`. All rules use this one order, so the smallest of several
/// equivalent outlines always stays. No rule leaves out more in a wider model, so that model's outlines include those
/// of the narrower ones. Each rule is a method below. The rules that take one branch for another, or drop or move a
/// fork, do not apply to a subject whose replicas have an identity.
class Walk {
 public:
  Walk(const Space& space, std::size_t steps);

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] bool is_complete() const { return outline_.size() == steps_; }

  /// Takes the step, unless no outline that is needed goes on with it.
  bool push(const OpenStep& step);
  /// Takes the first such step after `previous`, or the first of all, and gives it.
  std::optional<OpenStep> push_next(const std::optional<OpenStep>& previous);
  OpenStep pop();

 private:
  /// What the steps so far have done that a later step must make use of.
  struct Pending {
    Bits childless_versions = bit(0);
    Bits untouched_branches = 0;  // since their fork
    std::optional<Replica> ticking_branch = std::nullopt;
    bool tick_awaits_update = false;
    Bits unsorted_steps = 0;
    /// If the last step is unsorted: the versions that it would have passed on the way to its sorted place.
    Bits passed_versions = 0;
  };

  [[nodiscard]] bool advance(OpenStep& step) const;
  [[nodiscard]] bool advance_past_forks(OpenStep& step) const;
  [[nodiscard]] bool is_possible(const OpenStep& step) const;
  [[nodiscard]] bool commutes_with(std::size_t earlier, const OpenStep& step) const;
  [[nodiscard]] std::size_t steps_after_next() const { return steps_ - outline_.size() - 1; }
  [[nodiscard]] bool survives_reduction(const OpenStep& step, Pending& pending) const;

  /// ANCESTORS ONLY. Every version must be an ancestor of the last one, or of one twin with the same events.
  /// A state depends on its ancestors alone, so any other merge can be deleted, and any other update becomes a tick.
  [[nodiscard]] bool ancestors_only(const OpenStep& step, Pending& pending) const;
  /// ONE TICKING BRANCH. All ticks are on one branch, which does nothing else from its first tick on.
  /// No checked version sees a tick, so its branch is of no account, and one that is done with will serve for all.
  [[nodiscard]] static bool one_ticking_branch(const OpenStep& step, Pending& pending);
  /// NO FINAL TICK. An update must follow the last tick, unless some probe is an update.
  /// A tick only makes later times greater, so if nothing later reads the time, it can be deleted.
  [[nodiscard]] bool no_final_tick(const OpenStep& step, Pending& pending) const;
  /// NO IDLE BRANCH. The newest branch must be used after its fork, and every branch must if replicas are ignored.
  /// An unused fork only raises the numbers of later replicas. If there are none, or numbers are ignored, it can go.
  [[nodiscard]] bool no_idle_branch(const OpenStep& step, Pending& pending) const;
  /// LOWEST SOURCE. Of several branches with the same head, a fork or a merge takes from the lowest.
  /// The lower source gives the same calls, unless the step is a merge that can see the number of its source.
  [[nodiscard]] bool lowest_source(const OpenStep& step) const;
  /// LOWEST BRANCH. If replicas are ignored, then of several branches with the same head, the lowest moves.
  /// The two branches differ only in their numbers, so they can trade all their later steps.
  [[nodiscard]] bool lowest_branch(const OpenStep& step) const;
  /// NO EMPTY MERGE. On a store that fast-forwards, a branch does not merge one of its own ancestors.
  /// The store skips that merge and moves no head, so the step can be deleted.
  [[nodiscard]] bool no_empty_merge(const OpenStep& step) const;
  /// LATEST FORK. A fork does not come just before a step that leaves the new branch alone, if another branch keeps its
  /// head through that step. The fork can then come after the step, from that branch, and get the same head.
  [[nodiscard]] bool latest_fork(const OpenStep& step) const;
  /// SORTED STEPS. Steps that commute come in their order, since either order makes the same calls. The exception is
  /// two versions that later meet in one virtual base: it merges them by their age, so both orders are kept.
  [[nodiscard]] bool sorted_steps(const OpenStep& step, Pending& pending) const;
  void excuse_steps_that_meet_in_virtual_bases(Pending& pending) const;

  Space space_;
  std::size_t steps_;
  Outline outline_;
  std::vector<Pending> pending_;  // by position
};

}  // namespace mrdt::detail
