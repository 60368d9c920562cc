#include "exhaustive/alphabet.hpp"

#include <algorithm>
#include <map>

#include "exhaustive/outline.hpp"
#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/text.hpp"
#include "run/checks.hpp"
#include "run/probes.hpp"
#include "run/situation_log.hpp"
#include "search/values.hpp"

namespace mrdt::detail {
namespace {

using Domain = std::vector<Value>;

constexpr std::size_t kMaxLetters = 4096;
// Two values give equal and unequal ones, in both orders.
constexpr std::size_t kDefaultValues = 2;
// The start, the middle and the end of a list of two.
constexpr std::size_t kDefaultPositions = 3;
// The values of a small enumeration are as different as operations are.
constexpr std::size_t kLargestWholeDomain = 4;
constexpr std::size_t kChoicesPastARepeat = 64;

Domain simplest(const Parameter& parameter, std::size_t count) {
  Domain domain;
  for (std::size_t ordinal = 0; domain.size() < count && ordinal < count + kChoicesPastARepeat; ++ordinal) {
    Value value = simple_value(parameter, ordinal);
    if (std::find(domain.begin(), domain.end(), value) == domain.end()) domain.push_back(std::move(value));
  }
  return domain;
}

Domain domain_of(const Parameter& parameter, std::optional<std::size_t> values) {
  if (!values && parameter.domain == Parameter::Domain::own) {
    if (Domain all = simplest(parameter, kLargestWholeDomain + 1); all.size() <= kLargestWholeDomain) return all;
  }
  const bool is_position = parameter.domain == Parameter::Domain::position;
  return simplest(parameter, values.value_or(is_position ? kDefaultPositions : kDefaultValues));
}

bool must_differ(const Target& target, const Parameter& parameter) {
  return target.distinct_values() && parameter.domain == Parameter::Domain::fresh;
}

std::string description(const Target& target, const Shape& shape, std::optional<std::size_t> values) {
  std::vector<std::string> words = shape.words;
  auto parameter = shape.parameters.begin();
  for (std::string& word : words) {
    if (!word.empty()) continue;
    std::vector<std::string> texts;
    for (const Value& value : domain_of(*parameter, values)) {
      const std::string name = enumerator_name(*parameter, value);
      texts.push_back(name.empty() ? readable(value) : name);
    }
    word = '{' +
           (must_differ(target, *parameter++) ? "a new value from " + counted(texts.size(), "range", "ranges")
                                              : joined(texts, ", ")) +
           '}';
  }
  return joined(words, " ");
}

void add_calls(const Shape& shape, const std::vector<Domain>& domains, std::vector<Value>& arguments,
               std::vector<CallPtr>& calls) {
  if (arguments.size() == domains.size()) return calls.push_back(make_call(shape, arguments));
  for (const Value& value : domains[arguments.size()]) {
    arguments.push_back(value);
    add_calls(shape, domains, arguments, calls);
    arguments.pop_back();
  }
}

bool has_values(const Parameter& parameter, std::size_t count) {
  if (parameter.type != Parameter::Type::integer) return parameter.type != Parameter::Type::boolean;
  return static_cast<std::uint64_t>(parameter.highest) - static_cast<std::uint64_t>(parameter.lowest) >= count - 1;
}

/// Values that must be distinct come from ranges that rise with the time, so that any two can be in either order.
std::vector<CallPtr> updates_at(std::size_t time, const Target& target, std::optional<std::size_t> values) {
  const std::size_t fields = target.vocabulary().most_parameters();
  std::vector<CallPtr> calls;
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update) continue;
    std::vector<Domain> domains;
    for (const Parameter& parameter : shape.parameters) {
      const std::size_t field = domains.size();
      Domain& domain = domains.emplace_back(domain_of(parameter, values));
      for (std::size_t range = 0; must_differ(target, parameter) && range < domain.size(); ++range) {
        domain[range] = simple_value(parameter, (range * kMaxOutlineSteps + time - 1) * fields + field);
      }
    }
    std::vector<Value> arguments;
    add_calls(shape, domains, arguments, calls);
  }
  return calls;
}

}  // namespace

std::optional<std::string> Alphabet::obstacle(const Target& target, std::optional<std::size_t> values) {
  if (size_for(target, values) > kMaxLetters) {
    return "the updates, with every choice of values, pass the exhaustive engine's limit of " + grouped(kMaxLetters) +
           "; use fewer values";
  }
  // A repeated value would make the specification fail a sound subject.
  const std::size_t needed = values.value_or(kDefaultValues) * kMaxOutlineSteps * target.vocabulary().most_parameters();
  for (const Shape& shape : target.vocabulary().shapes) {
    for (const Parameter& parameter : shape.parameters) {
      if (shape.is_update && must_differ(target, parameter) && !has_values(parameter, needed)) {
        return "the specification needs distinct values, and " + in_quotes(usage(shape)) +
               " has too few for the exhaustive engine; use a wider type";
      }
    }
  }
  return std::nullopt;
}

std::size_t Alphabet::size_for(const Target& target, std::optional<std::size_t> values) {
  std::size_t size = 0;
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update) continue;
    std::size_t calls = 1;
    for (const Parameter& parameter : shape.parameters) {
      calls = std::min(calls * domain_of(parameter, values).size(), kMaxLetters + 1);
    }
    size += calls;
  }
  return std::min(size, kMaxLetters + 1);
}

std::vector<std::string> Alphabet::describe(const Target& target, std::optional<std::size_t> values) {
  std::vector<std::string> lines;
  for (const Shape& shape : target.vocabulary().shapes) {
    if (shape.is_update) lines.push_back(description(target, shape, values));
  }
  return lines;
}

Alphabet::Alphabet(const Target& target, std::optional<std::size_t> values)
    : by_time_(target.distinct_values() ? kMaxOutlineSteps : 1) {
  std::map<Value, std::size_t> elements;
  History all;
  for (std::size_t time = 1; time <= by_time_.size(); ++time) {
    for (const CallPtr& call : updates_at(time, target, values)) {
      const std::size_t element = elements.try_emplace(element_of(*call), elements.size()).first->second;
      by_time_[time - 1].push_back({call, element, target.form(*call->shape) != AnswerForm::none});
      all.push_back(Step::calling(0, call));
    }
  }
  elements_ = elements.size();
  Probes probes(target, kMostProbes);
  probes.choose_for_any_of(all);
  samples_probes_ = probes.is_sample();
  probes_ = probes.next(kMostProbes);
}

}  // namespace mrdt::detail
