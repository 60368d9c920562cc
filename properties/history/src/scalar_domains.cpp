#include <array>
#include <bit>
#include <cmath>

#include "mrdt/detail/history/domain.hpp"
#include "mrdt/detail/history/text.hpp"
#include "words.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;

class BooleanDomain final : public Domain {
 public:
  using Domain::Domain;

  [[nodiscard]] bool contains(const Value& value) const override { return value.get_if<bool>() != nullptr; }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override { return Value::of(ordinal % 2 == 1); }
  Value extreme(Random& random) const override { return Value::of(random.percent(50)); }
  [[nodiscard]] std::string description() const override { return "true or false"; }
  [[nodiscard]] Value decode(std::string_view bytes) const override { return simple(unsigned_from(bytes)); }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t /*choices*/) const override {
    return std::string(1, static_cast<char>(*value.get_if<bool>()));
  }
};

/// Positions start at 0 and are encoded without a sign. Other integers start at 1.
class IntegerDomain final : public Domain {
 public:
  using Domain::Domain;

  [[nodiscard]] bool contains(const Value& value) const override {
    const auto* integer = value.get_if<std::int64_t>();
    return integer != nullptr && traits.range.lowest <= *integer && *integer <= traits.range.highest;
  }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    return Value::of(traits.range.wrapped(is(Role::position) ? ordinal : ordinal + 1));
  }
  Value extreme(Random& random) const override {
    const std::uint64_t power = std::uint64_t{1} << random.one_of({7, 8, 15, 16, 31, 32, 53});
    const auto lowest = static_cast<std::uint64_t>(traits.range.lowest);
    const auto highest = static_cast<std::uint64_t>(traits.range.highest);
    const std::initializer_list<std::size_t> choices{0,
                                                     0,
                                                     ~0UL,
                                                     lowest,
                                                     highest,
                                                     lowest + 1,
                                                     power,
                                                     power - 1,
                                                     power + 1,
                                                     random.next(),
                                                     any_magnitude(random),
                                                     0 - random.below(10)};
    return Value::of(traits.range.wrapped(random.one_of(choices)));
  }
  [[nodiscard]] std::string description() const override {
    return "an integer from " + std::to_string(traits.range.lowest) + " to " + std::to_string(traits.range.highest);
  }
  [[nodiscard]] Value decode(std::string_view bytes) const override {
    return Value::of(traits.range.wrapped(read_bits_(bytes)));
  }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t /*choices*/) const override {
    return shortest_word(static_cast<std::uint64_t>(*value.get_if<std::int64_t>()), read_bits_);
  }
  std::optional<Value> fit(const Value& value, Offers& offers) const override {
    if (!traits.never_repeats || !contains(value)) return value;
    std::int64_t unused = std::max(*value.get_if<std::int64_t>(), offers.least_unused);
    while (!offers.used.insert(unused).second) {
      unused = unused < traits.range.highest ? unused + 1 : offers.least_unused;
    }
    return Value::of(unused);
  }

 private:
  void add_shrinks(const Value& value, std::vector<Value>& candidates) const override {
    const std::int64_t integer = *value.get_if<std::int64_t>();
    for (std::int64_t cut = integer; cut != 0; cut /= 2) {
      if (contains(Value::of(integer - cut))) candidates.push_back(Value::of(integer - cut));
    }
  }

  std::uint64_t (*read_bits_)(std::string_view) = is(Role::position) ? unsigned_from : sign_extended_from;
};

class RealDomain final : public Domain {
 public:
  using Domain::Domain;

  [[nodiscard]] bool contains(const Value& value) const override {
    return value.get_if<std::int64_t>() != nullptr || value.get_if<std::uint64_t>() != nullptr ||
           value.get_if<double>() != nullptr;
  }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override { return Value::of(ordinal + 1); }
  /// Most of these round when they are added, so that a sum depends on its order. None overflows a float.
  Value extreme(Random& random) const override {
    constexpr std::array kAwkward{0.0, -1.0, 0.5, -0.25, 1024.0, 0.1, 0.2, 0.3, -0.1, 1.0 / 3, 1e-9, 1e16, -1e16};
    if (random.percent(70)) return Value::of(random.pick(kAwkward));
    return Value::of((static_cast<double>(random.below(200'000)) - 100'000) / 100);
  }
  [[nodiscard]] std::string description() const override { return "a number"; }
  /// Exactly eight bytes are the bits of a double. Any other number of bytes is an integer.
  [[nodiscard]] Value decode(std::string_view bytes) const override {
    const auto integer = static_cast<std::int64_t>(sign_extended_from(bytes));
    if (bytes.size() != kWordBytes) return Value::of(integer);
    const auto real = std::bit_cast<double>(integer);
    return Value::of(std::isfinite(real) ? real : 0.0);
  }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t /*choices*/) const override {
    if (const auto* integer = value.get_if<std::int64_t>()) {
      const std::string bytes = shortest_word(static_cast<std::uint64_t>(*integer), sign_extended_from);
      return bytes.size() == kWordBytes ? bytes + '\0' : bytes;
    }
    const auto* large = value.get_if<std::uint64_t>();
    return whole_word(
        std::bit_cast<std::uint64_t>(large != nullptr ? static_cast<double>(*large) : *value.get_if<double>()));
  }

 private:
  void add_shrinks(const Value& value, std::vector<Value>& candidates) const override {
    for (const double fraction : {0.5, 0.1, 0.2, 0.3}) {
      if (value.get_if<double>() != nullptr) candidates.push_back(Value::of(fraction));
    }
    const auto* integer = value.get_if<std::int64_t>();
    for (std::int64_t cut = integer == nullptr ? 0 : *integer; cut != 0; cut /= 2) {
      candidates.push_back(Value::of(*integer - cut));
    }
  }
};

class TextDomain : public Domain {
 public:
  using Domain::Domain;

  [[nodiscard]] bool contains(const Value& value) const override { return value.get_if<std::string>() != nullptr; }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    if (is(Role::fresh)) return Value::of('m' + std::to_string(ordinal + 1));
    return Value::of(ordinal < 3 ? std::string(1, static_cast<char>('x' + ordinal))
                                 : 'k' + std::to_string(ordinal + 1));
  }
  Value extreme(Random& random) const override {
    constexpr std::array kAwkward{""sv,  ""sv,   " "sv,   "X"sv,    "xx"sv,         "x y"sv, "x\0y"sv, "\"\\\n"sv,
                                  "1"sv, "10"sv, "a/b"sv, "null"sv, "\U0001F333"sv, "é"sv,   "# ->"sv};
    if (random.percent(70)) return Value::of(random.pick(kAwkward));
    // Long strings that differ only at the end.
    const std::string start(random.one_of({1, 7, 16, 33, 300}), 'x');
    return Value::of(start + static_cast<char>(random.between('!', '~')));
  }
  [[nodiscard]] std::string description() const override { return "a string"; }
  /// A byte that is not part of a UTF-8 character stands for the Latin-1 character of its number.
  [[nodiscard]] Value decode(std::string_view bytes) const override {
    std::string text;
    while (!bytes.empty()) {
      const std::size_t length = character_length(bytes);
      const unsigned first = static_cast<unsigned char>(bytes[0]);
      if (length == 0) text += {static_cast<char>(0xC0U | first >> 6U), static_cast<char>(0x80U | (first & 0x3FU))};
      text += bytes.substr(0, length);
      bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return Value::of(std::move(text));
  }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t /*choices*/) const override {
    return *value.get_if<std::string>();
  }

 private:
  void add_shrinks(const Value& value, std::vector<Value>& candidates) const override {
    const std::string& text = *value.get_if<std::string>();
    const auto starts_character = [&](std::size_t at) {
      return at == text.size() || character_length(text.substr(at, 4)) > 0;
    };
    for (std::size_t cut = complexity(value) < kSimpleValues ? 0 : text.size(); cut > 0; cut /= 2) {
      if (starts_character(text.size() - cut)) candidates.push_back(Value::of(text.substr(0, text.size() - cut)));
      if (starts_character(cut)) candidates.push_back(Value::of(text.substr(cut)));
    }
  }
};

/// Runs of one or two letters. No letter is in two of the first thousands, so that each can be traced to its insert.
class TypingDomain final : public TextDomain {
 public:
  using TextDomain::TextDomain;

  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    const std::uint64_t first = ordinal / 2 * 3 + ordinal % 2;
    return Value::of(ordinal % 2 == 0 ? letter(first) : letter(first) + letter(first + 1));
  }
  Value extreme(Random& random) const override {
    constexpr std::array kAwkward{"\U0001F600"sv, "\U0001F600"sv, "x\U0001F333y"sv, "é"sv,   "e\u0301"sv,
                                  " "sv,          "\n"sv,         "zz"sv,           "\"\\"sv};
    if (random.percent(90)) return Value::of(random.pick(kAwkward));
    std::string run;
    for (std::size_t left = random.one_of({3, 5, 17, 40}), number = random.below(1000); left > 0; --left) {
      run += letter(number++);
    }
    return Value::of(run);
  }

 private:
  /// After the Latin letters come Chinese ones, every fourth from beyond 16 bits.
  static std::string letter(std::uint64_t number) {
    constexpr std::uint64_t kLatin = 26;
    if (number < 2 * kLatin) return {static_cast<char>(number < kLatin ? 'a' + number : 'A' + number - kLatin)};
    return utf8_of(static_cast<char32_t>((number % 4 == 0 ? 0x20000 : 0x4E00) + number % 20'000));
  }
};

}  // namespace

DomainPtr make_domain(const Domain::Traits& traits) {
  switch (traits.type) {
    case Domain::Type::integer:
      return std::make_shared<IntegerDomain>(traits);
    case Domain::Type::boolean:
      return std::make_shared<BooleanDomain>(traits);
    case Domain::Type::text:
      if (traits.is_typing) return std::make_shared<TypingDomain>(traits);
      return std::make_shared<TextDomain>(traits);
    case Domain::Type::real:
    case Domain::Type::json:  // see compound_domains.hpp
      break;
  }
  return std::make_shared<RealDomain>(traits);
}

}  // namespace mrdt::detail
