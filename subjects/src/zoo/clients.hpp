#pragma once

// Types whose faults need a server, a wall clock or a restart. Each comes with its repair.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "mrdt/replication.hpp"
#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// In `unheard`, the server gets the request, and its reply is lost.
inline const Replication kWithLostReplies{.exchanges = {{"sync", Direction::both}, {"unheard", Direction::up}}};

/// A counter whose client numbers its batches, so that the server can ignore one that comes again. The faulty client
/// folds an increment into a batch that it has already sent.
template <bool IsRepaired>
struct LostAcknowledgement {
  using Signature = counter::Signature;
  static inline const Replication replication = kWithLostReplies;

  struct Server {
    std::int64_t total = 0;
    std::map<Replica, std::size_t> batches_taken;
  };

  std::int64_t confirmed = 0;
  std::vector<std::int64_t> batches;
  std::size_t acknowledged = 0;
  std::size_t sent = 0;

  void apply(counter::Inc, Context) {
    if (batches.size() == (IsRepaired ? sent : acknowledged)) batches.push_back(0);
    ++batches.back();
  }

  [[nodiscard]] std::int64_t query(counter::Read) const {
    std::int64_t total = confirmed;
    for (std::size_t batch = acknowledged; batch < batches.size(); ++batch) total += batches[batch];
    return total;
  }

  void exchange(Server& server, const Sync& sync) {
    for (std::size_t& taken = server.batches_taken[*sync.replica]; taken < batches.size(); ++taken) {
      server.total += batches[taken];
    }
    sent = batches.size();
    if (sync.via == "unheard") return;
    acknowledged = sent;
    confirmed = server.total;
  }
};

/// A counter whose server keeps a log of increments. A client uploads its own until it hears back. The faulty server
/// appends them again.
template <bool IsRepaired>
struct RetriedUpload {
  using Signature = counter::Signature;
  static inline const Replication replication = kWithLostReplies;

  using Server = std::vector<Time>;

  std::vector<Time> log;
  std::vector<Time> outbox;

  void apply(counter::Inc, Context at) { outbox.push_back(at.time); }

  [[nodiscard]] std::int64_t query(counter::Read) const { return std::ssize(log) + std::ssize(outbox); }

  void exchange(Server& server, const Sync& sync) {
    for (const Time id : outbox) {
      if (!IsRepaired || std::count(server.begin(), server.end(), id) == 0) server.push_back(id);
    }
    if (sync.via == "unheard") return;
    outbox.clear();
    log = server;
  }
};

/// A register in which the later stamp wins. The faulty stamp is the wall clock alone, so a write can lose to one that
/// it has replaced.
template <bool IsRepaired>
struct WallClock {
  using Signature = reg::Signature<std::int64_t>;
  static inline const Replication replication{.clock = true};

  Time stamp = 0;
  Replica writer = 0;
  std::optional<std::int64_t> value;

  void apply(reg::Write<std::int64_t> write, Context at) {
    *this = {IsRepaired ? std::max(at.clock, stamp + 1) : at.clock, at.replica, write.value};
  }

  [[nodiscard]] std::optional<std::int64_t> query(reg::Read) const { return value; }

  static WallClock merge(const WallClock& ours, const WallClock& theirs) {
    return std::tie(ours.stamp, ours.writer, ours.value) < std::tie(theirs.stamp, theirs.writer, theirs.value) ? theirs
                                                                                                               : ours;
  }
};

/// A set whose client asks only for the rows since its last sync. The faulty one goes by the clocks of the devices, and
/// the repaired one by the server's count of rows.
template <bool IsRepaired>
struct ClockWatermark {
  using Signature = set::GrowOnlySignature<std::int64_t>;
  static inline const Replication replication{.exchanges = {{"sync", Direction::both}}, .clock = true};

  /// Each row is a stamp and an element.
  using Server = std::vector<std::pair<Time, std::int64_t>>;

  std::set<std::int64_t> elements;
  std::vector<std::int64_t> outbox;
  Time watermark = 0;

  void apply(set::Add<std::int64_t> add, Context) {
    elements.insert(add.element);
    outbox.push_back(add.element);
  }

  [[nodiscard]] std::set<std::int64_t> query(set::Read) const { return elements; }
  [[nodiscard]] bool query(set::Contains<std::int64_t> asked) const { return elements.contains(asked.element); }

  void exchange(Server& server, const Sync& sync) {
    const auto now = [&] { return IsRepaired ? std::ssize(server) : sync.clock; };
    for (const std::int64_t element : std::exchange(outbox, {})) server.emplace_back(now(), element);
    for (const auto& [stamp, element] : server) {
      if (stamp >= watermark) elements.insert(element);
    }
    watermark = now();
  }
};

/// A set whose client stores its elements at once, and uploads them later. The faulty client keeps the list of what to
/// upload only in memory.
template <bool IsRepaired>
struct LostOutbox {
  using Signature = set::GrowOnlySignature<std::int64_t>;
  static inline const Replication replication{.exchanges = {{"sync", Direction::both}}, .restarts = {"restart"}};

  using Server = std::set<std::int64_t>;

  std::set<std::int64_t> stored;
  std::set<std::int64_t> outbox;

  void apply(set::Add<std::int64_t> add, Context) {
    stored.insert(add.element);
    outbox.insert(add.element);
  }

  [[nodiscard]] std::set<std::int64_t> query(set::Read) const { return stored; }
  [[nodiscard]] bool query(set::Contains<std::int64_t> asked) const { return stored.contains(asked.element); }

  void exchange(Server& server, const Sync& /*sync*/) {
    server.merge(std::exchange(outbox, {}));
    stored.insert(server.begin(), server.end());
  }

  void upkeep(std::string_view /*restart*/, Replica /*own*/) {
    outbox = IsRepaired ? stored : std::set<std::int64_t>{};
  }
};

}  // namespace mrdt::faulty
