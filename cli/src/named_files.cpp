#include "named_files.hpp"

#include <filesystem>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {
namespace {

/// The words of a shell command without their quotes, and with nothing expanded. `--script=a.py` is two words.
std::vector<std::string> words_of_command(std::string_view command) {
  constexpr std::string_view kSeparators = " \t\n;&|<>()=";
  std::vector<std::string> words(1);
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char letter = command[at];
    if (letter == '\\' && quote != '\'' && at + 1 < command.size()) {
      words.back() += command[++at];
    } else if (quote == 0 ? letter == '"' || letter == '\'' : letter == quote) {
      quote = quote == 0 ? letter : '\0';
    } else if (quote == 0 && kSeparators.find(letter) != std::string_view::npos) {
      words.emplace_back();
    } else {
      words.back() += letter;
    }
  }
  return words;
}

/// The files that exist and that the adapter's command names, also after a `cd` in it.
std::vector<std::string> files_of_adapter(const std::string& command) {
  std::vector<std::string> files;
  std::filesystem::path folder;
  bool follows_cd = false;
  for (const std::string& word : words_of_command(command)) {
    if (word.empty()) continue;
    if (std::exchange(follows_cd, word == "cd")) folder /= word;
    std::error_code ignored;
    if (std::filesystem::is_regular_file(folder / word, ignored)) files.push_back((folder / word).string());
  }
  return files;
}

std::vector<InputFile> inputs_of(const Invocation& call) {
  std::vector<InputFile> inputs{{"the running program", os::running_program()}};
  for (const std::string& path : call.files) {
    for (const std::string& file : files_named_by(call, path)) {
      inputs.push_back({"the input", file == "-" ? "/dev/stdin" : file});
    }
  }
  for (const std::string& file : files_of_adapter(call.exec.value_or(""))) {
    inputs.push_back({"the adapter's file", file});
  }
  return inputs;
}

}  // namespace

std::vector<std::string> files_named_by(const Invocation& call, const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_directory(path, ignored)) return {path};
  return call.bytes ? files_in(path) : history_files_in(path);
}

void require_safe_outputs(const Invocation& call) {
  std::vector<OutputFile> outputs;
  if (call.save) outputs.push_back({"--save", *call.save, OutputFile::Content::history});
  if (call.junit) outputs.push_back({"--junit", *call.junit});
  if (call.html) outputs.push_back({"--html", *call.html});
  if (call.dot) outputs.push_back({"--dot", *call.dot});
  if (!outputs.empty()) require_nothing_is_lost(outputs, inputs_of(call));
}

}  // namespace mrdt::detail
