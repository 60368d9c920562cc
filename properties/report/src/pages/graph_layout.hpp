#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace mrdt::detail {

/// Places a graph that has a lane for each branch, at most one dot in a row, and edges that lead down.
///
/// An edge runs down its source's lane, and crosses to its target between the last two rows. If a dot is in the way, it
/// leaves its source sideways instead, and runs down a track beside the lane. A track serves one source at a time. So
/// an edge touches no dot but its ends, and edges run together only if they have the same source or the same target.
class GraphLayout {
 public:
  struct Row {
    std::size_t lane = 0;
    bool has_dot = false;
    /// The earlier rows from which an edge leads to this one.
    std::vector<std::size_t> sources = {};
  };

  GraphLayout(std::vector<Row> rows, std::size_t lanes);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

  // In pixels.
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const;
  [[nodiscard]] int x(std::size_t row) const { return lane_x_[rows_[row].lane]; }
  [[nodiscard]] static int y(std::size_t row);

  /// The `d` attribute of an edge's SVG path.
  [[nodiscard]] std::string path(std::size_t source, std::size_t target) const;

 private:
  [[nodiscard]] bool needs_track(std::size_t source, std::size_t target) const { return next_dot_[source] < target; }
  /// Gives the number of tracks beside each lane.
  std::vector<int> assign_tracks(std::size_t lanes);

  std::vector<Row> rows_;
  std::vector<std::size_t> next_dot_;  // by row: the next row with a dot in the same lane
  std::vector<int> track_;             // by row: the track of its edges that need one, from 0 next to the lane
  std::vector<int> lane_x_;
  int width_ = 0;
};

}  // namespace mrdt::detail
