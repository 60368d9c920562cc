#pragma once

#include <string>
#include <string_view>

namespace mrdt::detail {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

/// Throws `Error`, with the file's name and the byte, if it is damaged or unpacks past the limit on files.
std::string unpack_gzip(const std::string& name, std::string_view packed);

}  // namespace mrdt::detail
