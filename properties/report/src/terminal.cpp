#include "mrdt/detail/report/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kNarrowestTerminal = 40;
constexpr std::size_t kWidthWithoutTerminal = 120;

/// The first byte of a character tells nearly enough: from U+3000 on, most are wide.
std::size_t columns_of_byte(unsigned char byte) {
  if ((byte & 0xC0U) == 0x80U) return 0;
  return byte >= 0xE3 ? 2 : 1;
}

/// The number of bytes at the start that fit.
std::size_t bytes_within(std::string_view text, std::size_t columns) {
  std::size_t bytes = 0;
  for (std::size_t used = 0;
       bytes < text.size() && (used += columns_of_byte(static_cast<unsigned char>(text[bytes]))) <= columns;) {
    ++bytes;
  }
  return bytes;
}

}  // namespace

std::optional<std::size_t> terminal_width() {
  const char* variable = std::getenv("COLUMNS");  // NOLINT(concurrency-mt-unsafe): nothing here sets a variable
  std::size_t columns = variable == nullptr ? 0 : std::strtoul(variable, nullptr, 10);
  winsize size{};
  if (columns == 0 && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0) columns = size.ws_col;
  return columns == 0 ? std::nullopt : std::optional(std::max(columns, kNarrowestTerminal));
}

std::size_t row_width() { return terminal_width().value_or(kWidthWithoutTerminal); }

std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  for (const char byte : text) columns += columns_of_byte(static_cast<unsigned char>(byte));
  return columns;
}

std::string shortened(std::string_view text, std::size_t columns) {
  const std::size_t whole = columns_of(text);
  if (whole <= columns) return std::string(text);
  const std::size_t kept = columns - std::min<std::size_t>(columns, 3);
  std::string_view end = text.substr(bytes_within(text, whole - kept / 2));
  if (columns_of(end) > kept / 2) end.remove_prefix(character_length(end));
  return std::string(text.substr(0, bytes_within(text, kept - kept / 2))).append("...").append(end);
}

std::vector<std::string> broken_up(std::string_view line, std::size_t columns) {
  std::vector<std::string> lines;
  for (std::size_t fits = 0; (fits = bytes_within(line, std::max<std::size_t>(columns, 2))) < line.size();) {
    const std::size_t space = line.rfind(' ', fits);
    const bool breaks_at_space = space != std::string_view::npos && space > fits / 2;
    lines.emplace_back(line.substr(0, breaks_at_space ? space : fits));
    line.remove_prefix(breaks_at_space ? space + 1 : fits);
  }
  lines.emplace_back(line);
  return lines;
}

std::string wrapped_for_terminal(const std::string& text) {
  const std::optional<std::size_t> width = terminal_width();
  if (!width) return text;
  std::istringstream lines(text);
  std::string wrapped;
  for (std::string line; std::getline(lines, line);) wrapped += joined(broken_up(line, *width), "\n") + '\n';
  return wrapped;
}

}  // namespace mrdt::detail
