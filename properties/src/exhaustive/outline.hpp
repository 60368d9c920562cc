#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/detail/situations.hpp"
#include "mrdt/detail/version_graph.hpp"

namespace mrdt::detail {

/// A set of small numbers: positions, branches or times.
using Bits = std::uint64_t;

constexpr Bits bit(std::size_t number) { return Bits{1} << number; }

/// So that positions and times fit in `Bits`. Only a single branch ever gets this far.
inline constexpr std::size_t kMaxOutlineSteps = 60;

/// A step, without saying which update it makes.
struct Move {
  /// A tick is an update that no checked version comes to see. It only uses up a time.
  enum class Kind : std::uint8_t { update, tick, merge, fork };

  Kind kind = Kind::update;
  Replica branch = 0;
  Replica source = 0;  // of an update or a tick: its own branch

  [[nodiscard]] bool takes_time() const { return kind == Kind::update || kind == Kind::tick; }
  auto operator<=>(const Move&) const = default;  // NOLINT(modernize-use-nullptr): wrong about <=>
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
    Move move = {};
    std::size_t ours = 0;    // the head that the move replaced
    std::size_t theirs = 0;  // the head of its source
    std::size_t time = 0;    // of the latest update so far
    Situations met = {};     // so far, of those that do not depend on the updates

    /// False for forks, ticks and skipped merges, for which the rest says nothing.
    bool makes_version = false;
    VersionId version = 0;
    VersionId base = 0;
    Bits ancestors = 0;  // by position, with its own
    Bits events = 0;     // by time
    /// The first earlier version with the same events.
    std::optional<std::size_t> twin = std::nullopt;

    std::size_t virtual_merges_before = 0;
    VersionGraph::Mark graph_before = {};
  };

  explicit Outline(bool fast_forward);

  [[nodiscard]] std::size_t size() const { return stages_.size() - 1; }
  [[nodiscard]] const Stage& at(std::size_t position) const { return stages_[position]; }
  [[nodiscard]] const Stage& last() const { return stages_.back(); }
  [[nodiscard]] Replica branches() const { return static_cast<Replica>(heads_.size()); }
  [[nodiscard]] std::size_t head(Replica branch) const { return heads_[branch]; }
  [[nodiscard]] bool is_ancestor(std::size_t ancestor, std::size_t version) const {
    return (at(version).ancestors & bit(ancestor)) != 0;
  }

  [[nodiscard]] bool makes_version(const Move& move) const {
    if (move.kind != Move::Kind::merge) return move.kind == Move::Kind::update;
    const std::size_t ours = head(move.branch);
    const std::size_t theirs = head(move.source);
    return !fast_forward_ || !(is_ancestor(ours, theirs) || is_ancestor(theirs, ours));
  }
  [[nodiscard]] bool is_in(Model model, const Move& move) const;

  /// Those that the last move needed for its base, and that no earlier move did.
  [[nodiscard]] std::span<const VirtualMerge> new_virtual_merges() const {
    return std::span(virtual_merges_).subspan(last().virtual_merges_before);
  }
  /// The positions of the versions that were merged into this virtual one; of a real one, its own.
  [[nodiscard]] Bits parts_of(VersionId version) const { return parts_[version]; }

  void push(const Move& move);
  void pop();

 private:
  void merge(Stage& stage);
  void note_parts(VersionId version, Bits parts);

  bool fast_forward_;
  VersionGraph graph_;
  std::vector<Stage> stages_;
  std::vector<std::size_t> heads_;
  std::vector<VirtualMerge> virtual_merges_;
  std::vector<Bits> parts_;  // by version
};

}  // namespace mrdt::detail
