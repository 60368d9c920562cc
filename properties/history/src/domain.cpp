#include "mrdt/detail/history/domain.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

std::uint64_t magnitude(const Value& value) {
  if (const auto* integer = value.get_if<std::int64_t>()) {
    const auto bits = static_cast<std::uint64_t>(*integer);
    return *integer < 0 ? 0 - bits : bits;
  }
  if (const auto* text = value.get_if<std::string>()) return text->size();
  return value.json().size() << 32U;
}

/// A JSON string, in which `\x80` to `\xff` also stand for bytes that are not UTF-8.
std::optional<Value> parse_string(std::string_view word) {
  std::string bytes;
  std::size_t start = 1;
  for (std::size_t at = start; at < word.size(); at += word[at] == '\\' ? 2U : 1U) {
    unsigned byte = 0;
    const bool is_byte = word.substr(at).starts_with("\\x") && at + 4 < word.size() &&
                         std::from_chars(&word[at + 2], &word[at + 4], byte, 16).ptr == &word[at + 4] && byte >= 0x80;
    if (!is_byte && at + 1 < word.size()) continue;
    const std::optional<Value> part = parse_json('"' + std::string(word.substr(start, at - start)) + '"');
    if (!part) return std::nullopt;
    bytes += *part->get_if<std::string>();
    if (is_byte) bytes += static_cast<char>(byte);
    start = at + 4;
  }
  return Value::of(std::move(bytes));
}

}  // namespace

std::uint64_t Domain::complexity(const Value& value) const {
  for (std::uint64_t ordinal = 0; ordinal < kSimpleValues; ++ordinal) {
    if (simple(ordinal) == value) return ordinal;
  }
  return kSimpleValues + std::min(magnitude(value), ~std::uint64_t{0} - kSimpleValues);
}

std::vector<Value> Domain::simpler_than(const Value& value) const {
  std::vector<Value> candidates;
  for (std::uint64_t ordinal = 0; ordinal < kFirstValuesTried; ++ordinal) candidates.push_back(simple(ordinal));
  if (contains(value)) add_shrinks(value, candidates);
  const std::uint64_t current = complexity(value);
  std::erase_if(candidates, [&](const Value& candidate) { return complexity(candidate) >= current; });
  return candidates;
}

/// A position names no query. It is taken to count in `read`, if that gives a sequence.
oracle::detail::SameArguments Domain::same_as(const Value& value, const AskTwoStates& ask) const {
  if (!is(Role::position)) return std::vector{value};
  const auto [then, now] = ask(std::array{Value::of("read")});
  if (then.get_if<Value::Array>() == nullptr && then.get_if<std::string>() == nullptr) return std::vector{value};
  return (traits.growth > 0 ? oracle::detail::same_gap : oracle::detail::same_index)(value, then, now);
}

std::optional<std::vector<std::vector<Value>>> same_parts(const std::vector<Value>& parts,
                                                          const std::function<const Domain&(std::size_t)>& domain_of,
                                                          const AskTwoStates& ask) {
  // Each choice is a run of its own, so more than these could not be made.
  constexpr std::size_t kMostChoices = 256;
  std::vector<std::vector<Value>> choices(1);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const oracle::detail::SameArguments values = domain_of(part).same_as(parts[part], ask);
    if (!values || values->size() * choices.size() > kMostChoices) return std::nullopt;
    for (const std::vector<Value>& earlier : std::exchange(choices, {})) {
      for (const Value& value : *values) choices.emplace_back(earlier).push_back(value);
    }
  }
  return choices;
}

std::string_view Domain::placeholder() const {
  constexpr std::array kByType{"INTEGER", "BOOLEAN", "STRING", "NUMBER", "JSON"};
  return kByType.at(static_cast<std::size_t>(traits.type));
}

Value read_any_argument(std::string_view word) {
  const bool quoted = word[0] == '"';
  const std::optional<Value> json = quoted ? parse_string(word) : is_plain_word(word) ? std::nullopt : parse_json(word);
  if (quoted && !json) {
    throw Error("the string " + in_quotes(word) + R"( is not JSON; write a backslash as \\ and a tab as \t)");
  }
  if (!json && (word[0] == '[' || word[0] == '{')) throw Error("the argument " + in_quotes(word) + " is not JSON");
  return json ? *json : Value::of(word);
}

Value Domain::read(std::string_view word) const {
  const bool is_text = traits.type == Type::text;
  if (traits.type != Type::json && word[0] != '"' &&
      (word[0] == '\'' || word.find_first_of("\"[]{},\\") != std::string_view::npos)) {
    throw Error("the argument " + in_quotes(word) + " is neither a JSON scalar nor one plain word; it must be " +
                description() + (is_text ? ", in double quotes" : ""));
  }
  Value value = read_any_argument(word);
  // A long number with a point or an exponent may have been rounded to another integer.
  const bool rounded =
      traits.type == Type::integer && value.json() != word && word.size() > std::numeric_limits<double>::digits10;
  if (contains(value) && !rounded) return value;
  throw Error("the argument " + in_quotes(word) + " must be " + description() +
              (is_text ? "; did you mean " + in_quotes('"' + std::string(word) + '"') + "?" : ""));
}

std::string Domain::word_for(const Value& value) const {
  const std::string name = name_of(value);
  return name.empty() ? argument_text(value) : name;
}

std::string argument_text(const Value& argument) {
  const auto* text = argument.get_if<std::string>();
  return text != nullptr && is_plain_word(*text) ? *text : readable(argument);
}

}  // namespace mrdt::detail
