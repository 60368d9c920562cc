#include "mrdt/detail/report/files.hpp"

#include <cerrno>
#include <fstream>
#include <random>

namespace mrdt::detail {
namespace {

std::error_code write_directly(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  return file ? std::error_code{} : std::error_code(errno == 0 ? EIO : errno, std::generic_category());
}

}  // namespace

Story story_of_failure(const Target& target, const Failure& failure) {
  return story_of(target, parse_history(decode("the failure", failure.history), target.vocabulary()), failure.length,
                  kMostScenesOnAPage);
}

std::error_code write_whole(std::filesystem::path path, const std::string& text) {
  namespace fs = std::filesystem;
  std::error_code error;
  // Renaming would replace a device, a pipe or a link instead of writing to it.
  const bool exists = fs::exists(path, error);
  if (exists && !fs::is_regular_file(path, error)) return write_directly(path, text);
  if (exists) path = fs::canonical(path, error);
  const fs::path draft = path.parent_path() / (".mrdt-" + std::to_string(std::random_device{}()));
  if (!error) error = write_directly(draft, text);
  if (!error) fs::rename(draft, path, error);
  std::error_code ignored;
  if (error) fs::remove(draft, ignored);
  return error;
}

}  // namespace mrdt::detail
