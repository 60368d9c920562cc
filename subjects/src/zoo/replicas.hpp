#pragma once

// Types whose faults lie in how their replicas live: in loading, receiving, pulling, or finding a base. Each comes with
// its repair.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "mrdt/replication.hpp"
#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// A register that keeps every write, and caches the one that it shows. Among concurrent writes, a merge shows the
/// latest, but the faulty load shows the earliest.
template <bool IsRepaired>
struct ReloadTie {
  using Signature = reg::Signature<std::int64_t>;
  static inline const Replication replication{.upkeep = {"reload"}};

  std::map<Time, std::int64_t> writes;
  std::set<Time> overwritten;
  std::optional<std::int64_t> shown;

  void apply(reg::Write<std::int64_t> write, Context at) {
    for (const auto& [time, value] : writes) overwritten.insert(time);
    shown = writes[at.time] = write.value;
  }

  [[nodiscard]] std::optional<std::int64_t> query(reg::Read) const { return shown; }

  static ReloadTie merge(ReloadTie ours, const ReloadTie& theirs) {
    ours.writes.insert(theirs.writes.begin(), theirs.writes.end());
    ours.overwritten.insert(theirs.overwritten.begin(), theirs.overwritten.end());
    if (!ours.writes.empty()) ours.shown = ours.writes.rbegin()->second;
    return ours;
  }

  void upkeep(std::string_view /*reload*/, Replica /*own*/) {
    shown.reset();
    for (const auto& [time, value] : writes) {
      if (!overwritten.contains(time) && (IsRepaired || !shown)) shown = value;
    }
  }
};

/// A list whose items name both of their neighbours, as in YATA. An item must wait for those, and for its replica's
/// previous item. The faulty list does not wait for the right neighbour.
template <bool IsRepaired>
struct EarlyItem {
  using Signature = list::Signature<std::int64_t>;
  static inline const Replication replication{.receives = true};

  /// Items are named by their times, and 0 names none.
  struct Item {
    Replica replica;
    Time previous;
    Time left;
    Time right;
    std::int64_t value;
  };

  std::map<Time, Item> known;
  std::set<Time> erased;
  std::vector<Time> placed;

  void apply(const list::Insert<std::int64_t>& insert, Context at) {
    const std::vector<Time> times = shown();
    const std::size_t position = std::min(insert.position, times.size());
    const Time left = position == 0 ? 0 : times[position - 1];
    const std::size_t next = after(left);
    Time previous = 0;
    for (const auto& [time, item] : known) previous = item.replica == at.replica ? time : previous;
    known[at.time] = {at.replica, previous, left, next < placed.size() ? placed[next] : 0, insert.value};
    place(at.time);
  }

  void apply(list::Erase erase, Context) {
    if (const std::vector<Time> times = shown(); erase.position < times.size()) erased.insert(times[erase.position]);
  }

  [[nodiscard]] std::vector<std::int64_t> query(list::Read) const {
    std::vector<std::int64_t> values;
    for (const Time time : shown()) values.push_back(known.at(time).value);
    return values;
  }

  static EarlyItem merge(EarlyItem ours, const EarlyItem& theirs) {
    ours.receive({}, theirs, 0);
    return ours;
  }

  void receive(const EarlyItem& before, const EarlyItem& later, Replica /*own*/) {
    for (const auto& [time, item] : later.known) {
      if (!before.known.contains(time)) known.emplace(time, item);
    }
    std::set_difference(later.erased.begin(), later.erased.end(), before.erased.begin(), before.erased.end(),
                        std::inserter(erased, erased.end()));
    std::set<Time> ready(placed.begin(), placed.end());
    ready.insert(0);
    for (const auto& [time, item] : known) {
      const bool may_be_placed =
          ready.contains(item.previous) && ready.contains(item.left) && (!IsRepaired || ready.contains(item.right));
      if (may_be_placed && ready.insert(time).second) place(time);
    }
  }

  [[nodiscard]] auto show() const { return query(list::Read{}); }

  [[nodiscard]] std::vector<Time> shown() const {
    std::vector<Time> times = placed;
    std::erase_if(times, [&](Time time) { return erased.contains(time); });
    return times;
  }

  /// The end, for an item that is not placed.
  [[nodiscard]] std::size_t index(Time time) const {
    return static_cast<std::size_t>(std::find(placed.begin(), placed.end(), time) - placed.begin());
  }
  [[nodiscard]] std::size_t after(Time left) const { return left == 0 ? 0 : index(left) + 1; }

  /// Among the items with the same left neighbour, lower replicas come first.
  void place(Time time) {
    const Item& item = known.at(time);
    const std::size_t first = after(item.left);
    const std::size_t end = index(item.right);
    std::size_t chosen = first;
    bool is_undecided = false;
    for (std::size_t at = first; at < end; ++at) {
      const Item& other = known.at(placed[at]);
      const std::size_t others_first = after(other.left);
      if (others_first == first) is_undecided = other.replica >= item.replica;
      if (others_first < first || (others_first == first && is_undecided && index(other.right) == end)) break;
      if (!is_undecided) chosen = at + 1;
    }
    placed.insert(placed.begin() + static_cast<std::ptrdiff_t>(chosen), time);
  }
};

/// A table whose peers pull the rows that are newer than their cursor for each source. In the faulty table a pulled row
/// keeps its version, which may lie behind a third peer's cursor.
template <bool IsRepaired>
struct PullCursor {
  using Signature = set::GrowOnlySignature<std::int64_t>;
  static inline const Replication replication{.forks = true};

  std::map<std::int64_t, int> versions;  // by row
  std::map<Replica, int> cursors;
  int clock = 0;

  void apply(set::Add<std::int64_t> add, Context) { versions[add.element] = ++clock; }
  [[nodiscard]] bool query(set::Contains<std::int64_t> asked) const { return versions.contains(asked.element); }
  [[nodiscard]] std::vector<std::int64_t> query(set::Read) const {
    std::vector<std::int64_t> rows;
    for (const auto& [row, version] : versions) rows.push_back(row);
    return rows;
  }

  [[nodiscard]] PullCursor fork(Replica /*newcomer*/) const { return *this; }

  static PullCursor merge(PullCursor ours, const PullCursor& theirs, const Sync& sync) {
    int& cursor = ours.cursors[sync.source.value()];
    for (const auto& [row, version] : theirs.versions) {
      if (version <= cursor || ours.versions.contains(row)) continue;
      ours.versions[row] = IsRepaired ? ours.clock + 1 : version;
      ours.clock = std::max(ours.clock, ours.versions[row]);
    }
    cursor = theirs.clock;
    return ours;
  }
};

/// A counter in a store that keeps its own commits and finds its own bases. The faulty store follows only first
/// parents.
template <bool IsRepaired>
struct FirstParentBase {
  using Signature = counter::Signature;
  static inline const Replication replication{.forks = true};

  struct Commit {
    Replica author;
    std::int64_t count;
    bool operator==(const Commit&) const = default;
  };

  Replica own = 0;
  std::vector<Commit> first_parents{{0, 0}};
  /// The increments that all parents lead to.
  std::set<Time> reachable;

  void apply(counter::Inc, Context at) {
    first_parents.push_back({own, show() + 1});
    reachable.insert(at.time);
  }

  [[nodiscard]] std::int64_t query(counter::Read) const { return show(); }
  [[nodiscard]] std::int64_t show() const { return first_parents.back().count; }
  [[nodiscard]] FirstParentBase fork(Replica newcomer) const { return {newcomer, first_parents, reachable}; }

  static FirstParentBase merge(FirstParentBase ours, const FirstParentBase& theirs) {
    const auto parting = std::mismatch(ours.first_parents.begin(), ours.first_parents.end(),
                                       theirs.first_parents.begin(), theirs.first_parents.end())
                             .first;
    const auto shared = std::count_if(theirs.reachable.begin(), theirs.reachable.end(),
                                      [&](Time time) { return ours.reachable.contains(time); });
    const std::int64_t base = IsRepaired ? shared : std::prev(parting)->count;
    ours.first_parents.push_back({ours.own, ours.show() + theirs.show() - base});
    ours.reachable.insert(theirs.reachable.begin(), theirs.reachable.end());
    return ours;
  }
};

}  // namespace mrdt::faulty
