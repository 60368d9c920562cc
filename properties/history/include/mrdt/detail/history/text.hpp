#pragma once

// Putting users' text into messages.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace mrdt::detail {

/// Whether the character may be part of a plain word.
bool continues_word(char letter);
/// Whether a history file can hold the string without quotes.
bool is_plain_word(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// The length of the UTF-8 character at the start, or 0 if there is none.
std::size_t character_length(std::string_view text);
std::string utf8_of(char32_t point);
/// One line of valid UTF-8 with no control character, cut after `most` characters.
std::string printable(std::string_view text, std::size_t most = std::string_view::npos);
/// In single quotes, printable and short.
std::string in_quotes(std::string_view text);
/// Makes each line printable, and puts a bar before it.
std::string quoted_lines(std::string_view text);
std::string joined(const std::vector<std::string>& parts, std::string_view separator);
/// `10,000`.
std::string grouped(std::uint64_t count);
/// `1 step`, `10,000 steps`.
std::string counted(std::uint64_t count, std::string_view one, std::string_view many);
/// Left-aligned columns.
std::string table(const std::vector<std::vector<std::string>>& rows, std::string_view indent = "");
/// To follow "unknown ...": `; did you mean 'x'?` for a near miss, else the choices.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& choices);
/// One word that a POSIX shell reads back as this text.
std::string shell_word(std::string_view text);

}  // namespace mrdt::detail
