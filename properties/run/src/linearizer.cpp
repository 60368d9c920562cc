#include "mrdt/detail/run/linearizer.hpp"

#include <algorithm>
#include <limits>

namespace mrdt::detail {
namespace {

// How many updates may be applied in the search for an order of a large version.
constexpr std::size_t kEffortPerVersion = 2'000;
constexpr std::size_t kUnlimitedEffort = std::numeric_limits<std::size_t>::max();

constexpr Slot kOneWay = kCopySlot + 1;
constexpr Slot kOtherWay = kCopySlot + 2;
constexpr Slot kFirstOfOrder = kCopySlot + 3;

std::vector<std::size_t> followed_by_the_rest(std::vector<std::size_t> first, const std::vector<std::size_t>& second,
                                              std::size_t events) {
  std::vector<bool> placed(events);
  for (const std::size_t event : first) placed[event] = true;
  std::copy_if(second.begin(), second.end(), std::back_inserter(first),
               [&](std::size_t event) { return !placed[event]; });
  return first;
}

}  // namespace

void Linearizer::restart() {
  events_.clear();
  guesses_.assign(1, {Order{}});
  gave_up_ = false;
}

void Linearizer::follow(const Step& step, const oracle::detail::Cut& seen) {
  switch (step.kind) {
    case Step::Kind::fork:
      return guesses_.push_back({guesses_[step.source].front()});
    case Step::Kind::update:
      for (Order& order : guesses_[step.branch]) order.push_back(events_.size());
      return events_.push_back({step.call, {std::ssize(events_) + 1, step.branch}, seen});
    case Step::Kind::merge:
      break;
    case Step::Kind::upkeep:
    case Step::Kind::receive:  // a subject with either of these two is refused
    case Step::Kind::exchange:
    case Step::Kind::query:
      return;
  }
  const Order& ours = guesses_[step.branch].front();
  const Order& theirs = guesses_[step.source].front();
  guesses_[step.branch] = {followed_by_the_rest(ours, theirs, events_.size()),
                           followed_by_the_rest(theirs, ours, events_.size())};
}

std::optional<Linearizer::Mismatch> Linearizer::find_order(Replica branch, Executor& executor, Slot slot,
                                                           std::span<const CallPtr> probes) {
  std::vector<Order>& guesses = guesses_[branch];
  const bool is_small = guesses.front().size() <= kMostEventsAlwaysDecided;
  if (gave_up_ && !is_small) return std::nullopt;
  branch_ = branch;
  probes_ = probes;
  wanted_ = answers_of(executor, slot);

  Order by_time = guesses.front();
  std::sort(by_time.begin(), by_time.end());
  if (std::count(guesses.begin(), guesses.end(), by_time) == 0) guesses.insert(guesses.begin(), by_time);
  effort_left_ = kUnlimitedEffort;
  const auto guess = std::find_if(guesses.begin(), guesses.end(), [&](const Order& order) { return fits(order); });
  Order found = guess == guesses.end() ? Order{} : *guess;
  try {
    effort_left_ = is_small ? kUnlimitedEffort : kEffortPerVersion;
    if (guess == guesses.end() && !search(by_time, found)) return mismatch(by_time);
    guesses = {std::move(found)};
  } catch (const OutOfEffort&) {
    gave_up_ = true;
  }
  return std::nullopt;
}

std::vector<Value> Linearizer::answers_to(const Call& probe, Executor& executor, Slot slot) const {
  return Drain(executor, probe, slot, {std::ssize(events_) + 1, branch_}, events_.size() + 1).rest();
}

Linearizer::Answers Linearizer::answers_of(Executor& executor, Slot slot) const {
  Answers answers;
  for (const CallPtr& probe : probes_) answers.push_back(answers_to(*probe, executor, slot));
  return answers;
}

// An order that no branch took may break what the subject assumes. If the subject throws or refuses, the order does not
// fit.

bool Linearizer::answers_alike(Slot slot) {
  try {
    return std::equal(probes_.begin(), probes_.end(), wanted_.begin(),
                      [&](const CallPtr& probe, const std::vector<Value>& wanted) {
                        return answers_to(*probe, own_, slot) == wanted;
                      });
  } catch (const Crash&) {
    return false;
  }
}

std::optional<Value> Linearizer::apply(Slot to, Slot from, std::size_t event) {
  if (effort_left_-- == 0) throw OutOfEffort{};
  try {
    Value answer = own_.apply(to, from, *events_[event].call, events_[event].at);
    return own_.declined() ? std::nullopt : std::optional(std::move(answer));
  } catch (const Crash&) {
    return std::nullopt;
  }
}

bool Linearizer::fits(const Order& order) {
  own_.init(kOneWay);
  return std::all_of(order.begin(), order.end(),
                     [&](std::size_t event) { return apply(kOneWay, kOneWay, event).has_value(); }) &&
         answers_alike(kOneWay);
}

bool Linearizer::search(const Order& events, Order& found) {
  if (events.size() * events.size() > effort_left_) throw OutOfEffort{};
  Constraints after(events.size(), std::vector<bool>(events.size()));
  for (std::size_t later = 0; later < events.size(); ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      const Context at = events_[events[earlier]].at;
      after[later][earlier] =
          events_[events[later]].seen.contains(at.replica, static_cast<oracle::detail::Tick>(at.time));
    }
  }
  std::vector<bool> placed(events.size());
  own_.init(kFirstOfOrder);
  // Most versions have an order in which each event follows all that it sees, so that is tried first.
  if (extend(events, after, placed, found)) return true;
  for (std::size_t later = 0; later < events.size(); ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if (after[later][earlier] && commute(events, events[earlier], events[later])) after[later][earlier] = false;
    }
  }
  own_.init(kFirstOfOrder);
  return extend(events, after, placed, found);
}

bool Linearizer::extend(const Order& events, const Constraints& after, std::vector<bool>& placed, Order& order) {
  const Slot slot = kFirstOfOrder + static_cast<Slot>(order.size());
  if (order.size() == events.size()) return answers_alike(slot);
  for (std::size_t next = 0; next < events.size(); ++next) {
    bool is_ready = !placed[next];
    for (std::size_t earlier = 0; is_ready && earlier < next; ++earlier) {
      is_ready = placed[earlier] || !after[next][earlier];
    }
    if (!is_ready || !apply(slot + 1, slot, events[next])) continue;
    placed[next] = true;
    order.push_back(events[next]);
    if (extend(events, after, placed, order)) return true;
    placed[next] = false;
    order.pop_back();
  }
  return false;
}

/// Two events commute unless their two orders answer differently: on the initial state, or after any prefix of the
/// other events in time order.
bool Linearizer::commute(const Order& events, std::size_t one, std::size_t other) {
  const auto answers_after = [&](Slot slot, std::size_t first, std::size_t second) -> std::optional<Answers> {
    if (!apply(slot, kFirstOfOrder, first) || !apply(slot, slot, second)) return std::nullopt;
    try {
      return answers_of(own_, slot);
    } catch (const Crash&) {
      return std::nullopt;
    }
  };
  const auto commute_here = [&] { return answers_after(kOneWay, one, other) == answers_after(kOtherWay, other, one); };
  own_.init(kFirstOfOrder);
  if (!commute_here()) return false;
  for (const std::size_t event : events) {
    if (event == one || event == other) continue;
    if (!apply(kFirstOfOrder, kFirstOfOrder, event)) break;
    if (!commute_here()) return false;
  }
  return true;
}

Linearizer::Mismatch Linearizer::mismatch(const Order& by_time) {
  Answers answers(probes_.size());
  try {
    own_.init(kOneWay);
    for (const std::size_t event : by_time) {
      own_.apply(kOneWay, kOneWay, *events_[event].call, events_[event].at);
    }
    answers = answers_of(own_, kOneWay);
  } catch (const Crash& crash) {
    answers.assign(probes_.size(), {Value::of("nothing: it " + crash.what)});
  }
  for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
    const auto [actual, other] =
        std::mismatch(wanted_[probe].begin(), wanted_[probe].end(), answers[probe].begin(), answers[probe].end());
    if (actual == wanted_[probe].end() || other == answers[probe].end()) continue;
    return {probes_[probe], static_cast<std::size_t>(actual - wanted_[probe].begin()), *other, *actual};
  }
  // The order of the times fits now, so the subject is nondeterministic, and its replay will say so.
  return {probes_.front(), 0, answers.front().front(), wanted_.front().front()};
}

}  // namespace mrdt::detail
