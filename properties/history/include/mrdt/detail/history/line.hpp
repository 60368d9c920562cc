#pragma once

// Splits a history file into lines, and a line into words.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/value.hpp"

namespace mrdt::detail {

/// Walks over the lines of a source.
class Lines {
 public:
  explicit Lines(const Source& source) : name_(source.name), rest_(source.text) {}

  bool next();
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[noreturn]] void fail(std::string_view cause) const { throw error_at(name_, number_, cause); }

 private:
  std::string_view name_;
  std::string_view rest_;
  std::string_view text_;
  std::size_t number_ = 0;
};

struct HeaderLine {
  std::string_view key;
  std::string_view value;
};

struct StepLine {
  std::vector<std::string_view> words;  // a string keeps its quotes
  std::optional<Value> stated;
  bool conflicts = false;    // `-> conflict`
  std::string_view call;     // the line up to the end of its last word
  std::string_view comment;  // from its `#` on
};

/// Whether the line has nothing but spaces and perhaps a comment.
bool is_blank(std::string_view line);
/// Nothing unless the line starts as `key:` does.
std::optional<HeaderLine> split_header(std::string_view line);
StepLine split_step(const Lines& line);

}  // namespace mrdt::detail
