#include "pages/graph_layout.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

namespace mrdt::detail {
namespace {

// In pixels. page.css gives a row the same height.
constexpr int kRowHeight = 28;
constexpr int kLaneGap = 22;
constexpr int kTrackGap = 8;
/// From the middle of a lane to the nearest track on either side.
constexpr int kTrackClearance = 15;
constexpr int kCorner = 7;

int track_offset(int track) { return kTrackClearance + kTrackGap * track; }

}  // namespace

GraphLayout::GraphLayout(std::vector<Row> rows, std::size_t lanes)
    : rows_(std::move(rows)), next_dot_(rows_.size()), track_(rows_.size()) {
  std::vector<std::size_t> next_in_lane(lanes, rows_.size());
  for (std::size_t row = rows_.size(); row-- > 0;) {
    if (rows_[row].has_dot) next_dot_[row] = std::exchange(next_in_lane[rows_[row].lane], row);
  }
  for (const int tracks : assign_tracks(lanes)) {
    lane_x_.push_back(width_ + kLaneGap / 2);
    width_ += tracks == 0 ? kLaneGap : track_offset(tracks - 1) + kTrackClearance;
  }
}

std::vector<int> GraphLayout::assign_tracks(std::size_t lanes) {
  std::vector<std::size_t> last_target(rows_.size());
  for (std::size_t target = 0; target < rows_.size(); ++target) {
    for (const std::size_t source : rows_[target].sources) last_target[source] = target;
  }
  std::vector<int> counts(lanes);
  std::vector<std::vector<std::size_t>> taken_until(lanes);  // by lane and track
  for (std::size_t source = 0; source < rows_.size(); ++source) {
    if (!needs_track(source, last_target[source])) continue;
    std::vector<std::size_t>& tracks = taken_until[rows_[source].lane];
    auto free = std::find_if(tracks.begin(), tracks.end(), [&](std::size_t until) { return until < source; });
    if (free == tracks.end()) free = tracks.emplace(free);
    *free = last_target[source];
    track_[source] = static_cast<int>(free - tracks.begin());
    counts[rows_[source].lane] = static_cast<int>(tracks.size());
  }
  return counts;
}

int GraphLayout::height() const { return kRowHeight * static_cast<int>(rows_.size()); }

int GraphLayout::y(std::size_t row) { return kRowHeight / 2 + kRowHeight * static_cast<int>(row); }

std::string GraphLayout::path(std::size_t source, std::size_t target) const {
  std::ostringstream path;
  const auto curve = [&](int corner_x, int corner_y, int end_x, int end_y) {
    path << 'Q' << corner_x << ' ' << corner_y << ' ' << end_x << ' ' << end_y;
  };
  int down = x(source);
  path << 'M' << down << ' ' << y(source);
  if (needs_track(source, target)) {
    down += track_offset(track_[source]);
    path << 'H' << down - kCorner;
    curve(down, y(source), down, y(source) + kCorner);
  }
  if (down == x(target)) {
    path << 'V' << y(target);
    return path.str();
  }
  const int across = y(target) - kRowHeight / 2;
  const int bend = std::clamp((x(target) - down) / 2, -kLaneGap / 2, kLaneGap / 2);
  path << 'V' << y(target - 1);
  curve(down, across, down + bend, across);
  path << 'H' << x(target) - bend;
  curve(x(target), across, x(target), y(target));
  return path.str();
}

}  // namespace mrdt::detail
