#include "arguments.hpp"

#include <algorithm>
#include <span>

namespace mrdt::detail {

namespace {

/// The first two parameters of an update that name elements of one kind.
std::optional<std::pair<std::size_t, std::size_t>> two_elements_of(const Shape& shape) {
  // Within a map or a record, the first parameters are keys of other levels.
  for (std::size_t other = 1; shape.is_update && shape.leads_to_field.empty() && other < shape.parameters.size();
       ++other) {
    const Domain& domain = *shape.parameters[other];
    for (std::size_t one = 0; one < other && !domain.is(Domain::Role::fresh) && !domain.is(Domain::Role::position);
         ++one) {
      const Domain& earlier = *shape.parameters[one];

      if (earlier.is(domain.traits.role) && earlier.has_values_of(domain)) return std::pair(one, other);
    }
  }
  return std::nullopt;
}

}  // namespace

CallPtr reversed(const Call& update) {
  const auto two = two_elements_of(*update.shape);
  if (!two) return nullptr;
  std::vector<Value> arguments = update.arguments;
  std::swap(arguments[two->first], arguments[two->second]);
  return make_call(*update.shape, std::move(arguments));
}

std::vector<const Shape*> adding_updates(const Vocabulary& vocabulary) {
  std::vector<const Shape*> adding;
  for (const Shape& shape : std::span(vocabulary.shapes).first(vocabulary.updates())) {
    const auto is_fresh = [](const DomainPtr& domain) { return domain->is(Domain::Role::fresh); };
    if (std::any_of(shape.parameters.begin(), shape.parameters.end(), is_fresh)) adding.push_back(&shape);
  }
  return adding;
}

std::vector<const Shape*> some_updates(const Vocabulary& vocabulary, Random& random) {
  const std::span<const Shape> all = std::span(vocabulary.shapes).first(vocabulary.updates());
  if (all.empty()) return {};
  // Without an update that adds, the others may have nothing to work on.
  const std::vector<const Shape*> adding = adding_updates(vocabulary);
  std::vector<const Shape*> chosen(random.one_of({1, 2, 4}), adding.empty() ? &random.pick(all) : random.pick(adding));
  const std::size_t percent = random.one_of({30, 60, 100});
  for (const Shape& shape : all) {
    chosen.insert(chosen.end(), random.percent(percent) ? random.one_of({1, 1, 2}) : 0, &shape);
  }
  return chosen;
}

ArgumentSource::ArgumentSource(Random& random, std::size_t length, bool distinct_values)
    : random_(random),
      distinct_values_(distinct_values),
      length_(length),
      salt_(random.next()),
      domain_size_(random.one_of({1, 1, 1, 2, 2, 2, 3, 3, 5, 8, length / 2 + 1, length * 4})),
      // Values that always rose with time would hide a type that orders by value.
      order_(static_cast<Order>(random.below(3))),
      repeat_percent_(random.one_of({0, 0, 0, 15, 60})),
      extreme_percent_(random.one_of({0, 0, 0, 10, 50})),
      mixed_collides_(random.percent(50)),
      positions_(~salt_) {}

CallPtr ArgumentSource::draw(const Shape& shape, Replica branch) {
  const auto is_position = [](const DomainPtr& domain) { return domain->is(Domain::Role::position); };
  if (shape.is_update && std::none_of(shape.parameters.begin(), shape.parameters.end(), is_position)) {
    positions_.note_other_update();
  }
  if (shape.parameters.empty()) {
    if (shape.index >= calls_without_arguments_.size()) calls_without_arguments_.resize(shape.index + 1);
    CallPtr& call = calls_without_arguments_[shape.index];
    if (call == nullptr) call = make_call(shape, {});
    return call;
  }
  if (CallPtr reversal = reversal_of_last(shape)) return reversal;

  std::vector<Value> arguments;
  for (const DomainPtr& parameter : shape.parameters) {
    const Domain& domain = *parameter;
    if (domain.is(Domain::Role::position)) {
      arguments.push_back(positions_.draw(branch, shape, arguments));
      continue;
    }
    const bool must_differ = distinct_values_ && shape.is_update && domain.is(Domain::Role::fresh);
    std::optional<Value> value = must_differ ? distinct(domain) : argument(domain, shape.is_update);
    if (!value) return nullptr;
    if (shape.is_update) drawn_.emplace_back(&domain, *value);
    arguments.push_back(std::move(*value));
  }
  CallPtr call = make_call(shape, std::move(arguments));
  if (two_elements_of(shape)) last_with_two_elements_[&shape] = call;
  return call;
}

/// An update that relates two elements, as a move, a rename or a transfer does, clashes most with its own reverse.
/// Chance would seldom give that.
CallPtr ArgumentSource::reversal_of_last(const Shape& shape) {
  const auto last = last_with_two_elements_.find(&shape);
  if (last == last_with_two_elements_.end() || !random_.percent(salt_ % 2 == 0 ? 50 : 10)) return nullptr;
  return reversed(*last_with_two_elements_.extract(last).mapped());
}

Value ArgumentSource::argument(const Domain& domain, bool is_update) {
  if (!drawn_.empty() && !domain.traits.never_repeats && random_.percent(is_update ? repeat_percent_ : 70)) {
    const std::size_t reach = random_.percent(50) ? std::min<std::size_t>(drawn_.size(), 3) : drawn_.size();
    const auto& [earlier, value] = drawn_[drawn_.size() - 1 - random_.below(reach)];
    if (is_update ? domain.is_related_to(*earlier) : domain.has_values_of(*earlier)) return value;
  }
  if (domain.is(Domain::Role::fresh)) return fresh(domain);
  if (std::optional<Value> whole =
          domain.assemble(random_, [&](const Domain& part) { return argument(part, is_update); })) {
    return *whole;
  }
  // Fields of one type do not all go the same way: a key may collide while its values are fresh.
  const bool collides = domain.is(Domain::Role::colliding) || random_.percent(mixed_collides_ ? 90 : 25);
  return collides ? colliding(domain) : fresh(domain);
}

Value ArgumentSource::colliding(const Domain& domain) {
  const std::size_t member = random_.below(domain_size_);
  // Seeded by the member, so that extreme values collide too.
  Random of_member(mix(salt_, member));
  const bool spread = domain.is(Domain::Role::own) && order_ == Order::scrambled;
  if (spread || of_member.percent(extreme_percent_)) return domain.extreme(of_member);
  return domain.simple(member);
}

Value ArgumentSource::fresh(const Domain& domain) {
  if (random_.percent(extreme_percent_)) return domain.extreme(random_);
  const std::uint64_t count = fresh_drawn_++;
  const std::uint64_t span = 2 * length_;
  if (order_ == Order::ascending || count >= span) return domain.simple(count);
  if (order_ == Order::descending) return domain.simple(span - 1 - count);
  return domain.simple(mix(salt_, count) % 16 * span + count);
}

std::optional<Value> ArgumentSource::distinct(const Domain& domain) {
  for (int attempt = 0; attempt < 8; ++attempt) {
    Value value = fresh(domain);
    if (distinct_drawn_.insert(value).second) return value;
  }
  return std::nullopt;
}

}  // namespace mrdt::detail
