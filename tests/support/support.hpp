#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

#include "mrdt/detail/subjects.hpp"
#include "mrdt/report.hpp"

namespace mrdt {

inline void PrintTo(const Value& value, std::ostream* stream) { *stream << value.json(); }

}  // namespace mrdt

namespace support {

const mrdt::detail::Catalogue& catalogue();
mrdt::detail::Target target(const std::string& subject, const std::string& spec = "");

/// Runs a RapidCheck property from a fixed seed.
rc::detail::TestResult run_property(const rc::detail::Property& property, int cases, std::uint64_t seed = 1);

template <class Testable>
void for_all(int cases, Testable testable) {
  const rc::detail::TestResult result = run_property(rc::detail::toProperty(testable), cases);
  if (result.is<rc::detail::SuccessResult>()) return;
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  ADD_FAILURE() << message.str();
}

mrdt::Value json(std::string_view text);
/// A member of an object, by a path like `failure.length`.
mrdt::Value member(const mrdt::Value& object, const std::string& path);

/// The report's failure. Throws, and so fails the test, if there is none.
mrdt::Failure failure_of(const mrdt::Report& report);
/// What the action throws as a `mrdt::Error`.
std::string error_of(const std::function<void()>& action);
/// A history without its headers, with `; ` for line ends.
std::string steps_of(const std::string& history);
/// A name that GoogleTest accepts.
std::string test_name(std::string text);

/// The histories that corpus/ has for this specification, if it has any.
std::vector<std::string> corpus_of(const std::string& spec);
/// The file with the shortest known failure of a subject of the fault zoo.
std::string repro_of(const mrdt::detail::Catalogue::Entry& entry);

std::string read_file(const std::filesystem::path& path);

class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(const std::string& name = "") const { return (path_ / name).string(); }
  /// Gives the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

/// While it lives, a new folder is the current one. So `MRDT_TEST` finds no failures of other tests, and leaves none.
class WorkingFolder : public TemporaryFolder {
 public:
  WorkingFolder() { std::filesystem::current_path(path()); }
  WorkingFolder(const WorkingFolder&) = delete;
  WorkingFolder& operator=(const WorkingFolder&) = delete;
  ~WorkingFolder() { std::filesystem::current_path(before_); }

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
};

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// The command, in this process.
Outcome run(const std::vector<std::string>& arguments, const mrdt::detail::Catalogue& known = catalogue());
/// The standard error stream is left alone.
Outcome shell(const std::string& command);

}  // namespace support
