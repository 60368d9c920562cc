#include "search/values.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <string>
#include <string_view>

#include "mrdt/detail/text.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;
using Domain = Parameter::Domain;
using Type = Parameter::Type;

constexpr std::uint64_t kSimpleValues = 64;
constexpr std::uint64_t kFirstValuesTried = 4;

std::uint64_t any_magnitude(Random& random) {
  const std::uint64_t bits = random.next();
  return bits >> random.below(64);
}

std::int64_t extreme_integer(const Parameter& parameter, Random& random) {
  const std::uint64_t power = std::uint64_t{1} << random.one_of({7, 8, 15, 16, 31, 32, 53});
  const auto lowest = static_cast<std::uint64_t>(parameter.lowest);
  const auto highest = static_cast<std::uint64_t>(parameter.highest);
  const std::array<std::uint64_t, 12> choices{0,
                                              0,
                                              ~std::uint64_t{0},
                                              lowest,
                                              highest,
                                              lowest + 1,
                                              power,
                                              power - 1,
                                              power + 1,
                                              random.next(),
                                              any_magnitude(random),
                                              0 - std::uint64_t{random.below(10)}};
  return wrapped(parameter, random.pick(choices));
}

/// Most of these round when they are added, so that a sum depends on its order. None overflows a float.
double extreme_real(Random& random) {
  constexpr std::array kAwkward{0.0, -1.0, 0.5, -0.25, 1024.0, 0.1, 0.2, 0.3, -0.1, 1.0 / 3, 1e-9, 1e16, -1e16};
  if (random.percent(70)) return random.pick(kAwkward);
  return (static_cast<double>(random.below(200'000)) - 100'000) / 100;
}

std::string extreme_text(Random& random) {
  constexpr std::array kAwkward{""sv,  ""sv,   " "sv,   "X"sv,    "xx"sv,         "x y"sv, "x\0y"sv, "\"\\\n"sv,
                                "1"sv, "10"sv, "a/b"sv, "null"sv, "\U0001F333"sv, "é"sv,   "# ->"sv};
  if (random.percent(70)) return std::string(random.pick(kAwkward));
  // Long strings that differ only at the end.
  std::string text(random.one_of({1, 7, 16, 33, 300}), 'x');
  return text += static_cast<char>(random.between('!', '~'));
}

std::uint64_t magnitude(const Value& value) {
  if (const auto* integer = value.get_if<std::int64_t>()) {
    const auto bits = static_cast<std::uint64_t>(*integer);
    return *integer < 0 ? 0 - bits : bits;
  }
  if (const auto* text = value.get_if<std::string>()) return text->size();
  return value.json().size() << 32U;
}

void add_shorter_texts(const std::string& text, std::vector<Value>& values) {
  for (std::size_t cut = text.size(); cut > 0; cut /= 2) {
    const auto starts_character = [&](std::size_t at) {
      return at == text.size() || character_length(text.substr(at, 4)) > 0;
    };
    if (starts_character(text.size() - cut)) values.push_back(Value::of(text.substr(0, text.size() - cut)));
    if (starts_character(cut)) values.push_back(Value::of(text.substr(cut)));
  }
}

}  // namespace

std::int64_t wrapped(const Parameter& parameter, std::uint64_t bits) {
  const auto lowest = static_cast<std::uint64_t>(parameter.lowest);
  const std::uint64_t count = static_cast<std::uint64_t>(parameter.highest) - lowest + 1;
  return static_cast<std::int64_t>(count == 0 ? bits : lowest + (bits - lowest) % count);
}

Value simple_value(const Parameter& parameter, std::uint64_t ordinal) {
  if (parameter.domain == Domain::own) return parameter.own_value(ordinal);
  if (parameter.type == Type::boolean) return Value::of(ordinal % 2 == 1);
  if (parameter.domain == Domain::position) return Value::of(wrapped(parameter, ordinal));
  if (parameter.type == Type::integer) return Value::of(wrapped(parameter, ordinal + 1));
  if (parameter.type == Type::real) return Value::of(ordinal + 1);
  if (parameter.domain == Domain::fresh) return Value::of('m' + std::to_string(ordinal + 1));
  return Value::of(ordinal < 3 ? std::string(1, static_cast<char>('x' + ordinal)) : 'k' + std::to_string(ordinal + 1));
}

Value extreme_value(const Parameter& parameter, Random& random) {
  if (parameter.domain == Domain::own) return parameter.own_value(any_magnitude(random));
  if (parameter.type == Type::boolean) return Value::of(random.percent(50));
  if (parameter.type == Type::integer) return Value::of(extreme_integer(parameter, random));
  if (parameter.type == Type::text) return Value::of(extreme_text(random));
  return Value::of(extreme_real(random));
}

std::uint64_t complexity(const Parameter& parameter, const Value& value) {
  for (std::uint64_t ordinal = 0; ordinal < kSimpleValues; ++ordinal) {
    if (simple_value(parameter, ordinal) == value) return ordinal;
  }
  return kSimpleValues + std::min(magnitude(value), ~std::uint64_t{0} - kSimpleValues);
}

std::vector<Value> simpler_values(const Parameter& parameter, const Value& value) {
  std::vector<Value> values;
  for (std::uint64_t ordinal = 0; ordinal < kFirstValuesTried; ++ordinal) {
    values.push_back(simple_value(parameter, ordinal));
  }
  const std::uint64_t current = complexity(parameter, value);
  if (parameter.domain == Domain::own) {
    // A choice cannot be recovered from its value, so these are all that is known to be in the domain.
    for (std::uint64_t choice = kFirstValuesTried; choice != 0; choice += choice < kSimpleValues ? 1 : choice) {
      values.push_back(parameter.own_value(choice));
    }
  } else if (value.get_if<double>() != nullptr) {
    for (const double fraction : {0.5, 0.1, 0.2, 0.3}) values.push_back(Value::of(fraction));
  } else if (const auto* integer = value.get_if<std::int64_t>()) {
    for (std::int64_t cut = *integer; cut != 0; cut /= 2) values.push_back(Value::of(*integer - cut));
  } else if (const auto* text = value.get_if<std::string>(); text != nullptr && current >= kSimpleValues) {
    add_shorter_texts(*text, values);
  }
  std::erase_if(values, [&](const Value& candidate) { return complexity(parameter, candidate) >= current; });
  return values;
}

bool interchangeable(const Parameter& one, const Parameter& other) {
  return one.type == other.type && one.lowest == other.lowest && one.highest == other.highest &&
         one.own_value == other.own_value;
}

bool related(const Parameter& one, const Parameter& other) {
  return interchangeable(one, other) &&
         (one.domain == other.domain || one.domain == Domain::mixed || other.domain == Domain::mixed);
}

}  // namespace mrdt::detail
