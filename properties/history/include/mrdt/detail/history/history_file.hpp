#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/history.hpp"
#include "mrdt/detail/history/property.hpp"
#include "mrdt/detail/history/source.hpp"

namespace mrdt::detail {

struct Headers {
  struct Name {
    std::string text;
    std::size_t line = 0;
  };

  Name spec = {};
  Name subject = {};
  bool fast_forward = false;
  Requested requested = {};
};

struct HistoryFile {
  std::string name = {};  // for messages
  Headers headers = {};
  History history = {};
  std::vector<std::string> branch_names = {};  // branches past its end get made-up names
};

/// Both throw `Error`, as `FILE:LINE: cause`. The headers can be read alone, since they say which vocabulary to use.
Headers parse_headers(const Source& source);
HistoryFile parse_history(const Source& source, const Vocabulary& vocabulary);
/// For the history of a failure. It is not held to the limits on a file, since it may come from a trace.
HistoryFile parse_failure(const std::string& text, const Vocabulary& vocabulary);
bool is_header_key(std::string_view key);

/// The file's names, and unused ones among a, b, c... for its other branches.
std::vector<std::string> all_branch_names(const HistoryFile& file);
/// Leaves out the step's stated answer.
std::string step_text(const Step& step, const std::vector<std::string>& branch_names);
/// For a message: one printable line for each step.
std::string indented_steps(const History& history);
/// Text that `parse_history` reads back.
std::string history_text(const HistoryFile& file);

}  // namespace mrdt::detail
