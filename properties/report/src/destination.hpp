#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <optional>

namespace mrdt::detail {

/// Where a path leads.
struct Destination {
  explicit Destination(const std::filesystem::path& given);

  /// Whether it is a device, a pipe or a folder. Writing to those replaces nothing.
  [[nodiscard]] bool is_special() const { return status && !S_ISREG(status->st_mode); }
  [[nodiscard]] std::size_t size() const { return status ? static_cast<std::size_t>(status->st_size) : 0; }
  [[nodiscard]] bool is_same_file(const Destination& other) const;

  /// Absolute, with every symbolic link followed, also one to a file that does not exist yet.
  std::filesystem::path path;
  /// Empty if there is no such file.
  std::optional<struct stat> status;
  /// For `/dev/stdout`, `/dev/fd/3` and the like: the open file of this process that the path names.
  std::optional<int> descriptor;
};

}  // namespace mrdt::detail
