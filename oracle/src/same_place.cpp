#include "mrdt/oracle/detail/same_place.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "mrdt/detail/json.hpp"
#include "mrdt/oracle/detail/facts.hpp"

namespace mrdt::oracle::detail {
namespace {

/// For each element of `then`, its index in `now` if it is still there.
using Places = std::vector<std::optional<std::size_t>>;

struct Matching {
  Places places;
  std::size_t size_now = 0;
};

/// Nothing if two elements of one answer have the same name.
std::optional<Matching> matching_of(const Value& then, const Value& now) {
  const auto older = elements_of(then);
  const auto newer = elements_of(now);
  if (!older || !newer) return std::nullopt;
  std::map<Value, std::size_t> index_now;
  for (const Value& element : *newer) {
    if (!index_now.try_emplace(name_of_element(element), index_now.size()).second) return std::nullopt;
  }
  std::set<Value> seen;
  Matching matching{{}, newer->size()};
  for (const Value& element : *older) {
    if (!seen.insert(name_of_element(element)).second) return std::nullopt;
    const auto found = index_now.find(name_of_element(element));
    matching.places.push_back(found == index_now.end() ? std::nullopt : std::optional(found->second));
  }
  return matching;
}

/// A number that is no index lies past any end.
std::size_t index_in(const Value& number) {
  const auto* integer = number.get_if<std::int64_t>();
  return integer == nullptr || *integer < 0 ? SIZE_MAX : static_cast<std::size_t>(*integer);
}

/// The lowest and the highest place of the elements from `first` to before `end` that are left.
std::optional<std::pair<std::size_t, std::size_t>> span_of(const Places& places, std::size_t first, std::size_t end) {
  std::optional<std::pair<std::size_t, std::size_t>> span;
  for (std::size_t index = first; index < std::min(end, places.size()); ++index) {
    if (const std::optional<std::size_t>& place = places[index]) {
      span =
          span ? std::pair(std::min(span->first, *place), std::max(span->second, *place)) : std::pair(*place, *place);
    }
  }
  return span;
}

}  // namespace

SameArguments same_element(const Value& element, const Value& then, const Value& now) {
  const auto* elements = now.get_if<Value::Array>();
  if (then == now) return std::vector{element};
  if (elements == nullptr) return std::nullopt;
  const auto is_it = [&](const Value& other) { return mrdt::detail::spells(element, other); };
  const auto has_its_name = [&](const Value& other) {
    return mrdt::detail::spells(name_of_element(element), name_of_element(other));
  };
  if (std::any_of(elements->begin(), elements->end(), is_it)) return std::vector{element};
  std::vector<Value> namesakes;
  // Pairs in a set may share their first part, which then names none of them.
  const auto* earlier = then.get_if<Value::Array>();
  if (earlier != nullptr && std::count_if(earlier->begin(), earlier->end(), has_its_name) > 1) return namesakes;
  for (const Value& other : *elements) {
    if (has_its_name(other)) namesakes.push_back(mrdt::detail::parse_json(other.json()).value());
  }
  return namesakes.size() > 1 ? std::nullopt : SameArguments(namesakes);
}

SameArguments same_index(const Value& index, const Value& then, const Value& now) {
  if (then == now) return std::vector{index};
  const std::optional<Matching> matching = matching_of(then, now);
  if (!matching) return std::nullopt;
  if (index_in(index) >= matching->places.size()) return std::vector{index};
  const std::optional<std::size_t>& place = matching->places[index_in(index)];
  return place ? std::vector{Value::of(*place)} : std::vector<Value>{};
}

SameArguments same_gap(const Value& gap, const Value& then, const Value& now) {
  if (then == now) return std::vector{gap};
  const std::optional<Matching> matching = matching_of(then, now);
  if (!matching) return std::nullopt;
  if (index_in(gap) > matching->places.size()) return std::vector{gap};
  const auto left = span_of(matching->places, 0, index_in(gap));
  const auto right = span_of(matching->places, index_in(gap), SIZE_MAX);
  std::vector<Value> gaps;
  for (std::size_t place = left ? left->second + 1 : 0; place <= (right ? right->first : matching->size_now); ++place) {
    gaps.push_back(Value::of(place));
  }
  // A move may have put the neighbours in the other order.
  return gaps.empty() ? std::nullopt : SameArguments(gaps);
}

SameArguments same_range(const Value& range, const Value& then, const Value& now) {
  if (then == now) return std::vector{range};
  const std::optional<Matching> matching = matching_of(then, now);
  const auto* ends = range.get_if<Value::Array>();
  if (!matching || ends == nullptr || ends->size() != 2) return std::nullopt;
  const std::size_t start = index_in(ends->front());
  const auto span = span_of(matching->places, start, start + index_in(ends->back()));
  return span ? std::vector{Value::of(std::pair(span->first, span->second - span->first + 1))} : std::vector<Value>{};
}

}  // namespace mrdt::oracle::detail
