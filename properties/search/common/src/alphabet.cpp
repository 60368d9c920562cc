#include "mrdt/detail/search/alphabet.hpp"

#include <algorithm>

#include <numeric>
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/probes.hpp"
#include "mrdt/detail/run/run_options.hpp"

namespace mrdt::detail {
namespace {

using Values = std::vector<Value>;

constexpr std::size_t kMaxLetters = 4096;
// Two values give equal and unequal ones, in both orders.
constexpr std::size_t kDefaultValues = 2;
// The start, the middle and the end of a list of two.
constexpr std::size_t kDefaultPositions = 3;
constexpr std::size_t kGapsAroundThree = 4;
constexpr std::size_t kRangesOfThree = 6;
constexpr double kMostCombinations = 16;
constexpr double kMostCombinationsForThree = 48;
// A search that takes new values makes only a few updates, so later values need no probes.
constexpr std::size_t kTimesProbed = 8;
constexpr std::size_t kChoicesPastARepeat = 64;

Values simplest(const Domain& domain, std::size_t count) {
  Values found;
  for (std::size_t ordinal = 0; found.size() < count && ordinal < count + kChoicesPastARepeat; ++ordinal) {
    Value value = domain.simple(ordinal);
    if (std::find(found.begin(), found.end(), value) == found.end()) found.push_back(std::move(value));
  }
  return found;
}

Values values_tried(const Domain& domain, const Alphabet::Width& width) {
  if (width.values) return simplest(domain, *width.values);
  if (domain.is(Domain::Role::own)) {
    if (Values all = simplest(domain, kLargestWholeDomain + 1); all.size() <= kLargestWholeDomain) return all;
  }
  // Two values of a list or a record differ in only one way. Pairs can afford to vary both its form and its parts.
  if (width.fits_three_elements && !domain.parts().empty()) return simplest(domain, kLargestWholeDomain);
  if (!domain.is(Domain::Role::position) && !domain.is(Domain::Role::offered)) return simplest(domain, kDefaultValues);
  if (!width.fits_three_elements) return simplest(domain, kDefaultPositions);
  return simplest(domain, domain.is_index() ? kGapsAroundThree : kRangesOfThree);
}

bool takes_new_values(const Alphabet::Width& width) { return width.has_one_element || width.fits_three_elements; }

/// By parameter. If the defaults would give too many combinations, the last parameters take fewer values.
std::vector<Values> values_tried(const Target& target, const Shape& shape, const Alphabet::Width& width) {
  std::vector<Values> tried;
  for (const DomainPtr& domain : shape.parameters) {
    const bool has_one_value = domain->traits.never_repeats ||
                               (takes_new_values(width) && domain->is(Domain::Role::fresh)) ||
                               (width.has_one_element && target.vocabulary().is_element(shape, tried.size()));
    tried.push_back(has_one_value ? simplest(*domain, 1) : values_tried(*domain, width));
  }
  const auto combinations = [&] {
    return std::accumulate(tried.begin(), tried.end(), 1.0,
                           [](double product, const Values& one) { return product * static_cast<double>(one.size()); });
  };
  const double limit = width.fits_three_elements ? kMostCombinationsForThree : kMostCombinations;
  if (width.values || combinations() <= limit) return tried;
  for (const std::size_t most : {kDefaultValues, std::size_t{1}}) {
    for (auto last = tried.rbegin(); last != tried.rend() && combinations() > limit / 2; ++last) {
      last->resize(std::min(last->size(), most));
    }
  }
  return tried;
}

bool must_differ(const Target& target, const Domain& domain, const Alphabet::Width& width) {
  return domain.is(Domain::Role::fresh) &&
         (target.distinct_values() || (takes_new_values(width) && !domain.traits.never_repeats));
}

std::vector<std::reference_wrapper<const Shape>> updates_of(const Target& target, const Alphabet::Width& width) {
  std::vector<std::reference_wrapper<const Shape>> updates;
  for (const Shape& shape : target.vocabulary().shapes) {
    if (shape.is_update && !(width.has_one_element && shape.is_on_later_element)) updates.emplace_back(shape);
  }
  return updates;
}

std::string description(const Target& target, const Domain& domain, const Values& tried, const Alphabet::Width& width) {
  if (domain.traits.never_repeats || (tried.size() == 1 && must_differ(target, domain, width))) return "a new value";
  const bool are_nodes =
      domain.is(Domain::Role::offered) && !domain.is_index() && tried.front().get_if<std::int64_t>() != nullptr;
  if (domain.is(Domain::Role::offered) && !are_nodes) {
    return "the first " + std::to_string(tried.size()) + " that the state offers";
  }
  std::vector<std::string> texts;
  for (const Value& value : tried) {
    texts.push_back(domain.name_of(value).empty() ? readable(value) : domain.name_of(value));
  }
  if (are_nodes) return joined(texts, ", ") + " if in the tree";
  return must_differ(target, domain, width) ? "a new value from " + counted(texts.size(), "range", "ranges")
                                            : joined(texts, ", ");
}

void add_calls(const Shape& shape, const std::vector<Values>& choices, Values& arguments, std::vector<CallPtr>& calls) {
  if (arguments.size() == choices.size()) return calls.push_back(make_call(shape, arguments));
  for (const Value& value : choices[arguments.size()]) {
    arguments.push_back(value);
    add_calls(shape, choices, arguments, calls);
    arguments.pop_back();
  }
}

/// An argument that must be distinct gets a value that no other time has. Those values come from several ranges, so
/// that a later value can be less than an earlier one, or greater.
std::vector<CallPtr> updates_at(std::size_t time, const Target& target, const Alphabet::Width& width) {
  const std::size_t fields = target.vocabulary().most_parameters();
  std::vector<CallPtr> calls;
  for (const Shape& shape : updates_of(target, width)) {
    std::vector<Values> choices = values_tried(target, shape, width);
    for (std::size_t field = 0; field < choices.size(); ++field) {
      const DomainPtr& domain = shape.parameters[field];
      Values& tried = choices[field];
      for (std::size_t range = 0; must_differ(target, *domain, width) && range < tried.size(); ++range) {
        tried[range] = domain->simple((range * Alphabet::kLatestTime + time - 1) * fields + field);
      }
    }
    Values arguments;
    add_calls(shape, choices, arguments, calls);
  }
  return calls;
}

}  // namespace

std::optional<std::string> Alphabet::obstacle(const Target& target, const Alphabet::Width& width) {
  if (size_for(target, width) > kMaxLetters) {
    return "the updates, with every choice of values, pass the exhaustive engine's limit of " + grouped(kMaxLetters) +
           "; use fewer values";
  }
  // A repeated value would make the specification fail a sound subject.
  const std::size_t needed =
      width.values.value_or(kDefaultValues) * Alphabet::kLatestTime * target.vocabulary().most_parameters();
  for (const Shape& shape : updates_of(target, width)) {
    for (const DomainPtr& domain : shape.parameters) {
      if (target.distinct_values() && domain->is(Domain::Role::fresh) && simplest(*domain, needed).size() < needed) {
        return "the specification needs distinct values, and " + in_quotes(usage(shape)) +
               " has too few for the exhaustive engine; use a wider type";
      }
    }
  }
  return std::nullopt;
}

std::size_t Alphabet::size_for(const Target& target, const Alphabet::Width& width) {
  std::size_t size = 0;
  for (const Shape& shape : updates_of(target, width)) {
    std::size_t calls = 1;
    for (const Values& tried : values_tried(target, shape, width)) {
      calls = std::min(calls * tried.size(), kMaxLetters + 1);
    }
    size += calls;
  }
  return std::min(size, kMaxLetters + 1);
}

std::vector<std::string> Alphabet::describe(const Target& target, const Alphabet::Width& width) {
  std::vector<std::string> lines;
  for (const Shape& shape : updates_of(target, width)) {
    lines.push_back(spelled(shape, [&](std::size_t i) {
      return '{' + description(target, *shape.parameters[i], values_tried(target, shape, width)[i], width) + '}';
    }));
  }
  return lines;
}

Alphabet::Alphabet(const Target& target, const Alphabet::Width& width)
    : by_time_(target.distinct_values() || takes_new_values(width) ? Alphabet::kLatestTime : 1) {
  History all;
  for (std::size_t time = 1; time <= by_time_.size(); ++time) {
    for (const CallPtr& call : updates_at(time, target, width)) {
      by_time_[time - 1].push_back({call, &call->element(), target.form(*call->shape) != AnswerForm::none});
      if (!takes_new_values(width) || time <= kTimesProbed) all.push_back(Step::calling(0, call));
    }
  }
  Probes probes(target, kMostProbes, true);
  probes.choose_for(all, true);
  samples_probes_ = probes.is_sample();
  probes_ = probes.next(kMostProbes);
}

}  // namespace mrdt::detail
