#include "pages/markup.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {

std::string escaped(std::string_view text) {
  std::string markup;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, std::max<std::size_t>(character_length(text), 1));
    text.remove_prefix(character.size());
    if (character.find_first_of("&<>\"'") == 0) {
      markup.append("&#").append(std::to_string(character[0])) += ';';
    } else {
      markup += character == "\n" ? "\n" : printable(character);
    }
  }
  return markup;
}

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

}  // namespace mrdt::detail
