#include <algorithm>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/text.hpp"
#include "text/line.hpp"

namespace mrdt::detail {
namespace {

/// a to z, then a2 to z2, and so on.
std::string made_up_name(std::size_t number) {
  constexpr std::size_t kLetters = 26;
  const std::string letter(1, static_cast<char>('a' + number % kLetters));
  return number < kLetters ? letter : letter + std::to_string(number / kLetters + 1);
}

}  // namespace

std::string argument_text(const Value& argument) {
  const auto* text = argument.get_if<std::string>();
  return text != nullptr && is_plain_word(*text) ? *text : readable(argument);
}

std::string enumerator_name(const Parameter& parameter, const Value& argument) {
  const auto* number = argument.get_if<std::int64_t>();
  if (parameter.enumerators == nullptr || number == nullptr) return "";
  const std::string name = name_of_number(*parameter.enumerators, *number);
  return is_plain_word(name) ? name : "";
}

std::vector<std::string> all_branch_names(const HistoryFile& file) {
  std::vector<std::string> names = file.branch_names;
  const std::size_t branches = branches_of(file.history);
  for (std::size_t number = 0; names.size() < branches; ++number) {
    if (std::count(names.begin(), names.end(), made_up_name(number)) == 0) names.push_back(made_up_name(number));
  }
  return names;
}

std::string call_text(const Call& call) {
  std::vector<std::string> words = call.shape->words;
  std::size_t next = 0;
  for (std::string& word : words) {
    if (!word.empty()) continue;
    word = enumerator_name(call.shape->parameters[next], call.arguments[next]);
    if (word.empty()) word = argument_text(call.arguments[next]);
    ++next;
  }
  return joined(words, " ");
}

std::string step_text(const Step& step, const std::vector<std::string>& branch_names) {
  if (step.call != nullptr) return branch_names[step.branch] + ' ' + call_text(*step.call);
  return branch_names[step.branch] + (step.kind == Step::Kind::fork ? " fork " : " merge ") + branch_names[step.source];
}

std::string history_text(const HistoryFile& file) {
  std::string text;
  if (!file.headers.spec.text.empty()) text += "spec: " + printable(file.headers.spec.text) + '\n';
  if (!file.headers.subject.text.empty()) text += "subject: " + printable(file.headers.subject.text) + '\n';
  if (file.headers.fast_forward) text += "store: fast-forward\n";
  if (file.headers.strict) text += "strict: true\n";
  if (file.headers.linearizable) text += "linearizable: true\n";
  const std::vector<std::string> names = all_branch_names(file);
  for (const Step& step : file.history) {
    text += step_text(step, names);
    if (step.stated != nullptr) text += " -> " + step.stated->json();
    text += '\n';
  }
  return text;
}

}  // namespace mrdt::detail
