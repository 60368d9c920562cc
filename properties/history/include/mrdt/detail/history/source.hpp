#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/error.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMaxFileBytes = std::size_t{64} << 20U;

/// The text of a history, without a byte-order mark, with UTF-16 turned into UTF-8 and each line end into `\n`.
struct Source {
  std::string name;
  std::string text;
};

Source decode(std::string name, std::string bytes);
/// In these three functions, the path `-` is the standard input.
std::string source_name(const std::string& path);
std::string read_bytes(const std::string& path);
Source read_source(const std::string& path);

bool is_history_name(const std::string& path);
/// Whether a fuzzing engine, or `--encode`, names its files so.
bool is_fuzzer_input_name(const std::string& path);
/// The files in a folder and below it, in order: all of them, or the `*.history` ones.
std::vector<std::string> files_in(const std::string& folder);
std::vector<std::string> history_files_in(const std::string& folder);

/// `FILE:LINE: cause`, or `FILE: cause` for line 0.
Error error_at(std::string_view file, std::size_t line, std::string_view cause);

}  // namespace mrdt::detail
