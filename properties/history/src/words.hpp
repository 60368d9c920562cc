// The 64-bit words behind integers and choices.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {

// In a fuzzer's input, an integer has its lowest byte first.
inline constexpr std::size_t kWordBytes = 8;

inline std::uint64_t unsigned_from(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < std::min(bytes.size(), kWordBytes); ++i) {
    bits |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  return bits;
}

inline std::uint64_t sign_extended_from(std::string_view bytes) {
  const std::uint64_t bits = unsigned_from(bytes);
  if (bytes.empty() || bytes.size() >= kWordBytes) return bits;
  const std::uint64_t sign = std::uint64_t{1} << (8 * bytes.size() - 1);
  return (bits ^ sign) - sign;
}

inline std::string whole_word(std::uint64_t bits) {
  std::string bytes;
  for (std::size_t i = 0; i < kWordBytes; ++i) bytes += static_cast<char>(bits >> (8 * i));
  return bytes;
}

/// The fewest bytes from which `read` gives these bits back.
inline std::string shortest_word(std::uint64_t bits, std::uint64_t (*read)(std::string_view)) {
  std::string bytes = whole_word(bits);
  while (bytes.size() > 1 && read(std::string_view(bytes).substr(0, bytes.size() - 1)) == bits) {
    bytes.pop_back();
  }
  return bytes;
}

inline std::uint64_t any_magnitude(Random& random) {
  const std::uint64_t bits = random.next();
  return bits >> random.below(64);
}

}  // namespace mrdt::detail
