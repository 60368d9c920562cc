#include "listed.hpp"

#include <algorithm>
#include <map>

#include "declared_domain.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostListed = 1'000;

[[noreturn]] void refuse_listed(const Value& listed, const std::string& cure) {
  throw Unusable("the adapter's reply to 'init' lists " + printable(listed.json(), 200) + ": " + cure);
}

/// Gives the verb, and adds a parameter for each domain of `{"verb": ..., "args": [...]}`.
Value read_declaration(const Value& operation, const std::string& place, Shape& shape) {
  const auto& [keys, values] = *operation.get_if<Value::Object>();
  Value verb;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto* domains = keys[i] == "args" ? values[i].get_if<Value::Array>() : nullptr;
    if (keys[i] == "verb") {
      verb = values[i];
    } else if (domains == nullptr) {
      refuse_listed(operation, "at " + place + R"(, a declared operation has only a "verb" and an array of "args")");
    }
    for (std::size_t arg = 0; domains != nullptr && arg < domains->size(); ++arg) {
      shape.parameters.push_back(
          declared_domain((*domains)[arg], shape.is_update, place + ".args[" + std::to_string(arg) + ']'));
    }
  }
  return verb;
}

Shape listed_shape(const Value& operation, bool is_update, std::string place) {
  Shape shape{.is_update = is_update, .words = {}, .parameters = {}};
  if (const auto* object = operation.get_if<Value::Object>()) {
    const auto verb = std::find(object->keys.begin(), object->keys.end(), "verb") - object->keys.begin();
    if (verb < std::ssize(object->keys)) {
      place.insert(0, printable(object->values[static_cast<std::size_t>(verb)].json(), 60) + " in ");
    }
    shape.fixed = {read_declaration(operation, place, shape)};
  } else if (const auto* parts = operation.get_if<Value::Array>()) {
    shape.fixed = *parts;
  }
  const auto* verb = shape.fixed.empty() ? nullptr : shape.fixed.front().get_if<std::string>();
  if (verb == nullptr) {
    refuse_listed(
        operation,
        R"(an operation is an array of a verb and its arguments, as in ["add", 1], or {"verb": "add", "args": [DOMAIN]})");
  }
  if (const std::string word = lower_case(*verb); !is_plain_word(word) || word == "fork" || word == "merge") {
    refuse_listed(operation, "a verb is one plain word, and neither 'fork' nor 'merge'");
  }
  shape.words = {*verb};
  for (auto part = shape.fixed.begin() + 1; part != shape.fixed.end(); ++part) {
    shape.words.push_back(argument_text(*part));
  }
  shape.words.resize(shape.words.size() + shape.parameters.size());
  return shape;
}

Exchange listed_exchange(const Value& name, const Value& direction) {
  for (const auto& [word, meant] :
       {std::pair("up", Direction::up), {"down", Direction::down}, {"both", Direction::both}}) {
    if (direction == Value::of(std::string(word))) return {*name.get_if<std::string>(), meant};
  }
  refuse_listed(direction,
                "the direction of the exchange " + printable(name.json(), 60) + R"( must be "up", "down" or "both")");
}

std::vector<Exchange> listed_exchanges(const Reply& greeting) {
  const auto found = greeting.replication.find("exchanges");
  if (found == greeting.replication.end()) return {};
  const auto* pairs = found->second.get_if<Value::Array>();
  const auto is_pair = [](const Value& one) {
    const auto* parts = one.get_if<Value::Array>();
    return parts != nullptr && parts->size() == 2 && parts->front().get_if<std::string>() != nullptr;
  };
  if (pairs == nullptr || !std::all_of(pairs->begin(), pairs->end(), is_pair)) {
    refuse_listed(found->second, R"("exchanges" is an array of names with directions, as in [["sync", "both"]])");
  }
  std::vector<Exchange> exchanges;
  exchanges.reserve(pairs->size());
  for (const Value& pair : *pairs) {
    exchanges.push_back(listed_exchange(pair.get_if<Value::Array>()->front(), pair.get_if<Value::Array>()->back()));
  }
  return exchanges;
}

}  // namespace

std::vector<Shape> listed_shapes(const Reply& greeting) {
  if (greeting.updates.is_null() && greeting.queries.is_null()) {
    throw Unusable(
        R"(say what the adapter implements with --spec NAME, or have its reply to 'init' list "updates" and "queries")");
  }
  std::vector<Shape> shapes;
  std::map<std::vector<std::string>, std::size_t> known;
  for (const Value* list : {&greeting.updates, &greeting.queries}) {
    if (list->is_null()) continue;
    if (list->get_if<Value::Array>() == nullptr) {
      refuse_listed(*list, R"("updates" and "queries" are arrays of operations)");
    }
    const bool is_update = list == &greeting.updates;
    const std::string place = is_update ? "updates[" : "queries[";
    std::size_t index = 0;
    for (const Value& operation : *list->get_if<Value::Array>()) {
      Shape shape = listed_shape(operation, is_update, place + std::to_string(index++) + ']');
      // A history may write a verb in any letter case.
      std::vector<std::string> words = shape.words;
      words[0] = lower_case(words[0]);
      const auto [earlier, is_new] = known.emplace(std::move(words), shapes.size());
      // Two declarations of one verb may have different domains.
      if (is_new || (!shape.parameters.empty() && shapes[earlier->second].is_update == is_update)) {
        shapes.push_back(std::move(shape));
      } else if (shapes[earlier->second].is_update != shape.is_update || shapes[earlier->second].fixed != shape.fixed) {
        refuse_listed(operation,
                      "a history could not tell it from another operation, so give one of them another verb");
      }
      if (shapes.size() > kMostListed) {
        refuse_listed(operation, "that is past the limit of " + counted(kMostListed, "operation", "operations"));
      }
    }
  }
  if (shapes.empty() || !shapes.front().is_update) {
    refuse_listed(greeting.updates, R"(it needs at least one of "updates")");
  }
  if (greeting.specifies) std::for_each(shapes.begin(), shapes.end(), keep_operation_in_events);
  return shapes;
}

Vocabulary with_declared_replicas(const Vocabulary& operations, const Reply& greeting) {
  const auto flag = [&](const std::string& key, bool otherwise) {
    const auto found = greeting.replication.find(key);
    if (found == greeting.replication.end()) return otherwise;
    if (found->second.get_if<bool>() == nullptr) {
      refuse_listed(found->second, in_quotes(key) + " must be true or false");
    }
    return *found->second.get_if<bool>();
  };
  const auto names = [&](const std::string& key) {
    std::vector<std::string> all;
    const auto found = greeting.replication.find(key);
    if (found == greeting.replication.end()) return all;
    const auto* array = found->second.get_if<Value::Array>();
    const auto is_text = [](const Value& one) { return one.get_if<std::string>() != nullptr; };
    if (array == nullptr || !std::all_of(array->begin(), array->end(), is_text)) {
      refuse_listed(found->second, in_quotes(key) + " must be an array of names");
    }
    for (const Value& one : *array) all.push_back(*one.get_if<std::string>());
    return all;
  };
  const Replication declared{flag("forks", false),       names("syncs"),         names("upkeep"),
                             flag("receives", false),    flag("settles", false), flag("server", false),
                             listed_exchanges(greeting), flag("clock", false),   names("restarts")};
  const bool has_base = flag("base", true);
  try {
    return greeting.replication.empty() ? operations : operations.with(Replicas(declared, has_base));
  } catch (const Error& error) {
    throw Unusable(std::string("in the adapter's reply to 'init', ") + error.what());
  }
}

bool is_listed_as_unordered(const Shape& shape, const Reply& greeting) {
  if (greeting.unordered.is_null()) return false;
  const auto* verbs = greeting.unordered.get_if<Value::Array>();
  if (verbs == nullptr) refuse_listed(greeting.unordered, R"("unordered" is an array of verbs, as in ["read"])");
  return std::count(verbs->begin(), verbs->end(), shape.fixed.front()) > 0;
}

Notes notes_on_lists(const Reply& greeting, const Specification* spec, const Vocabulary& vocabulary) {
  const auto elements = [](const Value& list) {
    return list.get_if<Value::Array>() == nullptr ? Value::Array{} : *list.get_if<Value::Array>();
  };
  Notes notes;
  if (spec != nullptr) {
    std::vector<std::string> listed;
    for (const Value* list : {&greeting.updates, &greeting.queries}) {
      for (const Value& operation : elements(*list)) listed.push_back(operation.json());
    }
    if (greeting.specifies) {
      notes.emplace_back("The adapter's own specification is not checked, since another one is named.");
    }
    if (!listed.empty()) {
      notes.push_back("The operations of " + in_quotes(spec->name) +
                      " were run, and not those that the adapter lists: " + printable(joined(listed, ", "), 300) +
                      ". To check those, give --spec none.");
    }
  }
  for (const Value& verb : elements(greeting.unordered)) {
    const auto is_its_set = [&](const Shape& shape) {
      return verb == Value::of(shape.words[0]) &&
             (spec == nullptr || spec->rules[shape.index].form == AnswerForm::unordered);
    };
    if (std::any_of(vocabulary.shapes.begin(), vocabulary.shapes.end(), is_its_set)) continue;
    notes.push_back(
        "The adapter lists " + printable(verb.json(), 60) + " as \"unordered\", which is ignored: " +
        (spec == nullptr ? "no listed operation has that verb." : "the specification decides whether order matters."));
  }
  return notes;
}

}  // namespace mrdt::detail
