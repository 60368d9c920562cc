#include "numbers.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace mrdt {
namespace {

/// The number 0.DIGITS times 10 to the power of `point`. The digits neither start nor end with 0.
struct Decimal {
  bool is_negative = false;
  std::string digits;
  std::int64_t point = 0;

  explicit Decimal(std::string_view literal) : is_negative(literal.starts_with('-')) {
    literal.remove_prefix(static_cast<std::size_t>(is_negative));
    const std::size_t exponent = std::min(literal.find_first_of("eE"), literal.size());
    const std::string_view mantissa = literal.substr(0, exponent);
    const std::size_t whole = std::min(mantissa.find_first_not_of("0123456789"), mantissa.size());
    digits.append(mantissa.substr(0, whole)).append(mantissa.substr(std::min(whole + 1, mantissa.size())));
    const std::size_t zeros = std::min(digits.find_first_not_of('0'), digits.size());
    digits.erase(digits.find_last_not_of('0') + 1).erase(0, zeros);
    if (digits.empty()) return;
    constexpr long long kFarthest = 1LL << 60U;
    const std::string power(literal.substr(std::min(exponent + 1, literal.size())));
    point = static_cast<std::int64_t>(whole) - static_cast<std::int64_t>(zeros) +
            std::clamp(std::strtoll(power.c_str(), nullptr, 10), -kFarthest, kFarthest);
  }

  bool operator==(const Decimal& other) const { return digits == other.digits && point == other.point; }

  [[nodiscard]] bool is_integer() const { return point >= std::ssize(digits); }

  /// Without an exponent, if that takes at most `most_whole_digits` before the point and 3 zeros after it.
  [[nodiscard]] std::string text(std::int64_t most_whole_digits) const {
    std::string text = digits;
    if (point > most_whole_digits || point < -3) {
      if (text.size() > 1) text.insert(1, 1, '.');
      const std::string power = std::to_string(std::abs(point - 1));
      text.append(point > 0 ? "e+" : "e-").append(power.size() == 1 ? "0" : "").append(power);
    } else if (is_integer()) {
      text.resize(static_cast<std::size_t>(point), '0');
    } else if (point > 0) {
      text.insert(static_cast<std::size_t>(point), 1, '.');
    } else {
      text = "0." + std::string(static_cast<std::size_t>(-point), '0') + text;
    }
    return is_negative ? '-' + text : text;
  }
};

// No double has more digits before its point.
constexpr int kMostWholeDigits = 309;

Decimal shortest_decimal(double number) {
  std::array<char, 32> text{};
  return Decimal({text.data(), std::to_chars(text.data(), &text.back(), number, std::chars_format::scientific).ptr});
}

Decimal exact_integer(double number) {
  std::array<char, kMostWholeDigits + 3> text{};
  return Decimal({text.data(), std::to_chars(text.data(), &text.back(), number, std::chars_format::fixed, 0).ptr});
}

template <class Integer>
std::optional<Integer> integer_in(const std::string& text) {
  Integer integer = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), integer);
  return problem == std::errc{} && end == text.data() + text.size() ? std::optional(integer) : std::nullopt;
}

}  // namespace

Value detail::number_from_literal(std::string_view literal, double nearest) {
  const Decimal decimal(literal);
  const bool is_written_as_real = literal.find_first_not_of("-0123456789") != std::string_view::npos;
  if (is_written_as_real && decimal == shortest_decimal(nearest)) return Value::of(nearest);
  if (decimal.is_integer() && decimal == exact_integer(nearest)) return Value::of(nearest);
  std::string digits = decimal.text(kMostWholeDigits);
  if (const auto integer = integer_in<std::int64_t>(digits)) return Value::of(*integer);
  if (const auto large = integer_in<std::uint64_t>(digits)) return Value::of(*large);
  return Annotated::of_digits(std::move(digits), nearest);
}

std::string detail::literal_of(double number) {
  return shortest_decimal(number).text(std::numeric_limits<double>::digits10 + 1);
}

Value detail::Annotated::of_digits(std::string digits, double nearest) {
  return Annotated{.plain = Value::holding(nearest), .digits = std::move(digits)}.pack();
}

Value Value::of_real(double number) {
  // JSON has no such numbers, and NaN would differ from itself.
  if (std::isnan(number)) return of("NaN");
  if (std::isinf(number)) return of(number > 0 ? "Infinity" : "-Infinity");
  constexpr double kTwoTo63 = 0x1p63;
  if (std::trunc(number) != number || number < -kTwoTo63 || number >= 2 * kTwoTo63) return holding(number);
  return number < kTwoTo63 ? of(static_cast<std::int64_t>(number)) : of(static_cast<std::uint64_t>(number));
}

Value Value::of_real(long double number) {
  constexpr long double kLargest = std::numeric_limits<double>::max();
  if (!std::isfinite(number)) return of_real(static_cast<double>(number));
  const auto nearest = static_cast<double>(std::clamp(number, -kLargest, kLargest));
  if (nearest == number) return of_real(nearest);
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*Le", std::numeric_limits<long double>::max_digits10 - 1, number);
  return detail::number_from_literal(text.data(), nearest);
}

Value Value::of_wide_integer(bool is_negative, std::uint64_t high_bits, std::uint64_t low_bits) {
  std::array<std::uint64_t, 4> limbs{high_bits >> 32U, high_bits & 0xFFFFFFFFU, low_bits >> 32U,
                                     low_bits & 0xFFFFFFFFU};
  std::string literal;
  do {
    std::uint64_t remainder = 0;
    for (std::uint64_t& limb : limbs) {
      const std::uint64_t dividend = remainder << 32U | limb;
      limb = dividend / 10;
      remainder = dividend % 10;
    }
    literal.insert(0, 1, static_cast<char>('0' + remainder));
  } while (limbs != decltype(limbs){});
  if (is_negative) literal.insert(0, 1, '-');
  return detail::number_from_literal(literal, std::strtod(literal.c_str(), nullptr));
}

}  // namespace mrdt
