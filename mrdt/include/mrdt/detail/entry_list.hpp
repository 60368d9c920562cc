#pragma once

#include <algorithm>
#include <vector>

#include "mrdt/stamped.hpp"

namespace mrdt::detail {

template <class E>
bool has_value(const std::vector<Stamped<E>>& entries, const E& value) {
  return std::any_of(entries.begin(), entries.end(), [&](const Stamped<E>& entry) { return entry.value == value; });
}

template <class E>
void erase_value(std::vector<Stamped<E>>& entries, const E& value) {
  std::erase_if(entries, [&](const Stamped<E>& entry) { return entry.value == value; });
}

template <class E>
std::vector<E> values_of(const std::vector<Stamped<E>>& entries) {
  std::vector<E> values;
  values.reserve(entries.size());
  for (const Stamped<E>& entry : entries) values.push_back(entry.value);
  return values;
}

template <class E>
std::vector<E> distinct_values(const std::vector<Stamped<E>>& entries) {
  std::vector<E> values = values_of(entries);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace mrdt::detail
