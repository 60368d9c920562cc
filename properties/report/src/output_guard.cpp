#include <algorithm>
#include <fstream>
#include <sstream>

#include "destination.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/line.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/outputs.hpp"

namespace mrdt::detail {
namespace {

using Content = OutputFile::Content;

/// As much of an existing file as an input may hold.
std::string first_bytes_of(const Destination& existing) {
  std::string bytes(std::min(existing.size(), kMaxFileBytes), '\0');
  std::ifstream file(existing.path, std::ios::binary);
  file.read(bytes.data(), std::ssize(bytes));
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

/// Whether some line is a header, a fork or a merge, or there are several and all start with a branch of one letter.
bool reads_as_history(const Source& source) {
  std::size_t lines = 0;
  std::size_t steps = 0;
  for (Lines line(source); line.next();) {
    if (is_blank(line.text())) continue;
    if (const auto header = split_header(line.text()); header && lines == 0 && is_header_key(header->key)) return true;
    std::istringstream stream(lower_case(line.text()));
    std::vector<std::string> words;
    for (std::string word; stream >> word && word[0] != '#';) words.push_back(word);
    if (words.size() == 3 && (words[1] == "fork" || words[1] == "merge")) return true;
    ++lines;
    steps += static_cast<std::size_t>(words.size() >= 2 && words[0].size() == 1 && is_plain_word(words[0]));
  }
  return lines >= 2 && steps == lines;
}

/// What the existing file is, if this output must not replace it.
std::optional<std::string> kept_content_of(const OutputFile& output, const Destination& destination) {
  const std::string bytes = first_bytes_of(destination);
  if (bytes.starts_with("<!doctype html") || bytes.starts_with("<?xml") || bytes.starts_with("digraph ")) {
    return std::nullopt;
  }
  const auto unless_written = [&](Content content, const char* what) {
    return output.content == content ? std::nullopt : std::optional<std::string>(what);
  };
  if (is_history_name(output.path) || is_history_name(destination.path.string())) {
    return unless_written(Content::history, "a history file");
  }
  if (output.content == Content::seed) return std::nullopt;  // an earlier seed may look like anything
  if (bytes.starts_with("\x1F\x8B")) return "a packed file, perhaps a trace,";
  Source source{output.path, bytes};
  try {
    source = decode(output.path, bytes);
  } catch (const Error&) {
    source.text = bytes;
  }
  const auto has = [&](std::string_view text) { return source.text.find(text) != std::string::npos; };
  if (const std::size_t first = source.text.find_first_not_of(" \t\n");
      first != std::string::npos && source.text[first] == '{') {
    if (has("\"txns\"") || has("\"endContent\"") || has("\"startContent\"")) return "a trace";
    if (has("\"subject\"") && has("\"verdict\"")) return "the report of a check";
  }
  if (reads_as_history(source)) return unless_written(Content::history, "a history file");
  if (is_fuzzer_input_name(destination.path.string())) return "a fuzzer's input";
  return std::nullopt;
}

[[noreturn]] void refuse_output(const OutputFile& output, const std::string& victim) {
  throw error_at(output.path, 0,
                 output.role + " would replace " + victim + "; give " + output.role + " a path of its own");
}

void require_replaceable(const OutputFile& output, const Destination& existing) {
  if (existing.is_same_file(Destination("/dev/stdout"))) {
    refuse_output(output, "the file that the standard output goes to");
  }
  if (existing.is_same_file(Destination("/dev/stderr"))) {
    refuse_output(output, "the file that the standard error stream goes to");
  }
  if (const auto content = kept_content_of(output, existing)) refuse_output(output, *content + " with something else");
}

}  // namespace

void require_nothing_is_lost(const std::vector<OutputFile>& outputs, const std::vector<InputFile>& inputs) {
  std::vector<std::pair<const OutputFile*, Destination>> written;
  for (const OutputFile& output : outputs) {
    Destination destination(output.path);
    if (!destination.is_special()) written.emplace_back(&output, std::move(destination));
  }
  if (written.empty()) return;
  for (const InputFile& input : inputs) {
    const Destination read(input.path);
    for (const auto& [output, destination] : written) {
      if (destination.is_same_file(read)) refuse_output(*output, input.role + ' ' + in_quotes(input.path));
    }
  }
  for (auto one = written.begin(); one != written.end(); ++one) {
    const auto& [output, destination] = *one;
    for (auto earlier = written.begin(); earlier != one; ++earlier) {
      const bool both_append = destination.descriptor && earlier->second.descriptor;
      if (both_append || !destination.is_same_file(earlier->second)) continue;
      refuse_output(*output, in_quotes(earlier->first->path) + ", which " + earlier->first->role + " writes");
    }
    if (destination.status && !destination.descriptor) require_replaceable(*output, destination);
  }
}

}  // namespace mrdt::detail
