#include "fuzzer_input.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

bool is_binary(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t length = character_length(bytes);
    const auto first = static_cast<unsigned char>(bytes[0]);
    if (length == 0 || (first < ' ' && first != '\t' && first != '\n' && first != '\r')) return true;
    bytes.remove_prefix(length);
  }
  return false;
}

/// Whether some line starts as a header or a step does, in whatever encoding.
bool has_a_line_of_history(std::string_view bytes, const Catalogue& catalogue) {
  std::set<std::string> verbs{"fork", "merge"};
  for (const Catalogue::Entry& entry : catalogue.entries) {
    for (const Shape& shape : entry.subject.vocabulary->shapes) verbs.insert(shape.words.front());
  }
  std::string ascii = lower_case(bytes);
  std::erase(ascii, '\0');
  std::replace(ascii.begin(), ascii.end(), '\r', '\n');
  std::istringstream lines(ascii);
  for (std::string line; std::getline(lines, line);) {
    std::array<std::string, 2> words;
    std::istringstream(line) >> words[0] >> words[1];
    if (words[0].ends_with("spec:") || words[0].ends_with("subject:") || verbs.contains(words[1])) return true;
  }
  return false;
}

}  // namespace

bool is_fuzzer_input(const std::string& path, std::string_view bytes, const Catalogue& catalogue) {
  if (is_history_name(path)) return false;
  const bool has_byte_order_mark = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  return (is_fuzzer_input_name(path) || (is_binary(bytes) && !has_byte_order_mark)) &&
         !has_a_line_of_history(bytes, catalogue);
}

}  // namespace mrdt::detail
