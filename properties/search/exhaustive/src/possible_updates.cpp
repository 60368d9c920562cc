#include "possible_updates.hpp"

#include <set>

namespace mrdt::detail {
namespace {

/// Counts elements, members, letters, and the scalars that are not null or false.
std::size_t size_of_answer(const Value& answer) {
  const auto* object = answer.get_if<Value::Object>();
  if (const Value::Array* parts = object != nullptr ? &object->values : answer.get_if<Value::Array>()) {
    std::size_t size = parts->size();
    for (const Value& part : *parts) size += size_of_answer(part);
    return size;
  }
  if (const auto* text = answer.get_if<std::string>()) return text->size();
  return answer.is_null() || answer == Value::of(false) ? 0 : 1;
}

}  // namespace

std::vector<PossibleUpdate> PossibleUpdates::after(History history, Replica branch) {
  const auto time =
      static_cast<std::size_t>(std::count_if(history.begin(), history.end(), std::mem_fn(&Step::makes_event))) + 1;
  std::vector<PossibleUpdate> possible;
  std::set<std::pair<std::size_t, std::vector<Value>>> known;  // by shape and arguments
  history.emplace_back();
  const TimeLimit limit(control_.deadline);
  for (const Alphabet::Letter& letter : alphabet_.at(time)) {
    if (control_.must_stop() || !control_.may_start()) throw OutOfTime{};
    history.back() = Step::calling(branch, letter.call);
    if (std::optional<Counterexample> failure = runner_.run(history)) throw Failed{history, std::move(*failure)};
    const History& taken = runner_.taken_of(history);
    if (taken.size() == history.size() &&
        known.emplace(letter.call->shape->index, taken.back().call->arguments).second) {
      possible.push_back({letter.call, taken.back().call, size_of_answer(Value::of(runner_.last_answers()))});
    }
  }
  return possible;
}

}  // namespace mrdt::detail
