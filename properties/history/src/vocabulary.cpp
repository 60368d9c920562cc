#include "mrdt/detail/history/vocabulary.hpp"

#include <algorithm>
#include <boost/core/demangle.hpp>
#include <cctype>
#include <string_view>

#include <functional>
#include <map>
#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

/// The parser follows the words from the left, so the first words in which two shapes differ must both be verbs.
bool can_tell_apart(const Shape& one, const Shape& other) {
  const auto [ours, theirs] = std::mismatch(one.words.begin(), one.words.end(), other.words.begin(), other.words.end());
  return ours != one.words.end() && theirs != other.words.end() && !ours->empty() && !theirs->empty();
}

void require_usable_verbs(const Shape& shape) {
  const auto refuse = [](const std::string& problem) {
    throw Error(problem + "; give the operation another `static constexpr auto verb`");
  };
  if (std::count(shape.words.begin(), shape.words.end(), "") != std::ssize(shape.parameters)) refuse("a verb is empty");
  for (const std::string& word : shape.words) {
    if (!word.empty() && !is_plain_word(word)) refuse("the verb " + in_quotes(word) + " is not one plain word");
  }
  const std::string& verb = shape.words.front();
  if (verb == "fork" || verb == "merge") refuse("the verb " + in_quotes(verb) + " belongs to the store");
}

/// Inside a record or a map, a query asks about the same field or key as the call does. Null if there is none.
CallPtr query_beside_if_any(const Call& call, std::span<const Value> query, const Vocabulary& vocabulary) {
  std::vector<Value> words;
  auto key = call.arguments.begin();
  for (const bool is_field : call.shape->leads_to_field) {
    words.push_back(Value::of(is_field ? call.shape->words[words.size()] : "get"));
    if (!is_field && key != call.arguments.end()) words.push_back(*key++);
  }
  words.insert(words.end(), query.begin(), query.end());
  for (const Shape& shape : vocabulary.shapes) {
    if (shape.is_update || shape.is_fitted || shape.words.size() != words.size()) continue;
    std::vector<Value> arguments;
    bool matches = true;
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (shape.words[i].empty()) arguments.push_back(words[i]);
      matches &=
          shape.words[i].empty() || words[i] == (i < shape.fixed.size() ? shape.fixed[i] : Value::of(shape.words[i]));
    }
    if (matches) return make_call(shape, std::move(arguments));
  }
  return nullptr;
}

CallPtr query_beside(const Call& call, std::span<const Value> query, const Vocabulary& vocabulary) {
  if (CallPtr found = query_beside_if_any(call, query, vocabulary)) return found;
  throw Error("the operation " + in_quotes(usage(*call.shape)) + " takes an argument from the query " +
              printable(Value::of(query).json(), 200) +
              ", which is not listed among the queries, or itself takes an argument from the state");
}

/// A listed first argument counts as an element if two verbs have it.
void mark_later_elements(std::vector<Shape>& shapes) {
  std::map<Value, std::set<std::string>> verbs;
  for (const Shape& shape : shapes) {
    if (shape.fixed.size() > 1) verbs[shape.fixed[1]].insert(shape.words.front());
  }
  const Value* first = nullptr;
  for (Shape& shape : shapes) {
    if (shape.fixed.size() < 2 || verbs[shape.fixed[1]].size() < 2) continue;
    if (first == nullptr) first = &shape.fixed[1];
    shape.is_on_later_element = shape.fixed[1] != *first;
  }
}

void note_what_is_fitted(const Domain& domain, Shape& shape, Vocabulary& vocabulary) {
  shape.is_fitted |= domain.traits.never_repeats || !domain.query().empty();
  shape.has_places |= domain.is(Domain::Role::position) || !domain.query().empty();
  vocabulary.has_fitted_shapes |= shape.is_fitted;
  vocabulary.asks_state |= !domain.query().empty();
  if (!domain.query().empty()) query_beside(*simplest_call(shape), domain.query(), vocabulary);
  for (const DomainPtr& part : domain.parts()) note_what_is_fitted(*part, shape, vocabulary);
}

void add_queries_with_places(const Domain& domain, const Call& call, const Vocabulary& vocabulary,
                             std::set<const Shape*>& queries) {
  for (const DomainPtr& part : domain.parts()) add_queries_with_places(*part, call, vocabulary, queries);
  (void)domain.same_as(domain.simple(0), [&](std::span<const Value> query) {
    if (const CallPtr asked = query_beside_if_any(call, query, vocabulary)) queries.insert(asked->shape);
    return TwoAnswers{};
  });
}

}  // namespace

Vocabulary::Vocabulary(std::vector<Shape> all) : shapes(std::move(all)) {
  for (std::size_t index = 0; index < shapes.size(); ++index) {
    Shape& shape = shapes[index];
    shape.index = index;
    if (!shape.fixed.empty()) continue;
    for (std::string& word : shape.words) word = lower_case(word);
    require_usable_verbs(shape);
    for (std::size_t earlier = 0; earlier < index; ++earlier) {
      if (can_tell_apart(shapes[earlier], shape)) continue;
      throw Error("a history cannot tell the operations " + in_quotes(usage(shapes[earlier])) + " and " +
                  in_quotes(usage(shape)) + " apart; give one of them another `static constexpr auto verb`");
    }
  }
  for (Shape& shape : shapes) {
    for (const DomainPtr& domain : shape.parameters) note_what_is_fitted(*domain, shape, *this);
  }
  mark_later_elements(shapes);
}

bool Vocabulary::is_element(const Shape& shape, std::size_t parameter) const {
  const Domain& domain = *shape.parameters[parameter];
  if (domain.is(Domain::Role::colliding)) return true;
  if (parameter > 0 || domain.is(Domain::Role::fresh) || domain.is(Domain::Role::offered) || domain.is_index()) {
    return false;
  }
  return std::any_of(shapes.begin(), shapes.end(), [&](const Shape& other) {
    return other.words.front() != shape.words.front() && !other.parameters.empty() &&
           other.parameters.front()->is_related_to(domain);
  });
}

Vocabulary Vocabulary::with(Replicas declared) const {
  std::set<std::string> verbs{"fork", "merge"};
  for (const Shape& shape : shapes) verbs.insert(lower_case(shape.words.front()));
  std::vector<std::string> steps = names_of(declared.upkeep);
  for (const Way& way : declared.syncs) {
    if (declared.has_server) steps.push_back(way.name);
  }
  if (declared.receives) steps.emplace_back("receive");
  for (const std::string& step : steps) {
    if (verbs.insert(lower_case(step)).second) continue;
    throw Error("a history could not tell the declared step " + in_quotes(step) +
                " from another of that name; rename one of them");
  }
  Vocabulary changed = *this;
  changed.replicas = std::move(declared);
  return changed;
}

bool Vocabulary::has_operations_of(const Vocabulary& other) const {
  return std::equal(shapes.begin(), shapes.end(), other.shapes.begin(), other.shapes.end(),
                    [](const Shape& ours, const Shape& theirs) {
                      return ours.type == theirs.type && ours.is_update == theirs.is_update;
                    });
}

std::size_t Vocabulary::updates() const {
  return static_cast<std::size_t>(std::count_if(shapes.begin(), shapes.end(), std::mem_fn(&Shape::is_update)));
}

std::size_t Vocabulary::most_parameters() const {
  std::size_t most = 1;
  for (const Shape& shape : shapes) most = std::max(most, shape.parameters.size());
  return most;
}

CallPtr make_call(const Shape& shape, std::vector<Value> arguments) {
  std::shared_ptr<const void> typed = shape.build == nullptr ? nullptr : shape.build(arguments.data());
  return std::make_shared<const Call>(Call{&shape, std::move(arguments), std::move(typed)});
}

CallPtr simplest_call(const Shape& shape) {
  std::vector<Value> arguments;
  for (const DomainPtr& domain : shape.parameters) arguments.push_back(domain->simple(0));
  return make_call(shape, std::move(arguments));
}

CallPtr fitted(const CallPtr& call, const Vocabulary& vocabulary, const Ask& ask, Offers& offers) {
  if (!call->shape->is_fitted) return call;
  std::map<std::vector<Value>, Value> answers;
  offers.answer_to = [&](const std::vector<Value>& query, bool may_be_text) {
    const auto [known, is_new] = answers.try_emplace(query);
    if (is_new) known->second = ask(query_beside(*call, query, vocabulary));
    const Value& answer = known->second;
    if (answer.get_if<Value::Array>() != nullptr || (may_be_text && answer.get_if<std::string>() != nullptr)) {
      return answer;
    }
    throw Error("the operation " + in_quotes(usage(*call->shape)) + " takes an argument from the query " +
                printable(Value::of(query).json(), 200) + ", which gave " + printable(answer.json(), 200) +
                " and not an array" + (may_be_text ? " or a string" : ""));
  };
  std::vector<Value> arguments;
  for (std::size_t i = 0; i < call->arguments.size(); ++i) {
    std::optional<Value> argument = call->domain(i).fit(call->arguments[i], offers);
    if (!argument) return nullptr;
    arguments.push_back(std::move(*argument));
  }
  return arguments == call->arguments ? call : make_call(*call->shape, std::move(arguments));
}

std::optional<std::vector<CallPtr>> same_calls(const CallPtr& call, const Vocabulary& vocabulary, const Ask& then,
                                               const Ask& now) {
  if (!call->shape->has_places) return std::vector{call};
  const auto ask = [&](std::span<const Value> query) {
    const CallPtr asked = query_beside_if_any(*call, query, vocabulary);
    return asked == nullptr ? TwoAnswers{} : TwoAnswers{then(asked), now(asked)};
  };
  const auto domain_of = [&](std::size_t argument) -> const Domain& { return call->domain(argument); };
  auto choices = same_parts(call->arguments, domain_of, ask);
  if (!choices) return std::nullopt;
  std::vector<CallPtr> calls;
  for (std::vector<Value>& arguments : *choices) {
    calls.push_back(arguments == call->arguments ? call : make_call(*call->shape, std::move(arguments)));
  }
  return calls;
}

std::set<const Shape*> queries_with_places(const Vocabulary& vocabulary) {
  std::set<const Shape*> queries;
  for (const Shape& shape : vocabulary.shapes) {
    if (!shape.has_places) continue;
    const CallPtr call = simplest_call(shape);
    for (const DomainPtr& domain : shape.parameters) add_queries_with_places(*domain, *call, vocabulary, queries);
  }
  return queries;
}

const Value& Call::element() const {
  static const Value none;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!domain(i).is(Domain::Role::fresh) && !domain(i).is_index()) return arguments[i];
  }
  return none;
}

std::string usage(const Shape& shape) {
  return spelled(shape, [&](std::size_t i) { return std::string(shape.parameters[i]->placeholder()); });
}

std::string call_text(const Call& call) {
  return spelled(*call.shape, [&](std::size_t i) { return call.domain(i).word_for(call.arguments[i]); });
}

std::string type_name(const std::type_info& type) {
  std::string name = boost::core::demangle(type.name());
  replace_all(name, "(anonymous namespace)::", "");
  replace_all(name, "std::__cxx11::", "std::");
  replace_all(name, "std::__1::", "std::");
  replace_all(name, " >", ">");
  replace_all(name, "std::basic_string<char, std::char_traits<char>, std::allocator<char>>", "std::string");
  return name;
}

bool is_bare_query(const Shape& shape) { return !shape.is_update && shape.words.size() == 1; }

std::vector<CallPtr> bare_queries(const Vocabulary& vocabulary) {
  std::vector<CallPtr> queries;
  for (const Shape& shape : vocabulary.shapes) {
    if (is_bare_query(shape)) queries.push_back(make_call(shape, {}));
  }
  return queries;
}

std::string kebab_name(const std::type_info& type) {
  std::string kebab;
  unsigned char previous = '_';
  for (const char letter : unqualified_name(type)) {
    const auto current = static_cast<unsigned char>(letter);
    if (std::isupper(current) != 0 && (std::islower(previous) != 0 || std::isdigit(previous) != 0)) kebab += '-';
    kebab += letter == '_' ? '-' : letter;
    previous = current;
  }
  return lower_case(kebab);
}

}  // namespace mrdt::detail
