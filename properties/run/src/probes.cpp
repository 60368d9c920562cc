#include "mrdt/detail/run/probes.hpp"

#include <algorithm>

#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {
namespace {

using Values = std::vector<Value>;

// How far to look for a value in an author's own domain.
constexpr std::uint64_t kChoicesTried = 16;

template <class Accept>
Values values_used(const History& history, Accept accept) {
  Values values;
  for (const Step& step : history) {
    if (!step.makes_event()) continue;
    for (std::size_t i = 0; i < step.call->arguments.size(); ++i) {
      if (accept(*step.call->shape, step.call->domain(i))) values.push_back(step.call->arguments[i]);
    }
  }
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Whether the domain has at most so many values. Its simple values start again after the last.
bool repeats_within(const Domain& domain, std::size_t count) {
  const Value next = domain.simple(count);
  for (std::size_t ordinal = 0; ordinal < count; ++ordinal) {
    if (domain.simple(ordinal) == next) return true;
  }
  return false;
}

Values values_for(const Domain& domain, const History& history, bool for_any_part) {
  if (domain.is(Domain::Role::offered)) return {domain.simple(0), domain.simple(1), domain.simple(2)};
  const auto is_related = [&](const DomainPtr& used) { return domain.is_related_to(*used); };
  // If no update has a related argument, the probe borrows other arguments of the same type.
  const auto may_lend = [&](const Shape& shape, const Domain& used) {
    return domain.has_values_of(used) && std::none_of(shape.parameters.begin(), shape.parameters.end(), is_related);
  };
  Values values = values_used(history, [&](const Shape& shape, const Domain& used) {
    return domain.is_related_to(used) || (for_any_part && may_lend(shape, used));
  });
  if (values.empty()) values = values_used(history, may_lend);
  if (values.empty()) {
    // The updates may have another integer type, or another `Between`, that overlaps with this one.
    values = values_used(
        history, [&](const Shape& /*shape*/, const Domain& used) { return used.traits.type == domain.traits.type; });
    std::erase_if(values,
                  [&](const Value& value) { return !domain.contains(value) || !domain.encode(value, kChoicesTried); });
  }
  const auto add_if_new = [&](Value value) {
    const auto place = std::lower_bound(values.begin(), values.end(), value);
    if (place != values.end() && *place == value) return false;
    values.insert(place, std::move(value));
    return true;
  };
  // The values of a small enumeration are as different as operations are.
  if (domain.is(Domain::Role::own) && repeats_within(domain, kLargestWholeDomain)) {
    for (std::size_t ordinal = 0; ordinal < kLargestWholeDomain; ++ordinal) add_if_new(domain.simple(ordinal));
  }
  // One value that no update uses, if the domain has one.
  for (std::size_t ordinal = 0; ordinal <= values.size() && !add_if_new(domain.simple(ordinal));) ++ordinal;
  // A number of unknown meaning may well be an index.
  if ((domain.is(Domain::Role::position) || domain.is(Domain::Role::mixed)) && domain.contains(Value::of(0))) {
    add_if_new(Value::of(0));
  }
  return values;
}

std::vector<CallPtr> calls_of(const Shape& shape, const History& history, bool for_any_part, std::size_t most,
                              bool& is_sample) {
  std::vector<Values> by_parameter;
  std::size_t combinations = 1;
  for (const DomainPtr& domain : shape.parameters) {
    by_parameter.push_back(values_for(*domain, history, for_any_part));
    combinations = std::min(combinations * by_parameter.back().size(), most + 1);
  }
  is_sample |= combinations > most;
  std::vector<CallPtr> calls;
  Random random(shape.index);
  for (std::size_t number = 0; number < std::min(combinations, most); ++number) {
    std::vector<Value> arguments;
    std::size_t digits = number;
    for (const Values& values : by_parameter) {
      arguments.push_back(combinations <= most ? values[digits % values.size()] : random.pick(values));
      digits /= values.size();
    }
    calls.push_back(make_call(shape, std::move(arguments)));
  }
  return calls;
}

const std::string& last_verb(const Shape& shape) {
  return *std::find_if(shape.words.rbegin(), shape.words.rend(), [](const std::string& word) { return !word.empty(); });
}

}  // namespace

Probes::Probes(const Target& target, std::size_t most_per_shape, bool with_fitted) : most_per_shape_(most_per_shape) {
  const std::vector<Shape>& shapes = target.vocabulary().shapes;
  for (const Shape& shape : shapes) {
    if (shape.is_fitted && !with_fitted) continue;
    // A query without an answer can still crash. But a map's `get` of an update without an answer does nothing.
    const auto has_its_verb = [&](const Shape& other) {
      return other.is_update && last_verb(other) == last_verb(shape);
    };
    const bool is_get = !shape.leads_to_field.empty() && std::any_of(shapes.begin(), shapes.end(), has_its_verb);
    if (target.form(shape) != AnswerForm::none || (!shape.is_update && !is_get)) shapes_.push_back(&shape);
  }
  by_shape_.resize(shapes_.size());
}

void Probes::keep_bare_queries() {
  const auto is_bare = [](const Shape* shape) { return is_bare_query(*shape); };
  if (std::any_of(shapes_.begin(), shapes_.end(), is_bare)) std::erase_if(shapes_, std::not_fn(is_bare));
}

void Probes::choose_for(const History& history, bool for_any_part) {
  all_.clear();
  largest_ = turn_ = 0;
  is_sample_ = false;
  for (std::size_t i = 0; i < shapes_.size(); ++i) {
    std::vector<CallPtr>& calls = by_shape_[i];
    if (calls.empty() || !shapes_[i]->parameters.empty()) {
      calls = calls_of(*shapes_[i], history, for_any_part, most_per_shape_, is_sample_);
    }
    all_.insert(all_.end(), calls.begin(), calls.end());
    largest_ = std::max(largest_, calls.size());
  }
}

const std::vector<CallPtr>& Probes::next(std::size_t most) {
  if (all_fit_in(most)) return all_;
  window_.clear();
  for (const std::vector<CallPtr>& calls : by_shape_) {
    for (std::size_t i = 0; i < std::min(most, calls.size()); ++i) window_.push_back(calls[(turn_ + i) % calls.size()]);
  }
  turn_ += most;
  return window_;
}

}  // namespace mrdt::detail
