#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace mrdt::detail {

/// SplitMix64. The standard distributions differ between libraries, and a seed must give the same run everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27U) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31U;
  }

  std::size_t below(std::size_t bound) { return static_cast<std::size_t>(next() % bound); }
  std::size_t between(std::size_t lowest, std::size_t highest) { return lowest + below(highest - lowest + 1); }
  bool percent(std::size_t chance) { return below(100) < chance; }
  std::size_t one_of(std::initializer_list<std::size_t> choices) { return choices.begin()[below(choices.size())]; }

  template <class Range>
  const auto& pick(const Range& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::uint64_t state_;
};

inline std::uint64_t mix(std::uint64_t one, std::uint64_t other) { return Random(Random(one).next() ^ other).next(); }

}  // namespace mrdt::detail
