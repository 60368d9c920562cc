#include "destination.hpp"

#include <charconv>

#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {

Destination::Destination(const std::filesystem::path& given) {
  namespace fs = std::filesystem;
  constexpr int kMostLinks = 40;
  if (struct stat found{}; stat(given.c_str(), &found) == 0) status = found;
  std::error_code error;
  const fs::path descriptors = fs::canonical(os::folder_of_descriptors(), error);
  path = fs::absolute(given, error);
  for (int link = 0; link < kMostLinks; ++link) {
    const fs::path folder = fs::canonical(path.parent_path(), error);
    if (error) return;
    const std::string name = path.filename().string();
    path = folder / name;
    if (int number = 0;
        folder == descriptors && std::from_chars(name.data(), name.data() + name.size(), number).ec == std::errc{}) {
      descriptor = number;
      return;
    }
    const fs::path target = fs::read_symlink(path, error);
    if (error) return;
    path = folder / target;
  }
}

bool Destination::is_same_file(const Destination& other) const {
  if (!status || !other.status) return path == other.path;
  return status->st_dev == other.status->st_dev && status->st_ino == other.status->st_ino;
}

}  // namespace mrdt::detail
