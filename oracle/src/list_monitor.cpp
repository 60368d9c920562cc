#include "mrdt/oracle/detail/list_monitor.hpp"

#include <algorithm>

namespace mrdt::oracle::detail {

void ListMonitor::fork(Replica source) {
  order_.fork(source);
  just_typed_.emplace_back();
}

void ListMonitor::merge(Replica into, Replica from) {
  order_.merge(into, from);
  just_typed_[into] = {};
}

void ListMonitor::insert(Replica branch, std::size_t position, Value value) {
  const Typed now{static_cast<Id>(elements_.size()), std::min(position, order_.size(branch))};
  ids_.emplace(value, now.element);
  elements_.push_back({std::move(value)});
  const KnownOrder::Neighbours around = order_.insert(branch, now.position);
  if (keeps_runs_apart_) note_run(branch, now, around);
  just_typed_[branch] = now;
}

void ListMonitor::erase(Replica branch, std::size_t position) {
  just_typed_[branch] = {};
  if (position < order_.size(branch)) order_.erase(branch, position);
}

void ListMonitor::note_run(Replica branch, Typed now, KnownOrder::Neighbours around) {
  const Typed before = just_typed_[branch];
  if (before.element != kNone && (now.position == before.position || now.position == before.position + 1)) {
    elements_[before.element].typed_next = now.element;
    elements_[before.element].typed = now.position == before.position ? Direction::backwards : Direction::forwards;
  }
  Ids& earlier = inserted_between_[around];
  for (const Id other : earlier) {
    if (order_.status(branch, other) == Status::unknown) rivals_.emplace_back(other, now.element);
  }
  earlier.push_back(now.element);
}

std::optional<std::string> ListMonitor::objection(Replica branch, const Value& answer) {
  Ids read;
  if (auto why = wrong_elements(branch, answer, read)) return why;
  if (const Typed typed = just_typed_[branch]; typed.element != kNone && read[typed.position] != typed.element) {
    return text_of({typed.element}) + " was inserted at position " + std::to_string(typed.position);
  }
  if (auto why = contradiction(branch, read)) return why;
  return mixed_runs(read);
}

/// `kNone` if nothing inserted it. It has mostly followed the same element before, which saves a search.
ListMonitor::Id ListMonitor::id_of(const Value& value, Id previous) const {
  if (previous != kNone && !order_.followers(previous).empty() &&
      elements_[order_.followers(previous).back()].value == value) {
    return order_.followers(previous).back();
  }
  const auto found = ids_.find(value);
  return found == ids_.end() ? kNone : found->second;
}

std::optional<std::string> ListMonitor::wrong_elements(Replica branch, const Value& answer, Ids& read) const {
  const auto* values = answer.get_if<Value::Array>();
  if (values == nullptr) return "that is not a list";
  std::vector<bool> is_read(elements_.size());
  for (const Value& value : *values) {
    const Id id = id_of(value, read.empty() ? kNone : read.back());
    const Status status = order_.status(branch, id);
    if (status == Status::unknown) return "no visible event inserted " + value.json();
    if (status == Status::erased) return value.json() + " was erased";
    if (is_read[id]) return value.json() + " was inserted only once";
    is_read[id] = true;
    read.push_back(id);
  }
  for (Id id = 0; id < elements_.size(); ++id) {
    if (order_.status(branch, id) == Status::present && !is_read[id]) {
      return text_of({id}) + " was inserted and not erased";
    }
  }
  return std::nullopt;
}

std::optional<std::string> ListMonitor::contradiction(Replica branch, const Ids& read) {
  const std::vector<KnownOrder::Neighbours> added = order_.adopt(branch, read);
  if (added.empty() || !order_.has_cycle()) return std::nullopt;
  for (const auto& [left, right] : added) {
    if (const Ids back = order_.path(right, left); !back.empty()) {
      return "no one order fits every read: this one has " + text_of({left, right}, " before ") +
             ", and the reads so far have " + text_of(back, " before ");
    }
  }
  return "no one order fits every read";
}

std::optional<std::string> ListMonitor::mixed_runs(const Ids& read) const {
  if (rivals_.empty()) return std::nullopt;
  std::vector<std::size_t> position(elements_.size(), kNone);
  for (std::size_t i = 0; i < read.size(); ++i) position[read[i]] = i;
  const auto present_of_run = [&](Id first) {
    Ids run = run_from(first, elements_[first].typed);
    std::erase_if(run, [&](Id id) { return position[id] == kNone; });
    std::sort(run.begin(), run.end(), [&](Id one, Id other) { return position[one] < position[other]; });
    return run;
  };
  for (const auto& [first, second] : rivals_) {
    if (elements_[first].typed_next == kNone && elements_[second].typed_next == kNone) continue;
    const Ids one = present_of_run(first);
    const Ids other = present_of_run(second);
    if (one.empty() || other.empty()) continue;
    if (position[one.back()] < position[other.front()] || position[other.back()] < position[one.front()]) continue;
    return "it mixes the runs [" + text_of(one) + "] and [" + text_of(other) +
           "], which were typed concurrently at one place";
  }
  return std::nullopt;
}

ListMonitor::Ids ListMonitor::run_from(Id first, Direction direction) const {
  Ids run{first};
  while (direction != Direction::none && elements_[run.back()].typed == direction) {
    run.push_back(elements_[run.back()].typed_next);
  }
  return run;
}

std::string ListMonitor::text_of(const Ids& ids, const std::string& separator) const {
  std::string text;
  for (const Id id : ids) text.append(text.empty() ? "" : separator).append(elements_[id].value.json());
  return text;
}

}  // namespace mrdt::oracle::detail
