#include "support/support.hpp"

#include <rapidcheck/detail/TestListenerAdapter.h>
#include <sys/wait.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "mrdt/detail/command.hpp"
#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/error.hpp"

namespace support {

const mrdt::detail::Catalogue& catalogue() {
  static const mrdt::detail::Catalogue all = mrdt::detail::built_in_catalogue();
  return all;
}

mrdt::detail::Target target(const std::string& subject, const std::string& spec) {
  return catalogue().target(catalogue().entry(subject), spec);
}

rc::detail::TestResult run_property(const rc::detail::Property& property, int cases, std::uint64_t seed) {
  rc::detail::TestParams parameters;
  parameters.seed = seed;
  parameters.maxSuccess = cases;
  rc::detail::TestListenerAdapter listener;
  return rc::detail::checkProperty(property, {}, parameters, listener, {});
}

mrdt::Value json(std::string_view text) {
  const auto value = mrdt::detail::parse_json(text);
  if (!value) throw std::runtime_error("not JSON: " + std::string(text));
  return *value;
}

mrdt::Value member(const mrdt::Value& object, const std::string& path) {
  const std::size_t dot = path.find('.');
  const auto* members = object.get_if<mrdt::Value::Object>();
  for (std::size_t i = 0; members != nullptr && i < members->keys.size(); ++i) {
    if (members->keys[i] != path.substr(0, dot)) continue;
    return dot == std::string::npos ? members->values[i] : member(members->values[i], path.substr(dot + 1));
  }
  throw std::runtime_error("no member " + path + " in " + object.json());
}

mrdt::Failure failure_of(const mrdt::Report& report) {
  if (report.verdict != mrdt::Verdict::fails || !report.failure) throw std::runtime_error("no failure: " + report.text);
  return *report.failure;
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const mrdt::Error& error) {
    return error.what();
  }
  return "(no error)";
}

std::string steps_of(const std::string& history) {
  std::istringstream lines(history);
  std::string steps;
  for (std::string line; std::getline(lines, line);) {
    if (line.find(':') > line.find(' ')) steps += (steps.empty() ? "" : "; ") + line;
  }
  return steps;
}

std::string test_name(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return text;
}

std::string repro_of(const mrdt::detail::Catalogue::Entry& entry) {
  const std::string name = entry.subject.name.substr(entry.subject.name.find('/') + 1);
  return SOURCE_DIR "/corpus/" + (entry.fault.value().has_repair ? "repaired" : entry.spec) + '/' + name + ".history";
}

std::vector<std::string> corpus_of(const std::string& spec) {
  const std::string folder = SOURCE_DIR "/corpus/" + spec;
  return std::filesystem::exists(folder) ? mrdt::detail::history_files_in(folder) : std::vector<std::string>{};
}

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "mrdt-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, const std::string& content) const {
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

Outcome run(const std::vector<std::string>& arguments, const mrdt::detail::Catalogue& known) {
  std::vector<const char*> argv{"mrdt"};
  for (const std::string& argument : arguments) argv.push_back(argument.c_str());
  std::ostringstream out;
  std::ostringstream err;
  const int status = run_command(known, static_cast<int>(argv.size()), argv.data(), out, err);
  return {status, out.str(), err.str()};
}

Outcome shell(const std::string& command) {
  std::FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot run " + command);
  Outcome outcome;
  std::array<char, 4096> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), pipe)) {
    outcome.out.append(buffer.data(), count);
  }
  const int status = pclose(pipe);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

}  // namespace support
