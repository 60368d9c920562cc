#include "mrdt/oracle/detail/facts.hpp"

#include <algorithm>
#include <utility>

#include "mrdt/detail/json.hpp"
#include "mrdt/detail/letters.hpp"

namespace mrdt::oracle::detail {
namespace {

/// The name of an object's only member. It is empty for any other value.
std::string_view only_key_of(const Value& value) {
  const auto* object = value.get_if<Value::Object>();
  return object != nullptr && object->keys.size() == 1 ? std::string_view(object->keys[0]) : std::string_view();
}

/// The Python package writes an instance of a class as `{"<Card>": ...}`. Its facts are those of the contents.
const Value& without_class(const Value& value) {
  const std::string_view key = only_key_of(value);
  return key.starts_with('<') && key.ends_with('>') ? value.get_if<Value::Object>()->values[0] : value;
}

/// The JavaScript package writes an answer as source text if its JSON would be that of an unequal one.
bool is_source_text(const Value& answer) { return only_key_of(answer) == "$js"; }

/// A C++ struct becomes an array of its fields, and remembers its type.
bool is_struct(const Value& answer) {
  const mrdt::detail::Annotated* annotated = mrdt::detail::Annotated::of(answer);
  return annotated != nullptr && annotated->choice.among.size() == 1;
}

}  // namespace

Token Facts::at(Fact fact) const {
  const auto found = std::lower_bound(entries.begin(), entries.end(), Entry{fact, kAbsent});
  return found != entries.end() && found->fact == fact ? found->token : kAbsent;
}

std::vector<Fact> differences(const Facts& one, const Facts& other) {
  std::vector<Facts::Entry> entries;
  std::set_symmetric_difference(one.entries.begin(), one.entries.end(), other.entries.begin(), other.entries.end(),
                                std::back_inserter(entries));
  std::vector<Fact> facts;
  facts.reserve(entries.size());
  for (const Facts::Entry& entry : entries) {
    if (facts.empty() || facts.back() != entry.fact) facts.push_back(entry.fact);
  }
  return facts;
}

const Value& name_of_element(const Value& element) {
  const Value& content = without_class(element);
  if (const auto* object = content.get_if<Value::Object>()) {
    const auto id = std::find(object->keys.begin(), object->keys.end(), "id");
    if (id != object->keys.end()) return object->values[static_cast<std::size_t>(id - object->keys.begin())];
  }
  const auto* parts = content.get_if<Value::Array>();
  return parts != nullptr && parts->size() > 1 ? parts->front() : element;
}

std::optional<Value::Array> elements_of(const Value& answer) {
  if (const auto* elements = answer.get_if<Value::Array>()) return *elements;
  const auto* text = answer.get_if<std::string>();
  if (text == nullptr) return std::nullopt;
  Value::Array letters;
  for (const mrdt::detail::Letter letter : mrdt::detail::letters_of(*text)) {
    letters.push_back(Value::of(mrdt::detail::text_of_letters({letter})));
  }
  return letters;
}

bool have_same_elements(const Value& one, const Value& other, bool has_letters) {
  if (one == other) return true;
  const auto is_sequence = [&](const Value& answer) {
    return answer.get_if<Value::Array>() != nullptr ? !is_struct(answer)
                                                    : has_letters && answer.get_if<std::string>() != nullptr;
  };
  if (!is_sequence(one) || !is_sequence(other)) return false;
  Value::Array ours = *elements_of(one);
  Value::Array theirs = *elements_of(other);
  std::sort(ours.begin(), ours.end());
  std::sort(theirs.begin(), theirs.end());
  return ours == theirs;
}

/// Takes one answer apart.
class FactTable::Reader {
 public:
  Reader(FactTable& table, Facts& facts, const std::string& query)
      : table_(table), facts_(facts), answer_(add({Kind::answer, 0, table.token_of(Value::of(query))}, 1)) {}

  void read_answer(const Value& answer, bool has_letters) {
    const bool is_letters = has_letters && answer.get_if<std::string>() != nullptr;
    is_letters ? read_array(answer_, *elements_of(answer), kText) : read(answer_, answer, is_struct(answer));
  }

 private:
  Fact add(const About& about, std::size_t count) { return add_token(about, table_.token_of_count(count)); }

  Fact add_token(const About& about, Token token) {
    return facts_.entries.emplace_back(Facts::Entry{table_.fact_of(about), token}).fact;
  }

  void read(Fact place, const Value& tagged, bool is_tuple) {
    const Value& value = without_class(tagged);
    if (const auto* object = value.get_if<Value::Object>()) return read_object(place, *object);
    if (const auto* array = value.get_if<Value::Array>()) {
      return is_tuple ? read_tuple(place, *array) : read_array(place, *array, kArray);
    }
    add_token({Kind::value, place, kAbsent}, table_.token_of(value));
    if (const auto* text = value.get_if<std::string>()) {
      add({Kind::size, place, kText}, mrdt::detail::letters_of(*text).size());
    }
  }

  void read_object(Fact place, const Value::Object& object) {
    const Fact content = add_token({Kind::value, place, kAbsent}, kObject);
    // A multimap repeats keys. Those have no single value, as an element that is there twice has none.
    for (std::size_t index = 0; index < object.keys.size(); ++index) {
      const Token name = table_.token_of(Value::of(object.keys[index]));
      const Fact key = add({Kind::key, content, name}, 1);
      add({Kind::anywhere, answer_, name}, 1);
      const bool is_repeated = (index > 0 && object.keys[index - 1] == object.keys[index]) ||
                               (index + 1 < object.keys.size() && object.keys[index + 1] == object.keys[index]);
      if (!is_repeated) read(key, object.values[index], false);
    }
    add({Kind::size, place, kObject}, object.keys.size());
  }

  void read_tuple(Fact place, const Value::Array& parts) {
    const Fact content = add_token({Kind::value, place, kAbsent}, kArray);
    for (std::size_t index = 0; index < parts.size(); ++index) {
      read(add({Kind::part, content, table_.token_of_count(index)}, 1), parts[index], false);
    }
  }

  void read_array(Fact place, const Value::Array& elements, Token kind_of_size) {
    constexpr Token kMultiplier = 0x9E3779B1;
    const Fact content = add_token({Kind::value, place, kAbsent}, kArray);
    std::vector<std::pair<Token, const Value*>> named;
    named.reserve(elements.size());
    Token order = 1;
    for (const Value& element : elements) {
      order = order * kMultiplier + named.emplace_back(table_.token_of(name_of_element(element)), &element).first;
    }
    std::sort(named.begin(), named.end());
    for (auto first = named.begin(); first != named.end();) {
      const auto [name, element] = *first;
      const auto end = std::find_if(first, named.end(), [&](const auto& other) { return other.first != first->first; });
      const auto count = static_cast<std::size_t>(end - std::exchange(first, end));
      const Fact presence = add({Kind::element, content, name}, count);
      add({Kind::anywhere, answer_, name}, 1);
      const bool is_named = &name_of_element(*element) != element;
      const auto* record = without_class(*element).get_if<Value::Object>();
      table_.has_unnamed_record_ |= !is_named && record != nullptr && record->keys.size() > 1;
      if (count == 1 && is_named) read(presence, *element, true);
    }
    add({Kind::size, place, kind_of_size}, elements.size());
    add_token({Kind::order, content, kAbsent}, std::max<Token>(order, 1));
  }

  FactTable& table_;
  Facts& facts_;
  Fact answer_;
};

FactTable::FactTable() : values_(kText + 1) {}

bool FactTable::add_answer(Facts& facts, const std::string& query, const Value& answer, bool has_letters) {
  if (is_source_text(answer)) return false;
  Reader(*this, facts, query).read_answer(answer, has_letters);
  std::vector<Facts::Entry>& entries = facts.entries;
  std::sort(entries.begin(), entries.end());
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  return true;
}

Token FactTable::token_of(const Value& value) {
  const auto [known, is_new] = tokens_.try_emplace(value, static_cast<Token>(values_.size()));
  if (is_new) values_.push_back(value);
  return known->second;
}

Token FactTable::token_of_count(std::size_t count) {
  constexpr std::size_t kUsualCounts = 64;
  if (count >= kUsualCounts) return token_of(Value::of(count));
  while (tokens_of_counts_.size() <= count) tokens_of_counts_.push_back(token_of(Value::of(tokens_of_counts_.size())));
  return tokens_of_counts_[count];
}

Fact FactTable::fact_of(const About& about) {
  const std::uint64_t key = (std::uint64_t{about.parent} << 3U | static_cast<unsigned>(about.kind)) << 32U | about.name;
  const auto [known, is_new] = numbers_of_facts_.try_emplace(key, static_cast<Fact>(facts_.size()));
  if (is_new) facts_.push_back(about);
  return known->second;
}

std::optional<long double> FactTable::number(Token token) const {
  if (token == kAbsent) return 0;
  if (const auto* integer = value(token).get_if<std::int64_t>()) return static_cast<long double>(*integer);
  if (const auto* large = value(token).get_if<std::uint64_t>()) return static_cast<long double>(*large);
  const auto* real = value(token).get_if<double>();
  return real == nullptr ? std::nullopt : std::optional<long double>(*real);
}

std::size_t FactTable::count(Token token) const {
  const auto* integer = value(token).get_if<std::int64_t>();
  return integer != nullptr && *integer > 0 ? static_cast<std::size_t>(*integer) : 0;
}

bool FactTable::is_empty(Token token) const {
  const bool* truth = value(token).get_if<bool>();
  return !is_container(token) && (value(token).is_null() || (truth != nullptr && !*truth));
}

Fact FactTable::answer_of(Fact fact) const { return kind(fact) == Kind::answer ? fact : answer_of(about(fact).parent); }

Value FactTable::path_of(Fact fact) const {
  Value::Array path;
  for (; kind(fact) != Kind::answer; fact = about(fact).parent) {
    const char* step = kind(fact) == Kind::key        ? "key"
                       : kind(fact) == Kind::part     ? "index"
                       : kind(fact) == Kind::element  ? "element"
                       : kind(fact) == Kind::anywhere ? "anywhere"
                                                      : nullptr;
    if (step != nullptr) path.insert(path.begin(), Value::of(Value::Object{{step}, {value(about(fact).name)}}));
  }
  return Value::of(path);
}

std::string FactTable::text_of(Fact fact) const {
  const auto& [own_kind, parent, name] = about(fact);
  if (own_kind == Kind::answer) return *value(name).get_if<std::string>();
  if (own_kind == Kind::key) return text_of(parent) + '.' + *value(name).get_if<std::string>();
  if (own_kind == Kind::part) return text_of(parent) + '.' + value(name).json();
  return text_of(parent) + (own_kind == Kind::element ? '[' + mrdt::detail::readable(value(name)) + ']' : "");
}

}  // namespace mrdt::oracle::detail
