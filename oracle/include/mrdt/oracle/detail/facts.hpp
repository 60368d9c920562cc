#pragma once

// `keeps-edits` does not compare whole answers. It takes them apart into *facts*, such as "the key x is there", "x.a is
// 1" and "the array has the element 5 twice", since a merge may be right in some of them and open in others.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "mrdt/value.hpp"

namespace mrdt::oracle::detail {

/// A question about an answer, by its number in a `FactTable`. What it lies under has a lower number.
using Fact = std::uint32_t;
/// What an answer says to such a question: a value, by its number in the table.
using Token = std::uint32_t;
inline constexpr Token kAbsent = 0;

/// What the answers of one state say.
struct Facts {
  struct Entry {
    Fact fact;
    Token token;
    auto operator<=>(const Entry&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
  };

  [[nodiscard]] Token at(Fact fact) const;
  bool operator==(const Facts&) const = default;

  /// Sorted, and without those that are absent.
  std::vector<Entry> entries;
};

/// The facts on which the two differ, in order.
std::vector<Fact> differences(const Facts& one, const Facts& other);

/// What an element of an array is known by: its member `id`, or its first part if it is an array of several, or else
/// its value.
const Value& name_of_element(const Value& element);
/// The elements of an array, or the letters of a string. Nothing for any other answer.
std::optional<Value::Array> elements_of(const Value& answer);

/// A quick test that two answers have the same facts: they are equal, or have the same elements in another order. With
/// `has_letters`, a string is taken as an array of its letters.
bool have_same_elements(const Value& one, const Value& other, bool has_letters);

/// Numbers the facts and the values that come up, so that states are quick to compare.
class FactTable {
 public:
  enum class Kind : std::uint8_t {
    answer,    ///< The query with this name has answered. All other facts lie under one of these.
    key,       ///< An object has this key.
    part,      ///< A struct or a tuple has a part with this index.
    element,   ///< How often an array has the element with this name. Only a single one has facts under it.
    value,     ///< The scalar that is here, or that it is an array or an object.
    size,      ///< How many elements, keys or letters are here.
    order,     ///< The order of an array's elements. It is never judged, and only shows that a move had an effect.
    anywhere,  ///< The answer has a key or an element with this name, at any depth.
  };

  struct About {
    Kind kind;
    Fact parent;
    Token name;
  };

  FactTable();

  /// Adds what the query's answer says. Gives false if the answer cannot be taken apart.
  bool add_answer(Facts& facts, const std::string& query, const Value& answer, bool has_letters);

  Token token_of(const Value& value);

  /// Whether some array had an object of several members and no `id`. An edit of it looks like a removal and an add.
  [[nodiscard]] bool has_unnamed_record() const { return has_unnamed_record_; }

  [[nodiscard]] const About& about(Fact fact) const { return facts_[fact]; }
  [[nodiscard]] Kind kind(Fact fact) const { return facts_[fact].kind; }
  /// Whether it says that something is there.
  [[nodiscard]] bool is_presence(Fact fact) const { return kind(fact) == Kind::key || kind(fact) == Kind::element; }
  [[nodiscard]] const Value& value(Token token) const { return values_[token]; }
  /// What is absent counts as 0.
  [[nodiscard]] std::optional<long double> number(Token token) const;
  /// It is 0 for a value that could be no count.
  [[nodiscard]] std::size_t count(Token token) const;
  /// Whether it is absent, null or false, as things are after a removal.
  [[nodiscard]] bool is_empty(Token token) const;
  /// Whether it stands for any array or any object.
  [[nodiscard]] static bool is_container(Token token) { return token == kArray || token == kObject; }
  [[nodiscard]] static bool is_text(Token token) { return token == kText; }

  /// The way from the answer to the fact, as JSON: `[{"key": "cards"}, {"element": 5}, {"index": 1}]`.
  [[nodiscard]] Value path_of(Fact fact) const;
  /// The same for people, from the query on: `read.cards[5][1]`.
  [[nodiscard]] std::string text_of(Fact fact) const;
  [[nodiscard]] Fact answer_of(Fact fact) const;

 private:
  class Reader;

  static constexpr Token kArray = 1;
  static constexpr Token kObject = 2;
  static constexpr Token kText = 3;

  Token token_of_count(std::size_t count);
  Fact fact_of(const About& about);

  std::vector<About> facts_;
  std::unordered_map<std::uint64_t, Fact> numbers_of_facts_;
  std::vector<Value> values_;
  std::map<Value, Token> tokens_;
  std::vector<Token> tokens_of_counts_;
  bool has_unnamed_record_ = false;
};

}  // namespace mrdt::oracle::detail
