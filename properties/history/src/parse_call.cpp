#include "parse_call.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"

namespace mrdt::detail {
namespace {

using Shapes = std::vector<const Shape*>;

template <class Read>
Value at_line(const Lines& line, Read read) {
  try {
    return read();
  } catch (const Error& error) {
    line.fail(error.what());
  }
}

std::vector<std::string> verbs_at(std::size_t position, const Shapes& shapes) {
  std::vector<std::string> verbs;
  for (const Shape* shape : shapes) {
    const std::string& verb = shape->words[position];
    if (std::find(verbs.begin(), verbs.end(), verb) == verbs.end()) verbs.push_back(verb);
  }
  if (position == 0) verbs.insert(verbs.end(), {"fork", "merge"});
  return verbs;
}

/// The end of the message on an unknown word, which may be a step that only other subjects have.
std::string advice_on(const std::string& wrong, std::vector<std::string> choices, const Replicas& replicas) {
  if (lower_case(wrong.substr(0, wrong.find(' '))) == "receive") {
    return "; that step needs a subject that declares \"receives\"";
  }
  if (replicas.upkeep.empty() && (lower_case(wrong) == "reload" || lower_case(wrong) == "compact")) {
    return "; that step needs a subject that declares it as \"upkeep\"";
  }
  if (!replicas.has_server && (lower_case(wrong) == "sync" || lower_case(wrong) == "pull")) {
    return "; that step needs a subject that declares a \"server\"";
  }
  if (replicas.has_server) {
    std::erase_if(choices, [](const std::string& verb) { return verb == "fork" || verb == "merge"; });
    for (const Way& way : replicas.syncs) choices.push_back(way.name);
  }
  for (const Way& way : replicas.upkeep) choices.push_back(way.name);
  if (replicas.receives) choices.emplace_back("receive");
  return suggestion(wrong, choices);
}

std::string usages(const Shapes& shapes) {
  std::vector<std::string> all;
  for (const Shape* shape : shapes) all.push_back('\'' + usage(*shape) + '\'');
  return joined(all, " or ");
}

const Shape& find_shape(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  Shapes shapes;
  for (const Shape& shape : vocabulary.shapes) shapes.push_back(&shape);
  // Shapes that agree so far all end here, all have a parameter here, or all have a verb here.
  for (std::size_t position = 0; position == 0 || position < shapes.front()->words.size(); ++position) {
    if (position == words.size()) line.fail("an argument is missing: the operation is " + usages(shapes));
    if (position > 0 && shapes.front()->words[position].empty()) continue;
    const std::string verb = lower_case(words[position]);
    const auto differs = [&](const Shape* shape) { return shape->words[position] != verb; };
    if (std::all_of(shapes.begin(), shapes.end(), differs)) {
      line.fail("unknown operation " + in_quotes(words[position]) +
                advice_on(verb, verbs_at(position, shapes), position == 0 ? vocabulary.replicas : Replicas{}));
    }
    std::erase_if(shapes, differs);
  }
  return *shapes.front();
}

/// An operation with these very arguments comes first, then one whose domains have them, then any with as many.
CallPtr parse_declared(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  std::vector<std::string> wanted{std::string(words[0])};
  std::vector<Value> arguments;
  for (const std::string_view word : words.subspan(1)) {
    wanted.push_back(argument_text(arguments.emplace_back(at_line(line, [&] { return read_any_argument(word); }))));
  }
  const Shape* best = nullptr;
  std::vector<std::string> listed;
  for (const Shape& shape : vocabulary.shapes) {
    listed.push_back(usage(shape));
    if (lower_case(shape.words[0]) != lower_case(wanted[0]) || shape.words.size() != wanted.size()) continue;
    if (std::equal(shape.words.begin() + 1, shape.words.end(), wanted.begin() + 1)) return make_call(shape, {});
    const bool has_them =
        std::equal(shape.parameters.begin(), shape.parameters.end(), arguments.begin(),
                   [](const DomainPtr& domain, const Value& argument) { return domain->contains(argument); });
    if (!shape.parameters.empty() && (best == nullptr || has_them)) best = &shape;
  }
  if (best != nullptr) return make_call(*best, std::move(arguments));
  line.fail("the subject does not list " + in_quotes(joined(wanted, " ")) +
            advice_on(joined(wanted, " "), listed, vocabulary.replicas));
}

}  // namespace

CallPtr parse_call(const Lines& line, std::span<const std::string_view> words, const Vocabulary& vocabulary) {
  if (vocabulary.has_fixed_arguments()) return parse_declared(line, words, vocabulary);
  const Shape& shape = find_shape(line, words, vocabulary);
  std::vector<Value> arguments;
  for (std::size_t position = 0; position < shape.words.size(); ++position) {
    if (!shape.words[position].empty()) continue;
    arguments.push_back(at_line(line, [&] { return shape.parameters[arguments.size()]->read(words[position]); }));
  }
  if (words.size() > shape.words.size()) {
    const bool ends_in_string =
        shape.words.back().empty() && shape.parameters.back()->traits.type == Domain::Type::text;
    line.fail(in_quotes(words[shape.words.size()]) + " is one word too many: the operation is " + usages({&shape}) +
              (ends_in_string ? "; a string with spaces needs double quotes" : "") + "; an answer follows '->'");
  }
  return make_call(shape, std::move(arguments));
}

}  // namespace mrdt::detail
