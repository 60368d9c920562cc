#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history.hpp"
#include "mrdt/detail/source.hpp"

namespace mrdt::detail {

struct Headers {
  struct Name {
    std::string text;
    std::size_t line = 0;
  };

  Name spec = {};
  Name subject = {};
  bool fast_forward = false;
  bool strict = false;
  bool linearizable = false;
};

struct HistoryFile {
  std::string name = {};  // for messages
  Headers headers = {};
  History history = {};
  std::vector<std::string> branch_names = {};  // branches past its end get made-up names
};

/// These two throw `Error`, as `FILE:LINE: cause`. The headers come first, since they choose the vocabulary.
Headers parse_headers(const Source& source);
HistoryFile parse_history(const Source& source, const Vocabulary& vocabulary);

/// The file's names, and unused ones among a, b, c... for its other branches.
std::vector<std::string> all_branch_names(const HistoryFile& file);
/// Without its stated answer.
std::string step_text(const Step& step, const std::vector<std::string>& branch_names);
std::string call_text(const Call& call);
std::string argument_text(const Value& argument);
/// Empty unless the argument is an enumerator with a name that a history can hold.
std::string enumerator_name(const Parameter& parameter, const Value& argument);
/// Text that `parse_history` reads back.
std::string history_text(const HistoryFile& file);

}  // namespace mrdt::detail
