#include "mrdt/detail/history/line.hpp"

#include <algorithm>
#include <array>

#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"

namespace mrdt::detail {
namespace {

// No operation has nearly as many, and it bounds the memory that one line can take.
constexpr std::size_t kMaxWords = 1024;

// Editors and web pages slip these in: no-break, thin and ideographic spaces, and zero-width ones.
constexpr std::array<std::string_view, 9> kWideSpaces{"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009",
                                                      "\u200B", "\u202F", "\u3000", "\uFEFF"};
constexpr std::array<std::string_view, 7> kTypographicQuotes{"“", "”", "„", "‘", "’", "«", "»"};
constexpr std::array<std::string_view, 6> kOtherArrows{"→", "⟶", "⇒", "=>", "–>", "—>"};
constexpr std::array<std::string_view, 3> kOtherMinuses{"−", "–", "—"};

template <std::size_t N>
std::size_t match(std::string_view text, const std::array<std::string_view, N>& choices) {
  for (const std::string_view choice : choices) {
    if (text.starts_with(choice)) return choice.size();
  }
  return 0;
}

std::size_t space_length(std::string_view text) {
  if (text.empty()) return 0;
  if (text[0] == ' ' || text[0] == '\t' || text[0] == '\f' || text[0] == '\v') return 1;
  return static_cast<unsigned char>(text[0]) < 0x80 ? 0 : match(text, kWideSpaces);
}

void skip_spaces(std::string_view& text) {
  while (const std::size_t length = space_length(text)) text.remove_prefix(length);
}

std::string_view take(std::string_view& text, std::size_t length) {
  const std::string_view taken = text.substr(0, length);
  text.remove_prefix(taken.size());
  return taken;
}

std::string_view take_character(const Lines& line, std::string_view& text) {
  const std::size_t length = character_length(text);
  if (length == 0) line.fail("the byte " + in_quotes(text.substr(0, 1)) + " is not UTF-8; save the file as UTF-8");
  return take(text, length);
}

/// Outside a string, these would be misread or would give a puzzling message.
void refuse_look_alikes(const Lines& line, std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x20 || first == 0x7F) {
    line.fail("the control character " + in_quotes(text.substr(0, 1)) + " is not text");
  }
  if (first < 0x80 && first != '=') return;
  if (const std::size_t length = match(text, kOtherArrows)) {
    line.fail(in_quotes(text.substr(0, length)) + " is not the arrow; did you mean '->'?");
  }
  if (const std::size_t length = match(text, kTypographicQuotes)) {
    line.fail(std::string(text.substr(0, length)) +
              " is a typographic quote; put strings in straight double quotes (\")");
  }
  if (const std::size_t length = match(text, kOtherMinuses)) {
    line.fail(in_quotes(text.substr(0, length)) + " is a typographic dash; write '-', or put the string in quotes");
  }
}

std::string_view take_string(const Lines& line, std::string_view& text) {
  std::string_view rest = text.substr(1);
  while (!rest.empty() && rest[0] != '"') {
    if (take_character(line, rest) == "\\" && !rest.empty()) take_character(line, rest);
  }
  if (rest.empty()) line.fail("the string " + in_quotes(text) + " has no closing quote");
  return take(text, text.size() - rest.size() + 1);
}

/// Skips an array or an object, which may have spaces in it. It skips nothing if the brackets never close.
void skip_brackets(const Lines& line, std::string_view& text) {
  std::string_view rest = text;
  for (std::size_t depth = 0; !rest.empty();) {
    if (rest[0] == '"') {
      take_string(line, rest);
      continue;
    }
    refuse_look_alikes(line, rest[0] == '\t' ? " " : rest);
    const char letter = take_character(line, rest)[0];
    if (letter == '[' || letter == '{') ++depth;
    if ((letter == ']' || letter == '}') && --depth == 0) return (void)(text = rest);
  }
}

std::string_view take_word(const Lines& line, std::string_view& text) {
  std::string_view rest = text;
  const auto at_end = [&] { return rest.empty() || space_length(rest) > 0 || rest.starts_with("->"); };
  if (rest[0] == '"') {
    take_string(line, rest);
    if (!at_end()) line.fail("a space must follow the string " + in_quotes(text.substr(0, text.size() - rest.size())));
  }
  if (text[0] == '[' || text[0] == '{') skip_brackets(line, rest);
  while (!at_end()) {
    refuse_look_alikes(line, rest);
    take_character(line, rest);
  }
  const std::string_view word = take(text, text.size() - rest.size());
  if (word[0] != '[' && word[0] != '{') return word;
  if (const auto limit = limit_passed_by(word, kLimitsInHistory)) line.fail("the argument " + *limit);
  return word;
}

std::string hint_for_answer(const std::string& json) {
  const std::string lower = lower_case(json);
  if (lower != json && json.find('"') == std::string::npos && parse_json(lower)) {
    return "; did you mean " + in_quotes(lower) + "?";
  }
  if (lower == "none" || lower == "nil" || lower == "empty") return "; did you mean 'null'?";
  if (is_plain_word(json)) return "; did you mean " + in_quotes('"' + json + '"') + "?";
  if (json.starts_with('{') && json.find(':') == std::string::npos) {
    return "; a set is written as an array, like [1, 2]";
  }
  return json.find('\'') == std::string::npos ? "" : "; strings take double quotes";
}

Value take_answer(const Lines& line, std::string_view& text) {
  std::string json;
  for (skip_spaces(text); !text.empty() && text[0] != '#';) {
    if (space_length(text) > 0) {
      skip_spaces(text);
      if (!text.empty() && text[0] != '#') json += ' ';
    } else if (text[0] == '"') {
      json += take_string(line, text);
    } else {
      refuse_look_alikes(line, text);
      json += take_character(line, text);
    }
  }
  if (json.empty()) line.fail("an answer must follow '->'");
  if (const auto limit = limit_passed_by(json, kLimitsInHistory)) line.fail("the answer " + *limit);
  std::optional<Value> answer = parse_json(json);
  if (!answer) line.fail("the answer " + in_quotes(json) + " is not JSON" + hint_for_answer(json));
  return std::move(*answer);
}

}  // namespace

bool Lines::next() {
  if (rest_.empty()) return false;
  text_ = take(rest_, rest_.find('\n'));
  take(rest_, 1);
  ++number_;
  return true;
}

bool is_blank(std::string_view line) {
  skip_spaces(line);
  return line.empty() || line[0] == '#';
}

std::optional<HeaderLine> split_header(std::string_view line) {
  skip_spaces(line);
  const auto key_length =
      static_cast<std::size_t>(std::find_if_not(line.begin(), line.end(), continues_word) - line.begin());
  const std::string_view key = take(line, key_length);
  skip_spaces(line);
  if (take(line, 1) != ":") return std::nullopt;
  skip_spaces(line);
  std::string_view rest = line;
  std::size_t length = 0;
  while (!rest.empty() && rest[0] != '#') {
    rest.remove_prefix(1);
    length = line.size() - rest.size();
    skip_spaces(rest);
  }
  return HeaderLine{key, line.substr(0, length)};
}

StepLine split_step(const Lines& line) {
  constexpr std::string_view kConflict = "conflict";
  StepLine step;
  std::string_view rest = line.text();
  for (skip_spaces(rest); !rest.empty() && rest[0] != '#'; skip_spaces(rest)) {
    if (rest.starts_with("->")) {
      rest.remove_prefix(2);
      skip_spaces(rest);
      step.conflicts = lower_case(rest.substr(0, kConflict.size())) == kConflict &&
                       (rest.size() == kConflict.size() || !continues_word(rest[kConflict.size()]));
      if (step.conflicts) {
        rest.remove_prefix(kConflict.size());
      } else {
        step.stated = take_answer(line, rest);
      }
    } else {
      if (step.words.size() == kMaxWords) line.fail("the step has more than " + counted(kMaxWords, "word", "words"));
      step.words.push_back(take_word(line, rest));
      step.call = line.text().substr(0, line.text().size() - rest.size());
    }
  }
  step.comment = rest;
  return step;
}

}  // namespace mrdt::detail
