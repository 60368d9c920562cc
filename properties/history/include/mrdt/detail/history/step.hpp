#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "mrdt/context.hpp"
#include "mrdt/detail/history/vocabulary.hpp"

namespace mrdt::detail {

/// What a step does to the branches, without saying which operation it calls.
///
/// Code that treats the kinds differently asks one of the questions below, or has a `switch` without a `default`. So
/// when a kind is added, the build stops at every place that must decide what to do with it.
struct Move {
  enum class Kind : std::uint8_t { fork, update, merge, query, upkeep, receive };

  Kind kind = Kind::fork;
  Replica branch = 0;
  Replica source = 0;  // only if it `has_source`
  /// For a merge: it is stated to conflict, and so to leave its branch as it was.
  bool conflicts = false;
  /// For a receive: the time of its update. For an update: 0, or its time from `label_updates`.
  std::uint32_t time = 0;

  [[nodiscard]] constexpr bool is(Kind other) const { return kind == other; }
  /// Whether it takes a state from another branch.
  [[nodiscard]] constexpr bool has_source() const { return traits().has_source; }
  /// Whether it calls one of the subject's operations.
  [[nodiscard]] constexpr bool has_call() const { return traits().has_call; }
  /// Whether it moves the head of a branch that exists.
  [[nodiscard]] constexpr bool moves_head() const { return traits().moves_head; }
  /// Whether it counts towards the length of a history.
  [[nodiscard]] constexpr bool counts() const { return traits().counts; }
  /// The branch from whose head it starts.
  [[nodiscard]] constexpr Replica origin() const { return is(Kind::fork) ? source : branch; }

  bool operator==(const Move&) const = default;

 private:
  struct Traits {
    bool has_source = false;
    bool has_call = false;
    bool moves_head = false;
    bool counts = true;
  };

  [[nodiscard]] constexpr Traits traits() const {
    switch (kind) {
      case Kind::fork:
        return {.has_source = true};
      case Kind::update:
        return {.has_call = true, .moves_head = true};
      case Kind::merge:
        return {.has_source = true, .moves_head = true};
      case Kind::upkeep:
      case Kind::receive:
        return {.moves_head = true};
      case Kind::query:
        break;
    }
    return {.has_call = true, .counts = false};
  }
};

struct Step : Move {
  std::uint32_t line = 0;                         // in its file, if it came from one
  CallPtr call = nullptr;                         // only if it `has_call`
  std::shared_ptr<const Value> stated = nullptr;  // the answer after `->`
  /// For upkeep, and for a merge that does not sync in the default way.
  const Way* way = nullptr;

  static Step fork(Replica branch, Replica source) { return {{Kind::fork, branch, source}}; }
  static Step merge(Replica into, Replica from, const Way* way = nullptr) {
    return {{Kind::merge, into, from}, 0, nullptr, nullptr, way};
  }
  static Step upkeep(Replica branch, const Way& way) { return {{Kind::upkeep, branch}, 0, nullptr, nullptr, &way}; }
  static Step receive(Replica branch, std::size_t time) {
    return {{Kind::receive, branch, 0, false, static_cast<std::uint32_t>(time)}};
  }
  static Step calling(Replica branch, CallPtr call) {
    return {{call->shape->is_update ? Kind::update : Kind::query, branch}, 0, std::move(call)};
  }
};

}  // namespace mrdt::detail
