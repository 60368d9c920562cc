#include "mrdt/value.hpp"

#include <cmath>

namespace mrdt {
namespace {

template <class T>
int order(const T& left, const T& right) {
  return static_cast<int>(right < left) - static_cast<int>(left < right);
}

}  // namespace

Value Value::of_real(double number) {
  // JSON has no such numbers, and NaN would differ from itself.
  if (std::isnan(number)) return of("NaN");
  if (std::isinf(number)) return of(number > 0 ? "Infinity" : "-Infinity");
  constexpr double kTwoTo63 = 0x1p63;
  if (std::trunc(number) != number || number < -kTwoTo63 || number >= 2 * kTwoTo63) return holding(number);
  return number < kTwoTo63 ? of(static_cast<std::int64_t>(number)) : of(static_cast<std::uint64_t>(number));
}

Value Value::object_of(Array pairs) {
  std::sort(pairs.begin(), pairs.end());
  Object object;
  for (Value& pair : pairs) {
    auto& parts = std::get<Array>(pair.data_);
    object.keys.push_back(std::get<std::string>(std::move(parts[0].data_)));
    object.values.push_back(std::move(parts[1]));
  }
  return holding(std::move(object));
}

void Value::sort() {
  auto* elements = std::get_if<Array>(&data_);
  if (elements != nullptr && !std::is_sorted(elements->begin(), elements->end())) {
    std::sort(elements->begin(), elements->end());
  }
}

int Value::compare(const Value& other) const {
  if (data_.index() != other.data_.index()) return order(data_.index(), other.data_.index());
  const auto compare_arrays = [](const Array& left, const Array& right) {
    for (std::size_t i = 0; i < left.size() && i < right.size(); ++i) {
      if (const int difference = left[i].compare(right[i]); difference != 0) return difference;
    }
    return order(left.size(), right.size());
  };
  return std::visit(
      [&]<class T>(const T& left) {
        const T& right = std::get<T>(other.data_);
        if constexpr (std::same_as<T, Array>) {
          return compare_arrays(left, right);
        } else if constexpr (std::same_as<T, Object>) {
          return left.keys == right.keys ? compare_arrays(left.values, right.values) : order(left.keys, right.keys);
        } else if constexpr (std::same_as<T, std::string>) {
          return left.compare(right);
        } else {
          return order(left, right);
        }
      },
      data_);
}

}  // namespace mrdt
