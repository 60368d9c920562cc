#include "text/parse_call.hpp"

#include <algorithm>
#include <charconv>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/text.hpp"

namespace mrdt::detail {
namespace {

using Shapes = std::vector<const Shape*>;

std::string wanted(const Parameter& parameter) {
  if (parameter.enumerators != nullptr && !parameter.enumerators->empty()) {
    std::vector<std::string> names;
    for (const Enumerator& enumerator : *parameter.enumerators) names.push_back(enumerator.name);
    return "one of " + joined(names, ", ") + ", or an enumerator's number";
  }
  if (parameter.type == Parameter::Type::integer) {
    return "an integer from " + std::to_string(parameter.lowest) + " to " + std::to_string(parameter.highest);
  }
  if (parameter.type == Parameter::Type::boolean) return "true or false";
  return parameter.type == Parameter::Type::text ? "a string" : "a number";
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

Value parse_argument(const Lines& line, std::string_view word, const Parameter& parameter) {
  for (const Enumerator& enumerator : parameter.enumerators != nullptr ? *parameter.enumerators : Enumerators{}) {
    if (enumerator.name == word && fits(parameter, Value::of(enumerator.number))) return Value::of(enumerator.number);
  }
  const bool quoted = word[0] == '"';
  if (!quoted && (word[0] == '\'' || word.find_first_of("\"[]{},\\") != std::string_view::npos)) {
    line.fail("the argument " + in_quotes(word) + " is neither a JSON scalar nor one plain word; it must be " +
              wanted(parameter) + (parameter.type == Parameter::Type::text ? ", in double quotes" : ""));
  }
  const std::optional<Value> json = quoted ? parse_string(word) : is_plain_word(word) ? std::nullopt : parse_json(word);
  if (quoted && !json) {
    line.fail("the string " + in_quotes(word) + R"( is not JSON; write a backslash as \\ and a tab as \t)");
  }
  Value value = json ? *json : Value::of(word);
  // A long number with a point or an exponent may stand for a double, which is then another integer.
  const bool rounded = parameter.type == Parameter::Type::integer && value.json() != word &&
                       word.size() > std::numeric_limits<double>::digits10;
  if (fits(parameter, value) && !rounded) return value;
  const bool needs_quotes = parameter.type == Parameter::Type::text;
  line.fail("the argument " + in_quotes(word) + " must be " + wanted(parameter) +
            (needs_quotes ? "; did you mean " + in_quotes('"' + std::string(word) + '"') + "?" : ""));
}

std::vector<std::string> verbs_at(std::size_t position, const Shapes& shapes) {
  std::vector<std::string> verbs;
  for (const Shape* shape : shapes) {
    const std::string& verb = shape->words[position];
    if (std::find(verbs.begin(), verbs.end(), verb) == verbs.end()) verbs.push_back(verb);
  }
  if (position == 0) verbs.insert(verbs.end(), {"fork", "merge"});
  return verbs;
}

std::string usages(const Shapes& shapes) {
  std::vector<std::string> all;
  for (const Shape* shape : shapes) all.push_back('\'' + usage(*shape) + '\'');
  return joined(all, " or ");
}

const Shape& find_shape(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  Shapes shapes;
  for (const Shape& shape : vocabulary.shapes) shapes.push_back(&shape);
  // Shapes that agree so far all end here, all have a parameter here, or all have a verb here.
  for (std::size_t position = 0; position == 0 || position < shapes.front()->words.size(); ++position) {
    if (position == words.size()) line.fail("an argument is missing: the operation is " + usages(shapes));
    if (position > 0 && shapes.front()->words[position].empty()) continue;
    const std::string verb = lower_case(words[position]);
    const auto differs = [&](const Shape* shape) { return shape->words[position] != verb; };
    if (std::all_of(shapes.begin(), shapes.end(), differs)) {
      line.fail("unknown operation " + in_quotes(words[position]) + suggestion(verb, verbs_at(position, shapes)));
    }
    std::erase_if(shapes, differs);
  }
  return *shapes.front();
}

const Shape& find_listed(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  std::vector<std::string> wanted{std::string(words[0])};
  for (const std::string_view word : words.subspan(1)) {
    const std::optional<Value> json = is_plain_word(word) ? std::nullopt : parse_json(word);
    wanted.push_back(argument_text(json.value_or(Value::of(word))));
  }
  std::vector<std::string> listed;
  for (const Shape& shape : vocabulary.shapes) {
    const bool has_arguments = std::equal(shape.words.begin() + 1, shape.words.end(), wanted.begin() + 1, wanted.end());
    if (has_arguments && lower_case(shape.words[0]) == lower_case(wanted[0])) return shape;
    listed.push_back(usage(shape));
  }
  line.fail("the adapter does not list " + in_quotes(joined(wanted, " ")) + suggestion(joined(wanted, " "), listed));
}

}  // namespace

CallPtr parse_call(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  if (vocabulary.is_listed()) return make_call(find_listed(line, words, vocabulary), {});
  const Shape& shape = find_shape(line, words, vocabulary);
  std::vector<Value> arguments;
  for (std::size_t position = 0; position < shape.words.size(); ++position) {
    if (!shape.words[position].empty()) continue;
    arguments.push_back(parse_argument(line, words[position], shape.parameters[arguments.size()]));
  }
  if (words.size() > shape.words.size()) {
    const bool ends_in_string = shape.words.back().empty() && shape.parameters.back().type == Parameter::Type::text;
    line.fail(in_quotes(words[shape.words.size()]) + " is one word too many: the operation is " + usages({&shape}) +
              (ends_in_string ? "; a string with spaces needs double quotes" : "") + "; an answer follows '->'");
  }
  return make_call(shape, std::move(arguments));
}

}  // namespace mrdt::detail
