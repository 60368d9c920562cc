#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <array>
#include <tuple>
#include "mrdt/detail/history/step.hpp"
#include "mrdt/detail/run/situations.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/detail/version_graph.hpp"
#include "mrdt/oracle/detail/cut.hpp"

namespace mrdt::detail {

/// A set of positions in an outline, or of branches.
using Bits = std::uint64_t;

constexpr Bits bit(std::size_t number) { return Bits{1} << number; }

/// Keeps positions within `Bits`, and events among the oracle's early ones. Only a single branch ever gets this far.
inline constexpr std::size_t kMaxOutlineSteps = 60;
static_assert(kMaxOutlineSteps <= oracle::detail::kLastEarlyTime && kMaxOutlineSteps <= Alphabet::kLatestTime);

/// A step whose update is left open. A step without a source has its own branch there.
struct OpenStep : Move {
  /// A tick is an update that no checked version comes to see. It only uses up a time.
  bool is_tick = false;
  /// For a merge, an exchange or upkeep: the place of its way among those of its kind.
  std::uint8_t way = 0;

  /// Steps are tried in the order of this number, then of the branch, then of the source.
  [[nodiscard]] constexpr unsigned kind_order() const {
    switch (kind) {
      case Kind::update:
        return is_tick ? 1 : 0;
      case Kind::merge:
      case Kind::exchange:
        return 2;
      case Kind::upkeep:
        return 4;
      case Kind::receive:
        return 5;
      case Kind::fork:
      case Kind::query:
        break;  // the probes stand in for queries
    }
    return 3;
  }
  [[nodiscard]] constexpr bool comes_before(const OpenStep& other) const {
    return std::tuple(kind_order(), branch, source) < std::tuple(other.kind_order(), other.branch, other.source);
  }
};

struct VirtualMerge {
  VersionId result;
  VersionId base;
  VersionId ours;
  VersionId theirs;
};

/// A history whose updates are left open, which grows and shrinks at its end. Its graph, bases and model are the same
/// for every choice of updates, so they are worked out once. A version is named by the position of the move that made
/// it, from 1; the initial version has position 0.
class Outline {
 public:
  struct Stage {
    OpenStep move = {};
    std::size_t ours = 0;    // the head that the move replaced
    std::size_t theirs = 0;  // the head of its source, or the update that it receives
    std::size_t time = 0;    // of the latest update so far
    Situations met = {};     // so far, except those that depend on the choice of updates

    /// False for forks, ticks and skipped merges. The next five members then mean nothing.
    bool makes_version = false;
    VersionId version = 0;
    VersionId base = 0;
    Bits ancestors = 0;  // by position, with its own
    oracle::detail::EarlyEvents events = 0;
    /// Those of the events that it has not received yet: its gap.
    oracle::detail::EarlyEvents missing = 0;
    /// The first earlier version with the same events.
    std::optional<std::size_t> twin = std::nullopt;

    std::size_t virtual_merges_before = 0;
    VersionGraph::Mark graph_before = {};
  };

  /// The clients of a server all have `roots` from the start, since no fork makes them.
  Outline(bool fast_forward, bool has_base, std::size_t roots = 1);

  [[nodiscard]] std::size_t size() const { return stages_.size() - 1; }
  [[nodiscard]] const Stage& at(std::size_t position) const { return stages_[position]; }
  [[nodiscard]] const Stage& last() const { return stages_.back(); }
  [[nodiscard]] Replica branches() const { return static_cast<Replica>(heads_.size()); }
  [[nodiscard]] std::size_t head(Replica branch) const { return heads_[branch]; }
  [[nodiscard]] std::size_t theirs(const Move& move) const {
    return move.delivers() ? updates_[move.time] : head(move.source);
  }
  [[nodiscard]] bool has_gap(Replica branch) const { return at(head(branch)).missing != 0; }

  [[nodiscard]] bool is_ancestor(std::size_t ancestor, std::size_t version) const {
    return (at(version).ancestors & bit(ancestor)) != 0;
  }

  [[nodiscard]] bool makes_version(const OpenStep& move) const {
    if (!move.merges()) return move.moves_head() && !move.is_tick;
    const std::size_t ours = head(move.branch);
    const std::size_t theirs = head(move.source);
    return !fast_forward_ || !(is_ancestor(ours, theirs) || is_ancestor(theirs, ours));
  }
  [[nodiscard]] bool is_in(Model model, const OpenStep& move) const;

  /// The virtual merges that the last move needed for its base, and that no earlier move had made.
  [[nodiscard]] std::span<const VirtualMerge> new_virtual_merges() const {
    return std::span(virtual_merges_).subspan(last().virtual_merges_before);
  }
  /// The positions of the versions that were merged into this virtual one; of a real one, its own.
  [[nodiscard]] Bits parts_of(VersionId version) const { return parts_[version]; }

  void push(const OpenStep& move);
  void pop();

 private:
  void merge(Stage& stage);
  void note_parts(VersionId version, Bits parts);

  bool fast_forward_;
  bool has_base_;
  VersionGraph graph_;
  std::vector<Stage> stages_;
  std::vector<std::size_t> heads_;
  std::array<std::size_t, kMaxOutlineSteps + 1> updates_{};  // their positions, by time
  std::vector<VirtualMerge> virtual_merges_;
  std::vector<Bits> parts_;  // by version
};

}  // namespace mrdt::detail
