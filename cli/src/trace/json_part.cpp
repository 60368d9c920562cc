#include "json_part.hpp"

#include <charconv>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"

namespace mrdt::detail {
namespace {

bool is_between_values(char letter) {
  return letter == ',' || letter == ':' || letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r';
}
bool is_closing(char letter) { return letter == ']' || letter == '}'; }

/// The text from the next value on, or from the closing bracket if there is no further value.
std::string_view from_next_value(std::string_view json) {
  while (!json.empty() && is_between_values(json[0])) json.remove_prefix(1);
  return json;
}

/// The value that the text starts with.
std::string_view leading_value(std::string_view json) {
  std::size_t end = 0;
  if (json[0] != '"' && json[0] != '[' && json[0] != '{') {
    while (end < json.size() && !is_between_values(json[end]) && !is_closing(json[end])) ++end;
    return json.substr(0, end);
  }
  for (std::size_t depth = 0; end == 0 || depth > 0; ++end) {
    if (json[end] == '"') {
      for (++end; json[end] != '"';) end += json[end] == '\\' ? 2U : 1U;
    }
    if (json[end] == '[' || json[end] == '{') ++depth;
    if (is_closing(json[end])) --depth;
  }
  return json.substr(0, end);
}

std::string_view after_leading_value(std::string_view json) {
  return from_next_value(json.substr(leading_value(json).size()));
}

std::string unquoted(std::string_view literal) {
  if (literal.find('\\') == std::string_view::npos) return std::string(literal.substr(1, literal.size() - 2));
  return *parse_json(literal).value().get_if<std::string>();
}

}  // namespace

JsonPart::JsonPart(const std::string& file, std::string_view json) : file_(&file), rest_(from_next_value(json)) {}

void JsonPart::refuse(const std::string& cause) const {
  throw error_at(*file_, 0, (parent_ == nullptr ? "the trace" : place()) + ' ' + cause);
}

std::string JsonPart::place() const {
  const std::string outer = parent_->parent_ == nullptr ? "" : parent_->place();
  if (key_.empty()) return outer + '[' + std::to_string(index_) + ']';
  return (outer.empty() ? "" : outer + '.').append(key_);
}

std::optional<JsonPart> JsonPart::find(std::string_view key) const {
  if (rest_[0] != '{') refuse("is not an object");
  for (std::string_view rest = from_next_value(rest_.substr(1)); rest[0] != '}';) {
    const std::string_view value = after_leading_value(rest);
    if (unquoted(leading_value(rest)) == key) return JsonPart(*this, value, key, 0);
    rest = after_leading_value(value);
  }
  return std::nullopt;
}

JsonPart JsonPart::member(std::string_view key) const {
  const std::optional<JsonPart> found = find(key);
  if (!found) refuse("has no member " + in_quotes(key));
  return *found;
}

std::optional<JsonPart> JsonPart::first_element() const {
  if (rest_[0] != '[') refuse("is not an array");
  const std::string_view rest = from_next_value(rest_.substr(1));
  return rest[0] == ']' ? std::nullopt : std::optional(JsonPart(*this, rest, {}, 0));
}

std::optional<JsonPart> JsonPart::next_element() const {
  const std::string_view rest = after_leading_value(rest_);
  return rest[0] == ']' ? std::nullopt : std::optional(JsonPart(*parent_, rest, {}, index_ + 1));
}

std::string JsonPart::text() const {
  if (rest_[0] != '"') refuse("is not a string");
  return unquoted(leading_value(rest_));
}

std::int64_t JsonPart::natural() const {
  if (rest_[0] != '-' && (rest_[0] < '0' || rest_[0] > '9')) refuse("is not a whole number");
  const std::string_view literal = leading_value(rest_);
  std::int64_t number = 0;
  const auto [end, problem] = std::from_chars(literal.data(), literal.data() + literal.size(), number);
  if (problem != std::errc{} || end != literal.data() + literal.size()) {
    // `2.0` and `1e3` are whole numbers too.
    const Value value = parse_json(literal).value();
    if (value.get_if<std::int64_t>() == nullptr) refuse("is not a whole number");
    number = *value.get_if<std::int64_t>();
  }
  if (number < 0) refuse("is negative");
  return number;
}

}  // namespace mrdt::detail
