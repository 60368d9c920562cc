// Each built-in specification against its rule in docs/specifications.md, written out with plain sets and no index.

#include <map>
#include <set>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/random.hpp"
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
Past all(const Past& events, const char* verb, std::optional<Value> first = std::nullopt) {
  return those(events, [&](const Event* event) { return event->is(verb) && (!first || event->words[1] == *first); });
}
Past unseen(const Past& events, const Past& by) {
  return those(events, [&](const Event* event) {
    return those(by, [&](const Event* one) { return one->sees(event); }).empty();
  });
}
Value last_value(const Past& events) { return events.empty() ? Value{} : events.back()->words.back(); }
Value values(const Past& events) {
  Words found;
  for (const Event* event : events) found.push_back(event->words.back());
  return Value::of(found);
}

using Rule = std::function<Value(const Words& asked, const Past& events)>;

Rule set_rule(bool (*is_in)(const Past& adds, const Past& removes)) {
  return [is_in](const Words& asked, const Past& events) {
    const auto has = [&](const Value& element) {
      return is_in(all(events, "add", element), all(events, "remove", element));
    };
    std::set<Value> elements;
    for (const Event* add : all(events, "add")) {
      if (has(add->words[1])) elements.insert(add->words[1]);
    }
    return asked.size() == 2 ? Value::of(has(asked[1])) : Value::of(elements);
  };
}

/// An operation on a key goes by that key's events alone, each without its first two words.
Rule map_rule(const Rule& inner) {
  return [inner](const Words& asked, const Past& events) {
    std::map<const Event*, Event> stripped;
    const auto of_key = [&](const Past& some) {
      Past kept;
      for (const Event* event : all(some, "set", asked[1])) kept.push_back(&stripped[event]);
      return kept;
    };
    for (const Event* event : events) {
      stripped[event] = {{event->words.begin() + 2, event->words.end()}, of_key(event->past)};
    }
    return inner({asked.begin() + 2, asked.end()}, of_key(events));
  };
}

/// The earliest enqueue that no dequeue took. Each dequeue took what this gives for its own past.
const Event* front(const Past& events, std::map<const Event*, const Event*>& took) {
  Past waiting = all(events, "enqueue");
  for (const Event* dequeue : all(events, "dequeue")) {
    if (!took.contains(dequeue)) took.emplace(dequeue, front(dequeue->past, took));
    std::erase(waiting, took[dequeue]);
  }
  return waiting.empty() ? nullptr : waiting.front();
}

Value queue_rule(const Words& /*asked*/, const Past& events) {
  std::map<const Event*, const Event*> took;
  const Event* enqueue = front(events, took);
  return enqueue == nullptr ? Value{} : enqueue->words[1];
}

std::size_t position_of(const Event* edit) { return static_cast<std::size_t>(*edit->words[1].get_if<std::int64_t>()); }

/// Takes the edits by time. An insert goes directly after the element that was on its left in the list that it saw, and
/// an erase takes the element that was at its position there.
Past list_of(const Past& events, std::map<const Event*, Past>& seen_by) {
  Past list;
  Past erased;
  for (const Event* edit : events) {
    if (!seen_by.contains(edit)) seen_by.emplace(edit, list_of(edit->past, seen_by));
    const Past& seen = seen_by[edit];
    const std::size_t position = std::min(position_of(edit), seen.size());
    if (edit->is("erase") && position < seen.size()) erased.push_back(seen[position]);
    if (edit->is("insert")) {
      list.insert(position == 0 ? list.begin() : std::find(list.begin(), list.end(), seen[position - 1]) + 1, edit);
    }
  }
  for (const Event* element : erased) std::erase(list, element);
  return list;
}

bool add_wins(const Past& adds, const Past& removes) { return !unseen(adds, removes).empty(); }
bool remove_wins(const Past& adds, const Past& removes) { return !adds.empty() && unseen(removes, adds).empty(); }

const std::map<std::string, Rule>& rules() {
  // clang-format off
  static const std::map<std::string, Rule> by_name{
    {"counter", [](auto&, auto& events) { return Value::of(all(events, "inc").size()); }},
    {"pn-counter", [](auto&, auto& events) { return Value::of(std::ssize(all(events, "inc")) - std::ssize(all(events, "dec"))); }},
    {"ew-flag", [](auto&, auto& events) { return Value::of(add_wins(all(events, "enable"), all(events, "disable"))); }},
    {"dw-flag", [](auto&, auto& events) { return Value::of(remove_wins(all(events, "enable"), all(events, "disable"))); }},
    {"lww-register", [](auto&, auto& events) { return last_value(events); }},
    {"optional-register", [](auto&, auto& events) { return last_value(unseen(all(events, "write"), all(events, "clear"))); }},
    {"mv-register", [](auto&, auto& events) {
       std::set<Value> written;
       for (const Event* write : unseen(events, events)) written.insert(write->words[1]);
       return Value::of(written);
     }},
    {"g-set", set_rule([](auto& adds, auto&) { return !adds.empty(); })},
    {"or-set", set_rule(add_wins)},
    {"rw-set", set_rule(remove_wins)},
    {"2p-set", set_rule([](auto& adds, auto& removes) { return !adds.empty() && removes.empty(); })},
    // The events lie in one array, by time.
    {"lww-set", set_rule([](auto& adds, auto& removes) { return !adds.empty() && (removes.empty() || removes.back() < adds.back()); })},
    {"or-map", [](auto& asked, auto& events) { return last_value(unseen(all(events, "put", asked[1]), all(events, "remove", asked[1]))); }},
    {"counter-map", [](auto& asked, auto& events) { return Value::of(unseen(all(events, "inc", asked[1]), all(events, "remove", asked[1])).size()); }},
    {"log", [](auto&, auto& events) { return values({events.rbegin(), events.rend()}); }},
    {"chat", [](auto& asked, auto& events) { return values(all({events.rbegin(), events.rend()}, "send", asked[1])); }},
    {"queue", queue_rule},
    {"queue-map", map_rule(queue_rule)},
    {"g-map", map_rule(set_rule([](auto& adds, auto&) { return !adds.empty(); }))},
    {"list", [](auto&, auto& events) {
       std::map<const Event*, Past> seen_by;
       return values(list_of(events, seen_by));
     }}};
  // clang-format on
  return by_name;
}

/// Runs a history on plain events and on the oracle's.
class BothForms {
 public:
  explicit BothForms(const History& history) { events_.reserve(history.size()); }

  void take(const Step& step, const Value& answer = {}) {
    if (step.is(Step::Kind::fork)) {
      plain.push_back(Past(plain[step.source]));
      real.push_back(oracle::Events(real[step.source]));
    } else if (step.is(Step::Kind::merge)) {
      std::set<const Event*> both(plain[step.branch].begin(), plain[step.branch].end());
      both.insert(plain[step.source].begin(), plain[step.source].end());
      plain[step.branch].assign(both.begin(), both.end());
      real[step.branch] = oracle::detail::Execution::merge(real[step.branch], real[step.source]);
    } else if (step.is(Step::Kind::update)) {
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

class Literal : public testing::TestWithParam<std::string> {};

TEST_P(Literal, RuleGivesTheSpecificationsAnswers) {
  const Specification& spec = support::catalogue().spec(GetParam());
  std::set<Value> answers;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    // A few histories pass 64 events, from which the oracle keeps them in another form.
    History history = generate(*spec.vocabulary, {.steps = 200, .branches = 4}, seed);
    for (Replica branch = 0; branch < branches_of(history); ++branch) {
      for (const Shape& shape : spec.vocabulary->shapes) {
        if (shape.parameters.empty() && spec.rules[shape.index].has_answer) {
          history.push_back(Step::calling(branch, make_call(shape, {})));
        }
      }
    }
    BothForms both(history);
    for (const Step& step : history) {
      Value answer;
      if (step.has_call() && spec.rule(*step.call).has_answer) {
        answers.insert(answer = spec.answer({*step.call, both.real[step.branch]}));
        ASSERT_EQ(answer, rules().at(spec.name)(BothForms::words_of(*step.call), both.plain[step.branch]))
            << history_text({.history = history});
      }
      both.take(step, answer);
    }
  }
  EXPECT_GT(answers.size(), 1);
}

std::vector<std::string> names_of_rules() {
  std::vector<std::string> names;
  for (const auto& [name, rule] : rules()) names.push_back(name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Specifications, Literal, testing::ValuesIn(names_of_rules()),
                         [](const auto& each) { return support::test_name(each.param); });

/// The strong list specification, and the rule on runs, for the reads of one history.
class LiteralListOrder {
 public:
  /// The elements that the branch's next read must have.
  Past elements(const Past& events) const {
    return those(all(events, "insert"), [&](const Event* insert) {
      return those(events, [&](const Event* erase) { return took_.contains(erase) && took_.at(erase) == insert; })
          .empty();
    });
  }

  /// `edit` is the step's event, or null. `before` is the branch's previous read.
  void note(const Step& step, const Event* edit, const Past& before) {
    const Event* previous = std::exchange(last_edit_[step.branch], edit);
    if (edit == nullptr) return;
    const std::size_t position = std::min(position_of(edit), before.size());
    const Event* right = position < before.size() ? before[position] : nullptr;
    const Event* left = position > 0 ? before[position - 1] : nullptr;
    if (edit->is("erase")) return (void)took_.emplace(edit, right);
    neighbours_[edit] = {left, right};
    if (previous != nullptr && previous == left) typed_after_[previous] = edit;
    if (previous != nullptr && previous == right) typed_before_[previous] = edit;
  }

  bool allows(const Past& read, const Event* edit, const Past& events, bool keeps_runs_apart) {
    const Past present = elements(events);
    if (!std::is_permutation(read.begin(), read.end(), present.begin(), present.end())) return false;
    if (edit != nullptr && edit->is("insert") && read[std::min(position_of(edit), read.size() - 1)] != edit) {
      return false;
    }
    reads_.push_back(read);
    return one_order_fits_every_read() && !(keeps_runs_apart && mixes_runs(read));
  }

 private:
  /// Some element must be able to come first, then one of the rest, and so on.
  bool one_order_fits_every_read() const {
    std::vector<Past> left = reads_;
    while (std::erase(left, Past{}), !left.empty()) {
      const auto first = std::find_if(left.begin(), left.end(), [&](const Past& one) {
        return std::none_of(left.begin(), left.end(),
                            [&](const Past& other) { return std::count(other.begin() + 1, other.end(), one[0]) > 0; });
      });
      if (first == left.end()) return false;
      const Event* element = first->front();
      for (Past& read : left) std::erase(read, element);
    }
    return true;
  }

  Past run_from(const Event* first) const {
    const auto& next = typed_after_.contains(first) ? typed_after_ : typed_before_;
    Past run{first};
    while (next.contains(run.back())) run.push_back(next.at(run.back()));
    return run;
  }

  bool mixes_runs(const Past& read) const {
    for (const auto& [one, its_neighbours] : neighbours_) {
      for (const auto& [other, neighbours] : neighbours_) {
        if (one >= other || other->sees(one) || neighbours != its_neighbours) continue;
        std::string owners;
        for (const Event* element : read) {
          for (const Event* first : {one, other}) {
            const Past run = run_from(first);
            owners.append(static_cast<std::size_t>(std::count(run.begin(), run.end(), element)),
                          first == one ? 'x' : 'y');
          }
        }
        if (owners.find("xy") != std::string::npos && owners.find("yx") != std::string::npos) return true;
      }
    }
    return false;
  }

  std::map<Replica, const Event*> last_edit_;
  std::map<const Event*, const Event*> took_, typed_after_, typed_before_;
  std::map<const Event*, std::pair<const Event*, const Event*>> neighbours_;
  std::vector<Past> reads_;
};

/// Keeps the order of what the branch showed, and puts each new element where it belongs, or at times anywhere.
Past plausible_read(Past read, const Past& present, const Past& theirs, const Event* edit, Random& random) {
  read = those(read, [&](const Event* element) { return std::count(present.begin(), present.end(), element) > 0; });
  auto place = read.begin();
  for (const Event* element : edit != nullptr ? Past{edit} : theirs) {
    if (std::count(present.begin(), present.end(), element) == 0) continue;
    const auto known = std::find(read.begin(), read.end(), element);
    if (edit != nullptr) place += std::min(static_cast<std::ptrdiff_t>(position_of(edit)), std::ssize(read));
    if (place != read.end() && random.percent(edit != nullptr ? 2 : 30)) ++place;
    place = (known != read.end() ? known : read.insert(place, element)) + 1;
  }
  if (!read.empty() && random.percent(1)) read.pop_back();
  return read;
}

void compare_until_objection(const Specification& spec, bool keeps_runs_apart, std::uint64_t seed,
                             std::set<std::string>& kinds_of_objection) {
  const History history = generate(*spec.vocabulary, {.steps = 20, .branches = 3, .distinct_values = true}, seed);
  Random random(seed);
  BothForms both(history);
  LiteralListOrder literal;
  const auto monitor = spec.monitor();
  std::vector<Past> reads{Past{}};
  for (const Step& step : history) {
    both.take(step);
    if (step.is(Step::Kind::fork)) {
      monitor->fork(step.source);
      reads.push_back(Past(reads[step.source]));
      continue;
    }
    const Past& events = both.plain[step.branch];
    const Event* edit = step.has_call() ? events.back() : nullptr;
    edit != nullptr ? monitor->update(step.branch, step.call->shape->type, step.call->typed.get())
                    : monitor->merge(step.branch, step.source);
    Past& read = reads[step.branch];
    literal.note(step, edit, read);
    read = plausible_read(read, literal.elements(events), reads[step.source], edit, random);
    const std::optional<std::string> objection = monitor->objection(step.branch, values(read));
    ASSERT_EQ(!objection, literal.allows(read, edit, events, keeps_runs_apart)) << history_text({.history = history});
    if (!objection) continue;
    for (const char* kind : {"not erased", "at position", "no one order", "mixes"}) {
      if (objection->find(kind) != std::string::npos) kinds_of_objection.insert(kind);
    }
    return;
  }
}

TEST(Specifications, ListMonitorsAreTheirDefinitions) {
  for (const bool keeps_runs_apart : {false, true}) {
    const Specification& spec = support::catalogue().spec(keeps_runs_apart ? "list-no-interleaving" : "list-order");
    std::set<std::string> kinds_of_objection;
    for (std::uint64_t seed = 0; seed < 1'000; ++seed) {
      compare_until_objection(spec, keeps_runs_apart, seed, kinds_of_objection);
      if (HasFailure()) return;
    }
    EXPECT_EQ(kinds_of_objection.size(), keeps_runs_apart ? 4 : 3);
  }
}

}  // namespace mrdt::detail::literal
