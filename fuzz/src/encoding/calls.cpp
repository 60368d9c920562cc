#include "encoding/calls.hpp"

namespace mrdt::detail {

namespace {

const Domain& times_and_clocks() {
  static const DomainPtr times = make_domain({.role = Domain::Role::position, .range = {0, INT64_MAX}});
  return *times;
}

/// Upkeep and receives are encoded as merges of a branch with itself, which other subjects skip. An exchange is a
/// merge with any other branch.
EncodedStep encoded_move_of(const Step& step, const Replicas& replicas) {
  EncodedStep with_itself{{Step::Kind::merge, step.branch, step.branch}, replicas.upkeep.size()};
  switch (step.kind) {
    case Step::Kind::upkeep:
      with_itself.operation = step.way->number - replicas.syncs.size();
      return with_itself;
    case Step::Kind::receive:
      with_itself.literals = {*times_and_clocks().encode(Value::of(step.time), 0)};
      return with_itself;
    case Step::Kind::exchange:
      return {{Step::Kind::merge, step.branch, step.branch ^ 1U}, step.way->number};
    case Step::Kind::fork:
    case Step::Kind::merge:
    case Step::Kind::update:
    case Step::Kind::query:
      break;
  }
  return {{step.kind, step.branch, step.source}, step.way == nullptr ? 0 : step.way->number};
}

}  // namespace

std::size_t received_time(const EncodedStep& encoded, std::size_t updates) {
  const std::int64_t time =
      encoded.literals.empty() ? 0 : *times_and_clocks().decode(encoded.literals.front()).get_if<std::int64_t>();
  return 1 + (static_cast<std::size_t>(time) + updates - 1) % updates;
}

Time clock_in(const EncodedStep& encoded, std::size_t arguments) {
  if (encoded.literals.size() <= arguments) return 0;
  return std::min(*times_and_clocks().decode(encoded.literals[arguments]).get_if<std::int64_t>(), kLatestClock);
}

const Shape* shape_of(const EncodedStep& encoded, const Vocabulary& vocabulary) {
  if (!encoded.has_call()) return nullptr;
  const std::size_t updates = vocabulary.updates();
  const std::size_t first = encoded.makes_event() ? 0 : updates;
  const std::size_t count = encoded.makes_event() ? updates : vocabulary.shapes.size() - updates;
  return count == 0 ? nullptr : &vocabulary.shapes[first + encoded.operation % count];
}

Value argument_of(const EncodedStep& encoded, const Shape& shape, std::size_t position) {
  const Domain& domain = *shape.parameters[position];
  if (position < encoded.literals.size()) return domain.decode(encoded.literals[position]);
  return domain.simple(position + 1 == shape.parameters.size() ? encoded.ordinal : 0);
}

static EncodedStep encoded_call_of(const Step& step, const Vocabulary& vocabulary, std::uint64_t choices) {
  EncodedStep encoded{{step.kind, step.branch}};
  const Shape& shape = *step.call->shape;
  const std::vector<Value>& arguments = step.call->arguments;
  encoded.operation = shape.index - (shape.is_update ? 0 : vocabulary.updates());
  for (std::size_t ordinal = 0; shape.is_update && !arguments.empty() && ordinal < kOrdinals; ++ordinal) {
    if (shape.parameters.back()->simple(ordinal) == arguments.back()) encoded.ordinal = ordinal;
  }
  std::size_t spelled = arguments.size();
  while (step.clock == 0 && spelled > 0 && argument_of(encoded, shape, spelled - 1) == arguments[spelled - 1]) {
    --spelled;
  }
  for (std::size_t i = 0; i < spelled; ++i) {
    std::optional<std::string> literal = shape.parameters[i]->encode(arguments[i], choices);
    encoded.literals.push_back(literal ? std::move(*literal) : arguments[i].json());
  }
  return encoded;
}

EncodedStep encoded_step_of(const Step& step, const Vocabulary& vocabulary, std::uint64_t choices) {
  EncodedStep encoded =
      step.has_call() ? encoded_call_of(step, vocabulary, choices) : encoded_move_of(step, vocabulary.replicas);
  if (step.clock != 0) encoded.literals.push_back(*times_and_clocks().encode(Value::of(step.clock), 0));
  return encoded;
}

}  // namespace mrdt::detail
