#include "mrdt/detail/history/text.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace mrdt::detail {
namespace {

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::vector<std::size_t>> cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t substitution = from[i - 1] == to[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + substitution});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

bool is_control(std::string_view character) {
  const auto first = static_cast<unsigned char>(character[0]);
  if (character.starts_with("\xEF\xBF\xBE") || character.starts_with("\xEF\xBF\xBF")) return true;  // XML forbids these
  return first < 0x20 || first == 0x7F || (first == 0xC2 && static_cast<unsigned char>(character[1]) < 0xA0);
}

bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z'); }

}  // namespace

bool continues_word(char letter) {
  return is_letter(letter) || (letter >= '0' && letter <= '9') || letter == '_' || letter == '-' || letter == '.';
}

bool is_plain_word(std::string_view text) {
  if (text.empty() || text == "true" || text == "false" || text == "null") return false;
  return (is_letter(text[0]) || text[0] == '_') && std::all_of(text.begin(), text.end(), continues_word);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0xFFU; };
  const unsigned first = byte(0);
  if (first < 0x80) return 1;
  if (first < 0xC2 || first > 0xF4) return 0;
  // The second byte rules out overlong forms, surrogates and anything past U+10FFFF.
  if ((first == 0xE0 && byte(1) < 0xA0) || (first == 0xED && byte(1) > 0x9F)) return 0;
  if ((first == 0xF0 && byte(1) < 0x90) || (first == 0xF4 && byte(1) > 0x8F)) return 0;
  const std::size_t length = 2 + static_cast<std::size_t>(first >= 0xE0) + static_cast<std::size_t>(first >= 0xF0);
  for (std::size_t at = 1; at < length; ++at) {
    if ((byte(at) & 0xC0U) != 0x80) return 0;
  }
  return length;
}

std::string utf8_of(char32_t point) {
  std::string text;
  constexpr std::array<unsigned, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  const unsigned tail = static_cast<unsigned>(point >= 0x80) + static_cast<unsigned>(point >= 0x800) +
                        static_cast<unsigned>(point >= 0x10000);
  text += static_cast<char>(kLead[tail] | point >> (6 * tail));
  for (unsigned left = tail; left > 0; --left) text += static_cast<char>(0x80U | (point >> (6 * (left - 1)) & 0x3FU));
  return text;
}

std::string printable(std::string_view text, std::size_t most) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string shown;
  for (std::size_t characters = 0; !text.empty(); ++characters) {
    if (characters == most) return shown + "...";
    const std::size_t length = character_length(text);
    if (length == 0 || is_control(text)) {
      const auto byte = static_cast<unsigned char>(text[0]);
      shown += byte == '\n' ? std::string("\\n") : std::string{'\\', 'x', kDigits[byte / 16], kDigits[byte % 16]};
      text.remove_prefix(1);
    } else {
      shown += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return shown;
}

std::string in_quotes(std::string_view text) { return '\'' + printable(text, 60) + '\''; }

std::string quoted_lines(std::string_view text) {
  std::string quoted;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    quoted.append("  | ").append(printable(text.substr(0, end), 300)) += '\n';
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return quoted;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) text.append(i == 0 ? "" : separator).append(parts[i]);
  return text;
}

std::string grouped(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  return grouped(count).append(" ").append(count == 1 ? one : many);
}

std::string table(const std::vector<std::vector<std::string>>& rows, std::string_view indent) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }
  std::string text;
  for (const auto& row : rows) {
    text += indent;
    for (std::size_t column = 0; column < row.size(); ++column) {
      text += row[column];
      if (column + 1 < row.size()) text.append(widths[column] - row[column].size() + 2, ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string suggestion(std::string_view wrong, const std::vector<std::string>& choices) {
  constexpr std::size_t kLongestWord = 80;
  const std::string typed = lower_case(wrong.substr(0, kLongestWord));
  const std::size_t tolerance = std::min<std::size_t>((typed.size() + 1) / 3, 3);
  const std::string* nearest = nullptr;
  std::size_t least = std::string::npos;
  std::vector<std::string> listed;
  for (const std::string& choice : choices) {
    listed.push_back(printable(choice, kLongestWord));
    const std::string known = lower_case(std::string_view(choice).substr(0, kLongestWord));
    const std::size_t distance = edit_distance(typed, known);
    const bool shares_start =
        std::min(typed.size(), known.size()) >= 3 && (typed.starts_with(known) || known.starts_with(typed));
    if (distance < least && (distance <= tolerance || shares_start)) {
      least = distance;
      nearest = &choice;
    }
  }
  if (nearest != nullptr) return "; did you mean " + in_quotes(*nearest) + "?";
  return choices.empty() ? "" : "; expected one of: " + joined(listed, ", ");
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view kSafe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:@%+,";
  if (!text.empty() && text.find_first_not_of(kSafe) == std::string_view::npos) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return word + '\'';
}

}  // namespace mrdt::detail
