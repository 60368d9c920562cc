#pragma once

// Writes the files that a user asks for, so that no other file is lost.

#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

namespace mrdt::detail {

struct InputFile {
  /// What a message calls the file, such as `the input`.
  std::string role;
  std::string path;
};

struct OutputFile {
  enum class Content { history, seed, other };

  /// What asks for the file, such as `--html`.
  std::string role;
  std::string path;
  Content content = Content::other;
};

/// Throws `Error` if an output would replace an input, another output, or the file that the standard output goes to,
/// under whatever name. It also does if an output would replace a history, a trace, a report or a fuzzer's input with
/// something else: in `--junit *.history`, the first history is no input.
void require_nothing_is_lost(const std::vector<OutputFile>& outputs, const std::vector<InputFile>& inputs);

/// A file that is replaced keeps its mode, and a symbolic link to it stays a link. If the write fails, or a signal asks
/// the process to end, the file is either as it was or complete, and no other file is left.
std::error_code write_whole(const std::filesystem::path& path, const std::string& text);

}  // namespace mrdt::detail
