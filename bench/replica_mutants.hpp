#pragma once

// Mutants of a live store whose replicas pull each other's logs. As in mutants.hpp, each makes one slip in one
// situation. No slip changes an answer at once, so each takes several further steps to show.

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "mrdt/live.hpp"
#include "mutants.hpp"

namespace mrdt::bench {

/// A counter. Each replica logs every increment that it hears of, and has a cursor into the log of each other one.
struct LogReplica {
  /// An author, and how many increments it had made before.
  using Entry = std::pair<Replica, int>;

  Replica own = 0;
  int made = 0;
  std::int64_t count = 0;
  std::vector<Entry> log = {};
  std::set<Entry> known = {};
  std::map<Replica, std::size_t> cursors = {};
  // These only tell the situations apart.
  std::size_t restarts = 0;
  bool has_just_restarted = false;

  void add(const Entry& entry) {
    if (!known.insert(entry).second) return;
    log.push_back(entry);
    ++count;
    has_just_restarted = false;
  }
};

/// For `mrdt::Live`.
struct LogShipping {
  using Signature = counter::Signature;
  static inline const Replication replication{.upkeep = {"restart"}, .receives = true};
  static constexpr std::size_t kSituations = 8;
  static constexpr std::size_t kSlips = 6;

  static std::unique_ptr<LogReplica> create(Replica own) { return std::make_unique<LogReplica>(LogReplica{own}); }
  static void apply(LogReplica& replica, counter::Inc, Context) { replica.add({replica.own, replica.made++}); }
  static std::int64_t query(LogReplica& replica, counter::Read) { return replica.count; }

  static void merge(LogReplica& replica, const LogReplica& from) {
    const bool is_first_after_restart = replica.has_just_restarted;
    const std::size_t cursor = replica.cursors[from.own];
    const std::int64_t before = replica.count;
    for (std::size_t place = cursor; place < from.log.size(); ++place) replica.add(from.log[place]);
    replica.cursors[from.own] = from.log.size();
    slip_in(4, is_first_after_restart && cursor > 0 && replica.count == before + 2, replica);
    slip_in(5, from.has_just_restarted && cursor >= 2 && replica.made > 0 && replica.count > before, replica);
  }

  static void upkeep(std::unique_ptr<LogReplica>& owner, std::string_view /*restart*/, Replica /*own*/) {
    LogReplica& replica = *owner;
    const auto peers = std::count_if(replica.cursors.begin(), replica.cursors.end(),
                                     [](const auto& cursor) { return cursor.second > 0; });
    const bool wrote_last = !replica.log.empty() && replica.log.back().first == replica.own;
    slip_in(0, peers > 0, replica);
    slip_in(1, peers == 2 && replica.made == 1, replica);
    slip_in(2, peers > 0 && wrote_last && replica.made == 2, replica);
    slip_in(3, peers > 0 && replica.restarts == 1 && !replica.has_just_restarted && !wrote_last, replica);
    slip_in(6, has_gap(replica) && peers > 0, replica);
    ++replica.restarts;
    replica.has_just_restarted = true;
  }

  static void receive(LogReplica& replica, const LogReplica& /*before*/, const LogReplica& after) {
    const bool is_repeated = replica.known.contains(after.log.back());
    replica.add(after.log.back());
    slip_in(7, is_repeated && replica.has_just_restarted && replica.cursors.contains(after.own), replica);
  }

  static bool has_gap(const LogReplica& replica) {
    return std::any_of(replica.known.begin(), replica.known.end(), [&](const LogReplica::Entry& entry) {
      return entry.second > 0 && !replica.known.contains({entry.first, entry.second - 1});
    });
  }

  static void slip_in(std::size_t situation, bool holds, LogReplica& replica) {
    if (situation != mutation.situation || !holds || replica.log.empty()) return;
    auto& [own, made, count, log, known, cursors, restarts, has_just_restarted] = replica;
    std::size_t furthest = 0;
    for (const auto& [peer, cursor] : cursors) furthest = std::max(furthest, cursor);
    switch (mutation.slip) {
      case 0:  // each cursor goes one too far
        for (auto& [peer, cursor] : cursors) ++cursor;
        return;
      case 1:  // the cursors get mixed up
        for (auto& [peer, cursor] : cursors) cursor = furthest;
        return;
      case 2:  // the log is read back in another order, which the others' cursors do not fit
        return std::sort(log.begin(), log.end());
      case 3:  // the oldest entry is compacted away
        return (void)log.erase(log.begin());
      case 4:  // the number of its last increment is used again
        return (void)(made = std::max(made - 1, 0));
      default:  // it forgets that it has the newest entry
        return (void)known.erase(log.back());
    }
  }
};

}  // namespace mrdt::bench
