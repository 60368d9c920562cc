#pragma once

// Events as plain lists, for specifications that are written as literally as their rules.

#include <set>

#include "mrdt/oracle/detail/execution.hpp"
#include "support/support.hpp"

namespace mrdt::detail::literal {

using Words = std::vector<Value>;  // an operation's verbs and arguments

struct Event {
  Words words;
  std::vector<const Event*> past;  // by time

  bool is(const char* verb) const { return words[0] == Value::of(verb); }
  bool sees(const Event* other) const { return std::count(past.begin(), past.end(), other) > 0; }
};
using Past = std::vector<const Event*>;  // by time

template <class Fits>
Past those(Past events, Fits fits) {
  std::erase_if(events, [&](const Event* event) { return !fits(event); });
  return events;
}
/// With this verb, and with this first argument if one is given.
inline Past all(const Past& events, const char* verb, std::optional<Value> first = std::nullopt) {
  return those(events, [&](const Event* event) { return event->is(verb) && (!first || event->words[1] == *first); });
}
inline Past unseen(const Past& events, const Past& by) {
  return those(events, [&](const Event* event) {
    return those(by, [&](const Event* one) { return one->sees(event); }).empty();
  });
}
inline Value last_value(const Past& events) { return events.empty() ? Value{} : events.back()->words.back(); }
inline Value values(const Past& events) {
  Words found;
  for (const Event* event : events) found.push_back(event->words.back());
  return Value::of(found);
}

inline std::size_t position_of(const Event* edit, std::size_t word = 1) {
  return static_cast<std::size_t>(*edit->words[word].get_if<std::int64_t>());
}

/// Runs a history on plain events and on the oracle's.
class BothForms {
 public:
  explicit BothForms(const History& history) { events_.reserve(history.size()); }

  void take(const Step& step, const Value& answer = {}) {
    if (step.makes_branch()) {
      plain.push_back(Past(plain[step.source]));
      real.push_back(oracle::Events(real[step.source]));
    } else if (step.merges()) {
      std::set<const Event*> both(plain[step.branch].begin(), plain[step.branch].end());
      both.insert(plain[step.source].begin(), plain[step.source].end());
      plain[step.branch].assign(both.begin(), both.end());
      real[step.branch] = oracle::detail::Execution::merge(real[step.branch], real[step.source]);
    } else if (step.makes_event()) {
      events_.push_back({words_of(*step.call), plain[step.branch]});
      plain[step.branch].push_back(&events_.back());
      real[step.branch] =
          execution_.perform(real[step.branch], step.branch, step.call->shape->type, step.call->typed, answer);
    }
  }

  static Words words_of(const Call& call) {
    Words words;
    auto argument = call.arguments.begin();
    for (const std::string& word : call.shape->words) words.push_back(word.empty() ? *argument++ : Value::of(word));
    return words;
  }

 private:
  std::vector<Event> events_;
  oracle::detail::Execution execution_;

 public:
  std::vector<Past> plain{Past{}};
  std::vector<oracle::Events> real{execution_.initial()};
};

}  // namespace mrdt::detail::literal
