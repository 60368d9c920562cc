#include "mrdt/oracle/detail/text_monitor.hpp"

#include <algorithm>
#include <map>

#include "matcher.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/oracle/detail/manuscript.hpp"
#include "mrdt/signatures/text.hpp"

namespace mrdt::oracle::detail {
namespace {

// Each read after a merge allows this many times its own work for trying other guesses.
constexpr std::int64_t kEffortPerElement = 8;
constexpr std::size_t kMostLettersKept = 32'000'000;
constexpr std::size_t kLettersQuoted = 20;

std::vector<std::uint32_t> numbers_of(std::string_view text) {
  std::vector<std::uint32_t> numbers;
  for (const std::string_view point : code_points_of(text)) {
    std::uint32_t& number = numbers.emplace_back();
    for (std::size_t i = point.size(); i-- > 0;) number = number << 8U | static_cast<unsigned char>(point[i]);
  }
  return numbers;
}

std::string quoted(std::span<const std::uint32_t> numbers) {
  std::string text;
  for (std::uint32_t number : numbers.first(std::min(numbers.size(), kLettersQuoted))) {
    for (text += static_cast<char>(number); (number >>= 8U) != 0;) text += static_cast<char>(number);
  }
  return mrdt::detail::readable(Value::of(text));
}

}  // namespace

void TextMonitor::update(Replica branch, Tag type, const void* operation) {
  if (type == tag_of<text::Erase>()) {
    const auto& erase = *static_cast<const text::Erase*>(operation);
    take({.kind = Act::Kind::erase, .branch = branch, .position = erase.position, .count = erase.count});
    return;
  }
  const auto& insert = *static_cast<const text::Insert*>(operation);
  const Letters run = numbers_of(insert.text);
  letters_.insert(letters_.end(), run.begin(), run.end());
  take({.kind = Act::Kind::insert, .branch = branch, .position = insert.position, .count = run.size()});
}

bool TextMonitor::take(Act act) {
  if (gave_up_) return true;
  const bool is_explained = perform(act);
  if (acts_since_guess_.empty() && !act.has_next_guess) return is_explained;
  letters_kept_ += act.read.size();
  acts_since_guess_.push_back(std::move(act));
  if (is_explained && letters_kept_ > kMostLettersKept) {
    acts_since_guess_.clear();
    letters_kept_ = 0;
    has_dropped_guesses_ = true;
  }
  return is_explained;
}

bool TextMonitor::perform(Act& act) {
  const std::size_t position = std::min(act.position, order_.size(act.branch));
  switch (act.kind) {
    case Act::Kind::fork:
      order_.fork(act.branch);
      return true;
    case Act::Kind::merge:
      order_.merge(act.branch, act.source);
      return true;
    case Act::Kind::insert:
      for (std::size_t i = 0; i < act.count; ++i) order_.insert(act.branch, position + i);
      return true;
    case Act::Kind::erase:
      for (std::size_t i = 0; i < act.count && position < order_.size(act.branch); ++i) {
        order_.erase(act.branch, position);
      }
      return true;
    case Act::Kind::read:
      break;
  }
  Matcher matcher(order_, act.branch, letters_, act.read, effort_left_);
  act.has_next_guess = false;
  for (std::size_t guess = 0; guess <= act.guess; ++guess) {
    if (!matcher.next()) return false;
  }
  const KnownOrder::Ids matched = matcher.matched();
  act.has_next_guess = matcher.next() || effort_left_ <= 0;
  if (act.has_next_guess && acts_since_guess_.empty()) order_before_guesses_ = order_;
  order_.adopt(act.branch, matched);
  return true;
}

/// Changes the latest guess that has a next one, and goes through the history again.
bool TextMonitor::explains_by_other_guesses() {
  const auto first = acts_since_guess_.begin();
  const auto end = acts_since_guess_.end();
  for (auto failed = end; effort_left_ > 0;) {
    while (failed != first && !(failed - 1)->has_next_guess) --failed;
    if (failed == first) return false;
    ++(failed - 1)->guess;
    std::for_each(failed, end, [](Act& later) { later.guess = 0; });
    order_ = order_before_guesses_;
    effort_left_ -= end - first;
    failed = std::find_if_not(first, end, [&](Act& act) { return perform(act); });
    if (failed == end) return true;
  }
  return false;
}

std::optional<std::string> TextMonitor::objection(Replica branch, const Value& answer) {
  const auto* text = answer.get_if<std::string>();
  if (text == nullptr) return "that is not a string";
  if (gave_up_) return std::nullopt;
  const Letters read = numbers_of(*text);
  if (order_.knows_list(branch)) {
    Letters right = order_.list(branch);
    for (std::uint32_t& element : right) element = letters_[element];
    if (read == right) return std::nullopt;
    const auto same = static_cast<std::size_t>(
        std::mismatch(read.begin(), read.end(), right.begin(), right.end()).first - read.begin());
    return "the branch's own edits leave " +
           (same == right.size() ? "nothing" : quoted(std::span(right).subspan(same))) + " from position " +
           std::to_string(same);
  }

  effort_left_ += kEffortPerElement * std::ssize(letters_);
  if (take({.kind = Act::Kind::read, .branch = branch, .read = read})) return std::nullopt;
  std::string why = why_not(branch, read);
  if (explains_by_other_guesses()) return std::nullopt;
  gave_up_ = effort_left_ <= 0 || has_dropped_guesses_;
  return gave_up_ ? std::nullopt : std::optional(std::move(why));
}

std::string TextMonitor::why_not(Replica branch, const Letters& read) const {
  std::map<std::uint32_t, std::int64_t> surplus;
  for (const std::uint32_t letter : read) ++surplus[letter];
  for (KnownOrder::Id id = 0; id < order_.elements(); ++id) {
    if (order_.status(branch, id) == KnownOrder::Status::present) --surplus[letters_[id]];
  }
  for (const auto& [letter, count] : surplus) {
    if (count < 0) return "it lacks a letter " + quoted({&letter, 1}) + " that was inserted and not erased";
    if (count > 0) return "it has a letter " + quoted({&letter, 1}) + " that was erased, or not inserted so often";
  }
  return "no one order of the letters fits this read and the earlier ones";
}

}  // namespace mrdt::oracle::detail
