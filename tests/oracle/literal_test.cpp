// Each built-in specification against its rule in docs/specifications.md, written out with plain sets and no index.

#include <map>
#include <set>

#include "literal.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail::literal {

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

/// A text is a list of letters, each named by its insert and its place there.
using Letter = std::pair<const Event*, std::size_t>;

std::vector<std::string> letters_in(const Event* insert) {
  std::vector<std::string> letters;
  for (const char byte : *insert->words[2].get_if<std::string>()) {
    if ((byte & 0xC0) != 0x80) letters.emplace_back();
    letters.back() += byte;
  }
  return letters;
}

std::vector<Letter> text_of(const Past& events, std::map<const Event*, std::vector<Letter>>& seen_by) {
  std::vector<Letter> text;
  std::set<Letter> erased;
  for (const Event* edit : events) {
    if (!seen_by.contains(edit)) seen_by.emplace(edit, text_of(edit->past, seen_by));
    const std::vector<Letter>& seen = seen_by[edit];
    const std::size_t position = std::min(position_of(edit), seen.size());
    if (edit->is("erase")) {
      for (std::size_t i = position; i < seen.size() && i - position < position_of(edit, 2); ++i) {
        erased.insert(seen[i]);
      }
      continue;
    }
    auto place = position == 0 ? text.begin() : std::find(text.begin(), text.end(), seen[position - 1]) + 1;
    for (std::size_t i = 0; i < letters_in(edit).size(); ++i) place = text.insert(place, {edit, i}) + 1;
  }
  std::erase_if(text, [&](const Letter& letter) { return erased.contains(letter); });
  return text;
}

Value text_rule(const Words& /*asked*/, const Past& events) {
  std::map<const Event*, std::vector<Letter>> seen_by;
  std::string text;
  for (const auto& [insert, place] : text_of(events, seen_by)) text += letters_in(insert)[place];
  return Value::of(text);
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
    {"text", text_rule},
    {"queue-map", map_rule(queue_rule)},
    {"g-map", map_rule(set_rule([](auto& adds, auto&) { return !adds.empty(); }))},
    {"list", [](auto&, auto& events) {
       std::map<const Event*, Past> seen_by;
       return values(list_of(events, seen_by));
     }}};
  // clang-format on
  return by_name;
}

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

}  // namespace mrdt::detail::literal
