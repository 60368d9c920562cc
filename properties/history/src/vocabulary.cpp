#include "mrdt/detail/history/vocabulary.hpp"

#include <algorithm>
#include <boost/core/demangle.hpp>
#include <cctype>
#include <string_view>

#include <functional>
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

const Value& Call::element() const {
  static const Value none;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!domain(i).is(Domain::Role::fresh) && !domain(i).is(Domain::Role::position)) return arguments[i];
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
