#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// The cells of a notebook, merged as diff3 merges lines. A diff knows no moves: it removes a cell in one place and
/// inserts it in another. So a cell that the two sides move to different places is inserted twice. The
/// repair reports a conflict if one side has moved cells and the other has changed anything.
template <bool IsRepaired>
struct DiffedCells {
  /// A cell is named by the time at which it was appended.
  using Row = std::vector<Time>;

  struct Cells {};
  struct Append {};
  struct Move {
    using Domains = mrdt::Domains<IndexIn<Cells>, IndexIn<Cells>>;
    std::size_t from;
    std::size_t to;
  };
  using Signature = mrdt::Signature<Updates<Append, Move>, Queries<Cells>>;

  Row cells;

  void apply(Append, Context at) { cells.push_back(at.time); }
  void apply(Move move, Context) {
    if (std::max(move.from, move.to) >= cells.size()) return;
    const Time cell = cells[move.from];
    std::erase(cells, cell);
    cells.insert(cells.begin() + static_cast<std::ptrdiff_t>(move.to), cell);
  }
  [[nodiscard]] Row query(Cells) const { return cells; }

  [[nodiscard]] std::optional<std::string> broken_invariant() const {
    if (std::set(cells.begin(), cells.end()).size() == cells.size()) return std::nullopt;
    return "a cell is there twice";
  }

  struct Diff {
    /// Indices into the base.
    std::set<std::size_t> kept;
    /// By the index of the base's cell that they come before.
    std::map<std::size_t, Row> inserted;
  };

  /// Keeps each cell that lies further on in the base than the last one kept.
  static Diff diff(const Row& base, const Row& side) {
    Diff changes;
    auto next = base.begin();
    for (const Time cell : side) {
      const auto found = std::find(next, base.end(), cell);
      if (found == base.end()) {
        changes.inserted[static_cast<std::size_t>(next - base.begin())].push_back(cell);
      } else {
        changes.kept.insert(static_cast<std::size_t>(found - base.begin()));
        next = found + 1;
      }
    }
    return changes;
  }

  /// It conflicts if the sides insert different cells in one place.
  static std::optional<DiffedCells> merge(const DiffedCells& base, const DiffedCells& ours, const DiffedCells& theirs) {
    Diff our = diff(base.cells, ours.cells);
    Diff their = diff(base.cells, theirs.cells);
    const bool has_moves = std::min(our.kept.size(), their.kept.size()) < base.cells.size();
    if (IsRepaired && has_moves && ours.cells != base.cells && theirs.cells != base.cells) return std::nullopt;
    DiffedCells merged;
    for (std::size_t index = 0; index <= base.cells.size(); ++index) {
      const Row& one = our.inserted[index];
      const Row& other = their.inserted[index];
      if (!one.empty() && !other.empty() && one != other) return std::nullopt;
      for (const Time cell : one.empty() ? other : one) merged.cells.push_back(cell);
      if (our.kept.contains(index) && their.kept.contains(index)) merged.cells.push_back(base.cells[index]);
    }
    return merged;
  }
};

}  // namespace mrdt::faulty
