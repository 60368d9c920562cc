#include "positions.hpp"

#include <algorithm>

namespace mrdt::detail {

PositionSource::PositionSource(std::uint64_t seed)
    : random_(seed), typing_percent_(random_.one_of({0, 30, 60, 90})), meeting_percent_(random_.one_of({0, 30, 70})) {}

void PositionSource::follow(const Step& step) {
  if (by_branch_.empty()) return;
  by_branch_.resize(std::max<std::size_t>(by_branch_.size(), std::max(step.branch, step.source) + 1));
  for (const auto& [name, theirs] : by_branch_[step.source]) {
    std::vector<Share>& ours = by_branch_[step.branch][name].by_replica;
    ours.resize(std::max(ours.size(), theirs.by_replica.size()));
    for (std::size_t replica = 0; replica < theirs.by_replica.size(); ++replica) {
      if (theirs.by_replica[replica].edits > ours[replica].edits) ours[replica] = theirs.by_replica[replica];
    }
  }
}

Value PositionSource::draw(Replica branch, const Shape& shape, const std::vector<Value>& arguments) {
  // In `set K insert P V`, the sequence is named by `set` and the key K.
  Name name;
  std::size_t verbs = 0;
  for (std::size_t word = 0, parameter = 0; parameter <= arguments.size(); ++word) {
    if (shape.words[word].empty()) ++parameter;
    if (!shape.words[word].empty()) verbs = word;
  }
  name.first.assign(shape.words.begin(), shape.words.begin() + static_cast<std::ptrdiff_t>(verbs));
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (shape.parameters[i]->is(Domain::Role::colliding)) name.second.push_back(arguments[i]);
  }

  by_branch_.resize(std::max<std::size_t>(by_branch_.size(), branch + 1));
  Sequence& sequence = by_branch_[branch][name];
  sequence.by_replica.resize(std::max<std::size_t>(sequence.by_replica.size(), branch + 1));
  std::int64_t length = 0;
  for (const Share& share : sequence.by_replica) length += share.growth;

  const Domain::Traits& parameter = shape.parameters[arguments.size()]->traits;
  const std::size_t appended =
      other_updates_ > 0 && length <= 0 && parameter.growth <= 0 ? random_.below(other_updates_ + 1) : 0;
  const std::int64_t likely_length = std::max<std::int64_t>(length, 0) + static_cast<std::int64_t>(appended);
  const std::int64_t position =
      place(sequence, std::max<std::int64_t>(likely_length - (parameter.growth > 0 ? 0 : 1), 0));
  if (shape.is_update && (parameter.growth > 0 || position < length)) {
    ++sequence.by_replica[branch].edits;
    sequence.by_replica[branch].growth += parameter.growth;
  }
  return Value::of(std::min(position, parameter.range.highest));
}

std::int64_t PositionSource::place(Sequence& sequence, std::int64_t last) {
  if (random_.percent(5)) return last + static_cast<std::int64_t>(random_.one_of({1, 1, 2, 3, 1000, 1U << 31U}));
  if (sequence.cursor >= 0 && random_.percent(typing_percent_)) {
    return sequence.cursor = std::min(sequence.cursor + sequence.stride, last);
  }
  // A new run of typing, forwards or backwards, which may start where another branch's did.
  sequence.stride = random_.percent(60) ? 1 : 0;
  if (!random_.percent(meeting_percent_)) {
    const auto anywhere = static_cast<std::int64_t>(random_.below(static_cast<std::size_t>(last) + 1));
    meeting_place_ = random_.percent(80) ? anywhere : random_.percent(50) ? 0 : last;
  }
  return sequence.cursor = std::min(meeting_place_, last);
}

}  // namespace mrdt::detail
