#include <algorithm>

#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

/// a to z, then a2 to z2, and so on.
std::string made_up_name(std::size_t number) {
  constexpr std::size_t kLetters = 26;
  const std::string letter(1, static_cast<char>('a' + number % kLetters));
  return number < kLetters ? letter : letter + std::to_string(number / kLetters + 1);
}

}  // namespace

std::vector<std::string> all_branch_names(const HistoryFile& file) {
  std::vector<std::string> names = file.branch_names;
  const std::size_t branches = branches_of(file.history);
  for (std::size_t number = 0; names.size() < branches; ++number) {
    if (std::count(names.begin(), names.end(), made_up_name(number)) == 0) names.push_back(made_up_name(number));
  }
  return names;
}

static std::string step_text_without_clock(const Step& step, const std::vector<std::string>& branch_names) {
  const std::string& branch = branch_names[step.branch];
  switch (step.kind) {
    case Step::Kind::fork:
      return branch + " fork " + branch_names[step.source];
    case Step::Kind::merge:
      return branch + " merge " + branch_names[step.source] + (step.way == nullptr ? "" : " via " + step.way->name);
    case Step::Kind::upkeep:
    case Step::Kind::exchange:
      return branch + ' ' + step.way->name;
    case Step::Kind::receive:
      return branch + " receive " + std::to_string(step.time);
    case Step::Kind::update:
    case Step::Kind::query:
      break;
  }
  return branch + ' ' + call_text(*step.call);
}

std::string step_text(const Step& step, const std::vector<std::string>& branch_names) {
  return step_text_without_clock(step, branch_names) + (step.clock == 0 ? "" : " @" + std::to_string(step.clock));
}

std::string indented_steps(const History& history) {
  const std::vector<std::string> names = all_branch_names({.history = history});
  std::string text;
  for (const Step& step : history) text.append("  ").append(printable(step_text(step, names))) += '\n';
  return text;
}

/// A `#` would start a comment, so it is spelled out.
static std::string header_value(const std::string& name) {
  std::string text;
  for (const char letter : printable(name)) text += letter == '#' ? "\\x23" : std::string(1, letter);
  return text;
}

std::string history_text(const HistoryFile& file) {
  std::string text;
  if (!file.headers.spec.text.empty()) text += "spec: " + printable(file.headers.spec.text) + '\n';
  if (!file.headers.subject.text.empty()) text += "subject: " + header_value(file.headers.subject.text) + '\n';
  if (file.headers.fast_forward) text += "store: fast-forward\n";
  for (const PropertyTerms& terms : kProperties) {
    if (file.headers.requested.has(terms.property)) text.append(terms.option) += ": true\n";
  }
  const std::vector<std::string> names = all_branch_names(file);
  for (const Step& step : file.history) {
    text += step_text(step, names);
    // An answer past the limits could not be read back. Replay then takes it from the specification.
    if (const std::string answer = step.stated == nullptr ? "" : step.stated->json();
        !answer.empty() && !limit_passed_by(answer, kLimitsInHistory)) {
      text.append(" -> ").append(answer);
    }
    text += step.conflicts ? " -> conflict\n" : "\n";
  }
  return text;
}

}  // namespace mrdt::detail
