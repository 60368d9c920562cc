#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace mrdt::detail {

/// The one to four UTF-8 bytes of a code point, with the first in the lowest bits.
using Letter = std::uint32_t;

inline std::vector<Letter> letters_of(std::string_view text) {
  std::vector<Letter> letters;
  unsigned shift = 32;
  for (const char unit : text) {
    const Letter byte = static_cast<unsigned char>(unit);
    if (byte >> 6U != 2 || shift == 32) {
      letters.push_back(0);
      shift = 0;
    }
    letters.back() |= byte << shift;
    shift += 8;
  }
  return letters;
}

inline std::string text_of_letters(const std::vector<Letter>& letters) {
  std::string text;
  text.reserve(letters.size());
  for (Letter letter : letters) {
    do {
      text += static_cast<char>(letter);
    } while ((letter >>= 8U) != 0);
  }
  return text;
}

}  // namespace mrdt::detail
