// A built-in subject as an adapter: serve SUBJECT

#include <iostream>

#include "mrdt/detail/json.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/detail/subjects.hpp"

namespace {

using namespace mrdt;
using namespace mrdt::detail;

CallPtr call_of(const Value::Array& words, const Vocabulary& vocabulary) {
  for (const Shape& shape : vocabulary.shapes) {
    std::vector<Value> arguments;
    const auto fits_word = [&](const std::string& word, const Value& given) {
      if (word.empty()) arguments.push_back(given);
      return word.empty() || Value::of(word) == given;
    };
    if (std::equal(shape.words.begin(), shape.words.end(), words.begin(), words.end(), fits_word)) {
      return make_call(shape, arguments);
    }
  }
  throw std::runtime_error("no such operation");
}

Value answer(const Value::Object& request, const Vocabulary& vocabulary, States& states) {
  const auto member = [&](const std::string& key) -> const Value& {
    return request.values.at(
        static_cast<std::size_t>(std::find(request.keys.begin(), request.keys.end(), key) - request.keys.begin()));
  };
  const auto number = [&](const std::string& key) { return static_cast<Slot>(*member(key).get_if<std::int64_t>()); };
  const std::string& kind = *member("do").get_if<std::string>();
  if (kind == "init") states.init(number("id"));
  if (kind == "merge") states.merge(number("id"), number("base"), number("ours"), number("theirs"), {});
  if (kind == "init" || kind == "merge") return {};
  const CallPtr call = call_of(*member("op").get_if<Value::Array>(), vocabulary);
  if (kind == "query") return states.query(number("from"), *call);
  return states.apply(number("id"), number("from"), *call, {number("time"), number("replica")});
}

}  // namespace

int main(int /*argc*/, char** argv) {
  const Catalogue catalogue = built_in_catalogue();
  const Subject& subject = catalogue.entry(argv[1]).subject;
  const std::unique_ptr<States> states = subject.start(Purpose::plain);
  std::ios::sync_with_stdio(false);
  for (std::string line; std::getline(std::cin, line);) {
    JsonObject reply;
    try {
      reply.add("value", answer(*parse_json(line).value().get_if<Value::Object>(), *subject.vocabulary, *states));
    } catch (const std::exception& exception) {
      reply.add("error", exception.what());
    }
    std::cout << reply.value().json() << std::endl;
  }
}
