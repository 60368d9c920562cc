#include "mrdt/detail/history/source.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;

std::string from_utf16(std::string_view name, std::string_view bytes, bool big_endian) {
  std::string text;
  const auto refuse = [&] {
    const auto line = static_cast<std::size_t>(1 + std::count(text.begin(), text.end(), '\n'));
    return error_at(name, line, "the file looks like UTF-16, but has half a character here; save it as UTF-8");
  };
  const auto next_unit = [&]() -> char32_t {
    if (bytes.size() < 2) throw refuse();
    const auto high = static_cast<unsigned char>(bytes[big_endian ? 0 : 1]);
    const auto low = static_cast<unsigned char>(bytes[big_endian ? 1 : 0]);
    bytes.remove_prefix(2);
    return high * 256U + low;
  };
  while (!bytes.empty()) {
    char32_t point = next_unit();
    if (point >= 0xD800 && point < 0xE000) {
      const char32_t second = next_unit();
      if (point >= 0xDC00 || second < 0xDC00 || second >= 0xE000) throw refuse();
      point = 0x10000 + (point - 0xD800) * 0x400 + (second - 0xDC00);
    }
    text += utf8_of(point);
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

Error too_large(std::string_view name) { return error_at(name, 0, "the file is larger than the limit of 64 MiB"); }

}  // namespace

Source decode(std::string name, std::string bytes) {
  if (bytes.size() > kMaxFileBytes) throw too_large(name);
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    throw error_at(name, 1, "the file is UTF-32; save it as UTF-8");
  }
  // A history starts with an ASCII character. So a zero in one of the first two bytes means UTF-16, and gives its
  // order.
  const bool half_zero = bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0');
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with("\xFF\xFE") || half_zero) {
    bytes = from_utf16(name, bytes, bytes[0] == '\0' || bytes[0] == '\xFE');
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  unify_line_ends(bytes);
  return {std::move(name), std::move(bytes)};
}

std::string source_name(const std::string& path) { return path == "-" ? "<stdin>" : path; }

std::string read_bytes(const std::string& path) {
  const bool standard_input = path == "-";
  const std::string name = source_name(path);
  const auto unreadable = [&] {
    return error_at(name, 0, "cannot read it: " + std::generic_category().message(errno));
  };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> opened(standard_input ? nullptr : std::fopen(path.c_str(), "rb"));
  std::FILE* file = standard_input ? stdin : opened.get();
  if (file == nullptr) throw unreadable();

  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    if (bytes.size() + count > kMaxFileBytes) throw too_large(name);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

Source read_source(const std::string& path) { return decode(source_name(path), read_bytes(path)); }

bool is_history_name(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string()) == ".history";
}

bool is_fuzzer_input_name(const std::string& path) {
  const std::string name = std::filesystem::path(path).filename().string();
  const auto is_sha1 = [](const std::string& text) {
    return text.size() == 40 && text.find_first_not_of("0123456789abcdef") == std::string::npos;
  };
  // libFuzzer ends its names with a hash; the others are ClusterFuzz's, AFL++'s, honggfuzz's and our seeds.
  return is_sha1(name.substr(name.rfind('-') + 1)) || name.starts_with("clusterfuzz-testcase") ||
         name.starts_with("id:") || name.ends_with(".fuzz") || name.ends_with(".seed");
}

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> files;
  try {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      // A pipe or a socket stores nothing, and reading it could wait forever.
      if (!entry.is_directory() && !entry.is_other()) files.push_back(entry.path().string());
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw error_at(folder, 0, "cannot read the folder: " + error.code().message());
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::vector<std::string> history_files_in(const std::string& folder) {
  std::vector<std::string> files = files_in(folder);
  std::erase_if(files, [](const std::string& path) { return !is_history_name(path); });
  return files;
}

Error error_at(std::string_view file, std::size_t line, std::string_view cause) {
  std::string message = printable(file);
  if (line != 0) message.append(":").append(std::to_string(line));
  return Error{message.append(": ").append(cause)};
}

}  // namespace mrdt::detail
