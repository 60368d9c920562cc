#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "mrdt/context.hpp"
#include "mrdt/detail/history/vocabulary.hpp"

namespace mrdt::detail {

/// What a step does to the branches, without saying which operation it calls.
///
/// Code does not test for one kind. It asks one of the questions below, which `traits` answers for every kind, or it
/// has a `switch` without a `default`. So when a kind is added, the build stops at each place that must decide what it
/// does.
struct Move {
  enum class Kind : std::uint8_t { fork, update, merge, query, upkeep, receive, exchange };

  Kind kind = Kind::fork;
  Replica branch = 0;
  Replica source = 0;  // only if it `has_source`
  /// For a merge or an exchange: it is stated to conflict, and so to leave its branch as it was.
  bool conflicts = false;
  /// For a receive: the time of its update. For an update: 0, or its time from `label_updates`.
  std::uint32_t time = 0;

  [[nodiscard]] constexpr bool makes_branch() const { return traits().effect == Effect::new_branch; }
  /// Whether it makes an event, which takes the next time.
  [[nodiscard]] constexpr bool makes_event() const { return traits().effect == Effect::new_event; }
  /// Whether its branch gets all the events of its source.
  [[nodiscard]] constexpr bool merges() const { return traits().effect == Effect::events_of_source; }
  /// Whether its branch gets the one event of its `time`.
  [[nodiscard]] constexpr bool delivers() const { return traits().effect == Effect::one_event; }
  /// Whether its branch, a client, meets the server. Its way says which events move.
  [[nodiscard]] constexpr bool exchanges() const { return traits().effect == Effect::events_of_server; }
  /// Whether it may bring concurrent events together, and so may conflict.
  [[nodiscard]] constexpr bool syncs() const { return merges() || exchanges(); }
  /// Whether a subject with a clock is told that clock.
  [[nodiscard]] constexpr bool reads_clock() const { return makes_event() || syncs(); }
  /// Whether it changes the state of its branch, and must change no answer.
  [[nodiscard]] constexpr bool only_maintains() const { return traits().effect == Effect::new_state; }
  /// Whether it takes a state from another branch.
  [[nodiscard]] constexpr bool has_source() const { return makes_branch() || merges(); }
  /// Whether it calls one of the subject's operations.
  [[nodiscard]] constexpr bool has_call() const { return traits().has_call; }
  /// Whether it moves the head of a branch that exists.
  [[nodiscard]] constexpr bool moves_head() const { return counts() && !makes_branch(); }
  /// Whether it counts towards the length of a history.
  [[nodiscard]] constexpr bool counts() const { return traits().effect != Effect::none; }
  /// The branch from whose head it starts.
  [[nodiscard]] constexpr Replica origin() const { return makes_branch() ? source : branch; }

  bool operator==(const Move&) const = default;

 private:
  enum class Effect : std::uint8_t {
    new_branch,
    new_event,
    events_of_source,
    none,
    new_state,
    one_event,
    events_of_server
  };

  struct Traits {
    Effect effect;
    bool has_call = false;
  };

  // Inlined, each question above folds to a comparison. GCC would otherwise call this for every question, which costs
  // the exhaustive engine a twentieth of its time.
  [[nodiscard, gnu::always_inline]] constexpr Traits traits() const {
    switch (kind) {
      case Kind::fork:
        return {Effect::new_branch};
      case Kind::update:
        return {Effect::new_event, true};
      case Kind::merge:
        return {Effect::events_of_source};
      case Kind::upkeep:
        return {Effect::new_state};
      case Kind::receive:
        return {Effect::one_event};
      case Kind::exchange:
        return {Effect::events_of_server};
      case Kind::query:
        break;
    }
    return {Effect::none, true};
  }
};

/// The largest integer that every JSON parser reads exactly.
inline constexpr Time kLatestClock = (Time{1} << 53U) - 1;

struct Step : Move {
  std::uint32_t line = 0;                         // in its file, if it came from one
  CallPtr call = nullptr;                         // only if it `has_call`
  std::shared_ptr<const Value> stated = nullptr;  // the answer after `->`
  /// For upkeep, an exchange, and a merge that does not sync in the default way.
  const Way* way = nullptr;
  /// What follows `@`, if it `reads_clock`. It is 0 for the true clock.
  Time clock = 0;

  /// The clock that it gets. `latest` is the time of the latest update, which may be this one.
  [[nodiscard]] Time clock_at(Time latest) const { return clock != 0 ? clock : std::max<Time>(latest, 1); }
  /// Whether leaving it out must change nothing, not even later. A restart may.
  [[nodiscard]] bool is_dispensable() const { return only_maintains() && !way->is_restart; }

  static Step fork(Replica branch, Replica source) { return {{Kind::fork, branch, source}}; }
  static Step merge(Replica into, Replica from, const Way* way = nullptr) {
    return {{Kind::merge, into, from}, 0, nullptr, nullptr, way};
  }
  static Step upkeep(Replica branch, const Way& way) { return {{Kind::upkeep, branch}, 0, nullptr, nullptr, &way}; }
  static Step exchange(Replica client, const Way& way) { return {{Kind::exchange, client}, 0, nullptr, nullptr, &way}; }
  static Step receive(Replica branch, std::size_t time) {
    return {{Kind::receive, branch, 0, false, static_cast<std::uint32_t>(time)}};
  }
  static Step calling(Replica branch, CallPtr call) {
    return {{call->shape->is_update ? Kind::update : Kind::query, branch}, 0, std::move(call)};
  }
};

}  // namespace mrdt::detail
