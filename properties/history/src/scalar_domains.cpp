#include <array>
#include <bit>
#include <cmath>

#include "mrdt/detail/history/domain.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;

// In a fuzzer's input, an integer has its lowest byte first.
constexpr std::size_t kWordBytes = 8;

std::uint64_t unsigned_from(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < std::min(bytes.size(), kWordBytes); ++i) {
    bits |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  return bits;
}

std::uint64_t sign_extended_from(std::string_view bytes) {
  const std::uint64_t bits = unsigned_from(bytes);
  if (bytes.empty() || bytes.size() >= kWordBytes) return bits;
  const std::uint64_t sign = std::uint64_t{1} << (8 * bytes.size() - 1);
  return (bits ^ sign) - sign;
}

std::string whole_word(std::uint64_t bits) {
  std::string bytes;
  for (std::size_t i = 0; i < kWordBytes; ++i) bytes += static_cast<char>(bits >> (8 * i));
  return bytes;
}

/// The fewest bytes from which `read` gives these bits back.
std::string shortest_word(std::uint64_t bits, std::uint64_t (*read)(std::string_view)) {
  std::string bytes = whole_word(bits);
  while (bytes.size() > 1 && read(std::string_view(bytes).substr(0, bytes.size() - 1)) == bits) {
    bytes.pop_back();
  }
  return bytes;
}

std::uint64_t any_magnitude(Random& random) {
  const std::uint64_t bits = random.next();
  return bits >> random.below(64);
}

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
    while (!offers.used.insert(unused).second) ++unused;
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

class TextDomain final : public Domain {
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

/// A function of the author's from choices to values. A history file may hold any value of the field's type.
class OwnDomain final : public Domain {
 public:
  OwnDomain(const Traits& given, const Enumerators* enumerators, DomainPtr whole_type)
      : Domain(given),
        whole_type_(whole_type ? std::move(whole_type) : make_domain({.type = given.type, .range = given.range})),
        enumerators_(enumerators == nullptr ? Enumerators{} : *enumerators) {}

  /// Only an author's domain can give an integer from 2^63, NaN or an infinity.
  [[nodiscard]] bool contains(const Value& value) const override {
    if (traits.range == IntegerRange{0, INT64_MAX} && value.get_if<std::uint64_t>() != nullptr) return true;
    return whole_type_->contains(value) ||
           (traits.type == Type::real &&
            (value == Value::of(NAN) || value == Value::of(HUGE_VAL) || value == Value::of(-HUGE_VAL)));
  }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override { return traits.own_values(ordinal); }
  Value extreme(Random& random) const override { return simple(any_magnitude(random)); }
  [[nodiscard]] std::string description() const override {
    std::vector<std::string> names;
    for (const Enumerator& enumerator : enumerators_) names.push_back(enumerator.name);
    return names.empty() ? whole_type_->description() : "one of " + joined(names, ", ") + ", or an enumerator's number";
  }
  [[nodiscard]] Value read(std::string_view word) const override {
    for (const Enumerator& enumerator : enumerators_) {
      if (enumerator.name == word && contains(Value::of(enumerator.number))) return Value::of(enumerator.number);
    }
    return Domain::read(word);
  }
  [[nodiscard]] std::string name_of(const Value& value) const override {
    const auto* number = value.get_if<std::int64_t>();
    const std::string name = number == nullptr ? "" : name_of_number(enumerators_, *number);
    return is_plain_word(name) ? name : "";
  }
  [[nodiscard]] Value decode(std::string_view bytes) const override { return simple(unsigned_from(bytes)); }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t choices) const override {
    // Most such domains count up from their first value, as `Between` does.
    if (const auto* integer = value.get_if<std::int64_t>()) {
      const Value first = simple(0);
      const auto* start = first.get_if<std::int64_t>();
      const auto guess =
          static_cast<std::uint64_t>(*integer) - static_cast<std::uint64_t>(start == nullptr ? 0 : *start);
      if (simple(guess) == value) return shortest_word(guess, unsigned_from);
    }
    for (std::uint64_t choice = 0; choice < choices; ++choice) {
      if (simple(choice) == value) return shortest_word(choice, unsigned_from);
    }
    return std::nullopt;
  }

 private:
  /// A value does not tell its choice, so the candidates are the first choices and then the powers of two.
  void add_shrinks(const Value& /*value*/, std::vector<Value>& candidates) const override {
    for (std::uint64_t choice = kFirstValuesTried; choice != 0; choice += choice < kSimpleValues ? 1 : choice) {
      candidates.push_back(simple(choice));
    }
  }

  DomainPtr whole_type_;
  Enumerators enumerators_;
};

}  // namespace

DomainPtr make_domain(const Domain::Traits& traits, const Enumerators* enumerators, DomainPtr whole_type) {
  if (traits.role == Domain::Role::own) return std::make_shared<OwnDomain>(traits, enumerators, std::move(whole_type));
  switch (traits.type) {
    case Domain::Type::integer:
      return std::make_shared<IntegerDomain>(traits);
    case Domain::Type::boolean:
      return std::make_shared<BooleanDomain>(traits);
    case Domain::Type::text:
      return std::make_shared<TextDomain>(traits);
    case Domain::Type::real:
    case Domain::Type::json:  // see compound_domains.hpp
      break;
  }
  return std::make_shared<RealDomain>(traits);
}

}  // namespace mrdt::detail
