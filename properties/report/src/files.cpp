#include "mrdt/detail/report/files.hpp"

#include <iomanip>
#include <sstream>

#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/outputs.hpp"

namespace mrdt::detail {

Story story_of_failure(const Target& target, const Failure& failure) {
  return story_of(target, parse_failure(failure.history, target.vocabulary()), failure.length, kMostScenesOnAPage);
}

std::string file_name_of(const Report& report) {
  constexpr std::size_t kLongestSubjectInName = 80;
  std::string words;
  for (const char letter : report.subject) {
    const bool is_plain =
        (letter >= '0' && letter <= '9') || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z') || letter == '_';
    if (is_plain || (!words.empty() && words.back() != '-')) words += is_plain ? letter : '-';
  }
  words.resize(std::min(words.size(), kLongestSubjectInName));
  std::uint64_t hash = 0;
  for (const char letter : report.failure->history + report.failure->message) {
    hash = mix(hash, static_cast<unsigned char>(letter));
  }
  std::ostringstream name;
  name << (words.empty() ? "subject" : words) << (words.ends_with('-') ? "" : "-") << std::hex << std::setfill('0')
       << std::setw(8) << (hash >> 32U);
  return name.str();
}

std::string save_failure(const Report& report, const std::string& folder) {
  if (folder.empty()) return "";
  const std::filesystem::path path = std::filesystem::path(folder) / (file_name_of(report) + ".history");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  // A file of this name is the same failure, to which its author may have added comments.
  if (!error && !std::filesystem::exists(path, error)) error = write_whole(path, report.failure->history);
  if (error) return "\nThe history cannot be saved in " + printable(folder) + ": " + error.message() + '\n';
  return "\nThe history is saved, for MRDT_TEST to replay first, as " + printable(path.string()) + ".\n";
}

}  // namespace mrdt::detail
