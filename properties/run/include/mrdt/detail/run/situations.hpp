#pragma once

// The situations in which merge functions go wrong, and how often a search met them.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include "mrdt/detail/history/replicas.hpp"

namespace mrdt::detail {

enum class Situation : std::uint8_t {
  concurrent_updates,  ///< A merge brings together two updates of one element, neither of which sees the other.
  repeated_merge,      ///< Two branches that have merged before, in either direction, merge again.
  virtual_base,
  empty_answer,  ///< An update that returns a value returns null, as an empty dequeue does.
  same_events,   ///< Two versions hold the same events.
  mixed_syncs,   ///< Merges sync in two ways.
  upkeep,
  filled_gap,       ///< A branch receives updates out of order, and then has all that they see.
  repeated_update,  ///< A branch receives an update that it has already.
  settling,
  skewed_clock,  ///< A step gets a clock other than the latest time.
};

inline constexpr std::array kSituations{
    Situation::concurrent_updates, Situation::repeated_merge, Situation::virtual_base, Situation::empty_answer,
    Situation::same_events,        Situation::mixed_syncs,    Situation::upkeep,       Situation::filled_gap,
    Situation::repeated_update,    Situation::settling,       Situation::skewed_clock};

/// As in JSON.
inline std::string_view name(Situation situation) {
  constexpr std::array kNames{"concurrent_updates", "repeated_merge", "virtual_base", "empty_answer",
                              "same_events",        "mixed_syncs",    "upkeep",       "filled_gap",
                              "repeated_update",    "settling",       "skewed_clock"};
  return kNames.at(static_cast<std::size_t>(situation));
}

/// The situations that one history met, and the ways to sync and kinds of upkeep that it used.
class Situations {
 public:
  static constexpr std::size_t kFirstWay = kSituations.size() + 1;
  static constexpr std::size_t kBits = kFirstWay + 2 * kMostWaysOfAKind;

  [[nodiscard]] bool has(Situation situation) const { return (bits_ >> static_cast<unsigned>(situation) & 1U) != 0; }
  void add(Situation situation, bool met = true) {
    bits_ |= static_cast<std::uint64_t>(met) << static_cast<unsigned>(situation);
  }
  void add(const Way& way) { bits_ |= std::uint64_t{1} << (kFirstWay + way.number); }

  /// Whether `linearizable` gave up on some version. That is no situation, but it is counted like one.
  [[nodiscard]] bool gave_up() const { return (bits_ & kGaveUp) != 0; }
  void give_up() { bits_ |= kGaveUp; }

  void add(Situations others) { bits_ |= others.bits_; }
  [[nodiscard]] std::uint64_t bits() const { return bits_ & ~kGaveUp; }

 private:
  static constexpr std::uint64_t kGaveUp = 1U << kSituations.size();
  std::uint64_t bits_ = 0;
};

/// How often a subject that can refuse steps did so.
struct Refusals {
  std::uint64_t updates = 0;
  std::uint64_t refused_updates = 0;
  /// Only merges in which each side has events of its own, since no other may conflict.
  std::uint64_t merges = 0;
  std::uint64_t conflicts = 0;
  /// Histories that ended because a virtual base conflicted.
  std::uint64_t conflicting_bases = 0;

  void add(const Refusals& other) {
    *this = {updates + other.updates, refused_updates + other.refused_updates, merges + other.merges,
             conflicts + other.conflicts, conflicting_bases + other.conflicting_bases};
  }
  [[nodiscard]] bool any() const { return refused_updates + conflicts + conflicting_bases > 0; }
  [[nodiscard]] bool nearly_every_update() const {
    return refused_updates > 0 && refused_updates >= updates - updates / 20;
  }
  [[nodiscard]] bool every_merge() const { return conflicts > 0 && conflicts == merges; }
  bool operator==(const Refusals&) const = default;
};

/// How many histories were run, and how many of them met each situation.
class Tally {
 public:
  std::uint64_t histories = 0;
  std::uint64_t gave_up = 0;
  /// Whether some call gave two different answers. Absent if no call gave any.
  std::optional<bool> answers_differed;
  /// The most steps and the most branches of any history. Only the random engine notes them.
  std::size_t longest = 0;
  std::size_t most_branches = 0;
  Refusals refusals;

  std::uint64_t& met(Situation situation) { return met_[static_cast<std::size_t>(situation)]; }
  [[nodiscard]] std::uint64_t met(Situation situation) const { return met_[static_cast<std::size_t>(situation)]; }

  /// By `Way::number`.
  std::uint64_t& used(std::size_t way) { return met_.at(Situations::kFirstWay + way); }
  [[nodiscard]] std::uint64_t used(std::size_t way) const { return met_.at(Situations::kFirstWay + way); }

  void add(Situations of_one_history) {
    ++histories;
    gave_up += static_cast<unsigned>(of_one_history.gave_up());
    for (std::uint64_t left = of_one_history.bits(); left != 0; left &= left - 1) {
      ++met_[static_cast<std::size_t>(std::countr_zero(left))];
    }
  }

  void add(const Tally& other) {
    histories += other.histories;
    gave_up += other.gave_up;
    refusals.add(other.refusals);
    answers_differed = std::max(answers_differed, other.answers_differed);
    longest = std::max(longest, other.longest);
    most_branches = std::max(most_branches, other.most_branches);
    for (std::size_t bit = 0; bit < met_.size(); ++bit) met_[bit] += other.met_[bit];
  }

  bool operator==(const Tally&) const = default;

 private:
  std::array<std::uint64_t, Situations::kBits> met_{};
};

}  // namespace mrdt::detail
