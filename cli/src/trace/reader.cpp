#include <algorithm>

#include "gzip.hpp"
#include "json_part.hpp"
#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "trace.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;

constexpr JsonLimits kLimitsOfTrace{512, kMaxFileBytes};

std::vector<std::size_t> parents_of(const JsonPart& transaction) {
  const JsonPart listed = transaction.member("parents");
  std::vector<std::size_t> parents;
  for (auto one = listed.first_element(); one; one = one->next_element()) {
    const auto parent = static_cast<std::size_t>(one->natural());
    if (parent >= transaction.index()) {
      one->refuse("is " + std::to_string(parent) + ", but a parent must come before its child");
    }
    parents.push_back(parent + 1);
  }
  std::sort(parents.begin(), parents.end());
  parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
  return parents.empty() ? std::vector<std::size_t>{0} : parents;
}

/// Leaves out the patches that change nothing, and adds the erases and inserts of the others to `steps`.
std::vector<Trace::Patch> patches_of(const JsonPart& transaction, std::size_t& steps) {
  const JsonPart listed = transaction.member("patches");
  std::vector<Trace::Patch> patches;
  for (auto one = listed.first_element(); one; one = one->next_element()) {
    const std::optional<JsonPart> position = one->first_element();
    const std::optional<JsonPart> erased = position ? position->next_element() : std::nullopt;
    const std::optional<JsonPart> inserted = erased ? erased->next_element() : std::nullopt;
    if (!inserted) one->refuse("needs a position, a count to erase and a text to insert");
    Trace::Patch patch{position->natural(), erased->natural(), inserted->text()};
    if (patch.erased == 0 && patch.inserted.empty()) continue;
    steps += static_cast<std::size_t>(patch.erased > 0) + static_cast<std::size_t>(!patch.inserted.empty());
    if (steps > kMostStepsOfTrace) {
      transaction.refuse("takes the trace past the limit of " + counted(kMostStepsOfTrace, "step", "steps"));
    }
    patches.push_back(std::move(patch));
  }
  return patches;
}

/// Whether the text starts with a brace, perhaps after `#` comments, or with a comment that no history file has.
bool is_meant_as_json(std::string_view text) {
  if (text.starts_with("//") || text.starts_with("/*")) return true;
  while (text.starts_with('#')) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n", text.find('\n')), text.size()));
  }
  return text.starts_with('{');
}

}  // namespace

bool is_trace(const std::string& path, std::string_view bytes) {
  const std::string name = lower_case(path);
  if (is_history_name(path)) return false;
  if (name.ends_with(".gz") || is_gzip(bytes)) return true;
  // Dropping the zeros lets UTF-16 read as ASCII.
  std::string start(bytes.substr(0, std::size_t{1} << 16U));
  std::erase(start, '\0');
  start.erase(0, start.find_first_not_of(" \t\r\n\xEF\xBB\xBF\xFF\xFE"sv));
  const auto has = [&](std::string_view text) {
    return start.find(text) != std::string::npos || bytes.find(text) != std::string_view::npos;
  };
  if (!name.ends_with(".json")) return is_meant_as_json(start) && (has("\"txns\"") || has("Content\""));
  return start.empty() || start.starts_with('[') || is_meant_as_json(start) ||
         (has("\"txns\"") && has("\"endContent\""));
}

Trace read_trace(std::string name, std::string bytes) {
  if (is_gzip(bytes)) bytes = unpack_gzip(name, bytes);
  const Source source = decode(std::move(name), std::move(bytes));
  if (const auto limit = limit_passed_by(source.text, kLimitsOfTrace)) {
    throw error_at(source.name, 0, "the trace " + *limit);
  }
  if (const std::optional<std::string> problem = problem_in_json(source.text)) {
    const std::size_t first = source.text.find_first_not_of(" \t\n");
    const bool has_comment = first != std::string::npos && (source.text[first] == '/' || source.text[first] == '#');
    throw error_at(source.name, 0,
                   "the trace is not JSON: " +
                       (has_comment ? "it starts with a comment, and JSON has none" : printable(*problem, 200)));
  }

  const JsonPart whole(source.name, source.text);
  const std::optional<JsonPart> stated_kind = whole.find("kind");
  const std::string kind = stated_kind ? stated_kind->text() : "sequential";
  if (kind != "sequential" && kind != "concurrent") {
    stated_kind->refuse("is " + in_quotes(kind) + ", and not 'concurrent'");
  }
  const JsonPart listed = whole.member("txns");
  Trace trace{source.name, {{}}, whole.member("endContent").text()};
  if (const auto start = whole.find("startContent")) trace.transactions[0].patches.push_back({0, 0, start->text()});
  std::size_t steps = 0;
  for (auto one = listed.first_element(); one; one = one->next_element()) {
    if (kind == "concurrent") {
      trace.transactions.push_back({parents_of(*one), one->member("agent").natural(), patches_of(*one, steps)});
    } else {
      if (one->find("parents")) one->refuse(R"(has parents, so the trace needs "kind": "concurrent")");
      trace.transactions.push_back({{one->index()}, 0, patches_of(*one, steps)});
    }
  }
  return trace;
}

}  // namespace mrdt::detail
