#include "mrdt/gtest.hpp"

#include <gtest/gtest.h>

#include <cctype>
#include <iostream>
#include <map>

#include "mrdt/detail/check/surviving.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/report/files.hpp"
#include "mrdt/detail/report/outputs.hpp"
#include "mrdt/detail/report/pages.hpp"
#include "mrdt/detail/report/progress.hpp"
#include "mrdt/detail/system/system.hpp"

namespace mrdt::detail {
namespace {

/// `mrdt::OrSet<int>, mrdt::oracle::OrSet<int>` gives `mrdt_OrSet_int`.
std::string suite_name(std::string_view arguments) {
  std::string name;
  int depth = 0;
  for (const char letter : arguments) {
    if (letter == ',' && depth == 0) break;
    depth += static_cast<int>(letter == '<') - static_cast<int>(letter == '>');
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      name += letter;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  return name.substr(0, name.find_last_not_of('_') + 1);
}

std::string unique_name(const std::string& suite, const std::string& name) {
  static std::map<std::pair<std::string, std::string>, int> uses;
  const int use = ++uses[{suite, name}];
  return use == 1 ? name : name + std::to_string(use);
}

std::string raw_string(const std::string& text) {
  std::string delimiter;
  for (int attempt = 1; text.find(')' + delimiter + '"') != std::string::npos; ++attempt) {
    delimiter = 'h' + std::to_string(attempt);
  }
  return "R\"" + delimiter + "(\n" + text + ')' + delimiter + '"';
}

/// An assertion in the subject's own code fails in the child process, where GoogleTest's verdict would be lost.
Report with_assertions(Report report) {
  if (report.holds() && testing::Test::HasFailure()) {
    throw Error("an assertion failed while the subject ran; it is printed above");
  }
  return report;
}

Report search_with_progress(const std::function<Report(const Supervision&)>& search, Supervision supervision) {
  ProgressLine line(std::cerr, "Its report follows the search of the narrower model.");
  supervision.progress = [&](const Progress& progress) { line.show(progress); };
  return with_assertions(search(supervision));
}

void require_safe_page(const std::string& path, const Settings& settings) {
  std::vector<InputFile> inputs{{"the running program", os::running_program()}};
  for (const std::string& file : settings.corpus ? history_files_in(*settings.corpus) : std::vector<std::string>{}) {
    inputs.push_back({"the corpus's file", file});
  }
  require_nothing_is_lost({{".html()", path}}, inputs);
}

/// The other test of this process that has saved its page under this name, if there is one.
std::optional<std::string> earlier_owner_of(const std::string& path) {
  static std::map<std::filesystem::path, std::string> owners;
  const testing::TestInfo* test = testing::UnitTest::GetInstance()->current_test_info();
  const std::string name = test == nullptr ? "" : std::string(test->test_suite_name()) + '.' + test->name();
  std::error_code ignored;
  const std::filesystem::path file =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  const std::string& owner = owners.try_emplace(file, name).first->second;
  return owner != name && std::filesystem::is_regular_file(file, ignored) ? std::optional(owner) : std::nullopt;
}

/// Gives a line that says where the page is, or why it is not there.
std::string save_page(const Target& target, const Report& report, const Settings& settings, const std::string& path) {
  if (!report.failure) return "";
  if (const std::optional<std::string> owner = earlier_owner_of(path)) {
    return "\nThe page is not saved, since " + printable(path) + " has that of " + printable(*owner) +
           ": give each test's .html() a name of its own.\n";
  }
  const std::error_code error = write_whole(path, surviving_text(settings.call_timeout, [&] {
                                              return html_page(report, story_of_failure(target, *report.failure));
                                            }));
  if (error) return "\nThe page cannot be saved as " + printable(path) + ": " + error.message() + '\n';
  return "\nThe page of this failure: " + printable(path) + '\n';
}

// Registered under GoogleTest's own fixture type, so that an author's plain TEST may share the suite.
class GeneratedTest : public testing::Test {
 public:
  GeneratedTest(TestDefinition definition, const char* file, int line)
      : definition_(std::move(definition)), file_(file), line_(line) {}

 private:
  void TestBody() override {
    if (const std::string text = definition_.failure_text(); !text.empty()) ADD_FAILURE_AT(file_, line_) << text;
  }

  TestDefinition definition_;
  const char* file_;
  int line_;
};

}  // namespace

TestDefinition& TestDefinition::with(Settings settings) {
  settings_ = std::move(settings);
  return *this;
}

TestDefinition& TestDefinition::named(std::string name) {
  name_ = std::move(name);
  return *this;
}

TestDefinition& TestDefinition::replay(std::string history) {
  history_ = std::move(history);
  return *this;
}

TestDefinition& TestDefinition::html(std::string path) {
  html_ = std::move(path);
  return *this;
}

std::string TestDefinition::failure_text() const {
  if (history_ && settings_) return "a replay takes no settings: its headers choose the store and strictness";
  try {
    const Binding binding = bind_();
    Settings settings = settings_.value_or(Settings{});
    if (html_) require_safe_page(*html_, settings);
    if (!settings.failures) settings.failures = kFolderOfFailures;
    Supervision supervision;
    if (!history_) supervision.notes = choose_seed(settings);
    if (sampling_ != nullptr && !history_) sampling_(settings, supervision);
    const Report report =
        history_ ? surviving_report(settings.call_timeout,
                                    [&] { return with_assertions(replay_text(binding.target(), *history_)); })
                 : surviving_check(binding.target(), settings,
                                   [&](const auto& search) { return search_with_progress(search, supervision); });
    if (report.holds()) {
      if (report.certificate) testing::Test::RecordProperty("certificate", report.text);
      std::cout << (report.certificate ? summary_of(report) : notes_text(report)) << std::flush;
      return "";
    }
    std::string text = report.text + (html_ ? save_page(binding.target(), report, settings, *html_) : "");
    if (!report.failure || history_) return text;
    return text + save_failure(report, *settings.failures) + "\nA regression test to paste:\n\nMRDT_TEST(" +
           arguments_ + ").replay(" + raw_string(report.failure->history) + ");\n";
  } catch (const Error& error) {
    return error.what();
  }
}

TestRegistration::TestRegistration(const TestDefinition& definition) {
  const std::string suite = suite_name(definition.arguments_);
  const std::string name = unique_name(suite, definition.name_.value_or(definition.history_ ? "Replays" : "Conforms"));
  testing::RegisterTest(
      suite.c_str(), name.c_str(), nullptr, nullptr, definition.file_, definition.line_,
      [definition]() -> testing::Test* { return new GeneratedTest(definition, definition.file_, definition.line_); });
}

}  // namespace mrdt::detail
