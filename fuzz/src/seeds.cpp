#include "seeds.hpp"

#include <filesystem>
#include <map>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/report/outputs.hpp"

namespace mrdt::detail {
namespace {

namespace fs = std::filesystem;

/// Engines and archives want one flat folder. Distinct paths keep distinct names.
std::string seed_name(const fs::path& history, const fs::path& folder) {
  std::string name;
  for (const char letter : history.lexically_relative(folder).generic_string()) {
    name += letter == '/' ? "%2F" : letter == '%' ? "%25" : std::string(1, letter);
  }
  return name + ".seed";
}

}  // namespace

void write_seeds(const Target& target, const std::string& histories, const std::string& seeds, std::ostream& warnings) {
  std::map<std::string, std::string> encoded;
  std::vector<InputFile> inputs;
  if (histories.empty()) encoded.emplace("empty.seed", "");
  for (const std::string& path : histories.empty() ? std::vector<std::string>{} : history_files_in(histories)) {
    inputs.push_back({"the history", path});
    const HistoryFile file = parse_for(target, read_source(path));
    try {
      encoded.emplace(seed_name(path, histories), encode_history(file.history, target.vocabulary()));
    } catch (const Error& error) {
      warnings << error_at(path, 0, "this gives no seed: ").what() << error.what() << '\n';
    }
  }
  std::vector<OutputFile> outputs;
  outputs.reserve(encoded.size());
  for (const auto& [name, bytes] : encoded) {
    outputs.push_back({"--encode", (fs::path(seeds) / name).string(), OutputFile::Content::seed});
  }
  try {
    fs::create_directories(seeds);
    std::vector<fs::path> stale;
    for (const fs::directory_entry& old : fs::directory_iterator(seeds)) {
      if (old.path().extension() != ".seed" || encoded.contains(old.path().filename().string())) continue;
      stale.push_back(old.path());
      // Removing a symbolic link loses nothing.
      if (!old.is_symlink()) outputs.push_back({"--encode", old.path().string(), OutputFile::Content::seed});
    }
    require_nothing_is_lost(outputs, inputs);
    for (const auto& [name, bytes] : encoded) {
      const fs::path path = fs::path(seeds) / name;
      if (const std::error_code error = write_whole(path, bytes)) {
        throw error_at(path.string(), 0, "cannot write it: " + error.message());
      }
    }
    for (const fs::path& path : stale) fs::remove(path);
  } catch (const fs::filesystem_error& error) {
    throw error_at(seeds, 0, "cannot write seeds there: " + error.code().message());
  }
}

}  // namespace mrdt::detail
