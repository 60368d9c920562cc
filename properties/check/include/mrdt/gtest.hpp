#pragma once

#include <optional>
#include <string>

#include "mrdt/check.hpp"

/// Defines a GoogleTest test of a type, against a specification if one is given. Link `mrdt::gtest`.
///
///   MRDT_TEST(MyFlag, mrdt::oracle::EnableWinsFlag);
///   MRDT_TEST(MyFlag, mrdt::oracle::EnableWinsFlag).with({.histories = 500, .corpus = "saved"});
///   MRDT_TEST(MyFlag, mrdt::oracle::EnableWinsFlag).named("LostEnable").replay("a enable\na read -> true");
#define MRDT_TEST(...)                                                                                       \
  [[maybe_unused]] static const ::mrdt::detail::TestRegistration MRDT_DETAIL_JOIN(mrdt_test_, __COUNTER__) = \
      ::mrdt::detail::TestDefinition(&::mrdt::detail::bind<__VA_ARGS__>, #__VA_ARGS__, __FILE__, __LINE__,   \
                                     MRDT_DETAIL_SAMPLING)

// The target mrdt::gtest defines this where RapidCheck is installed, so that the library itself does not need it.
#ifdef MRDT_WITH_RAPIDCHECK
#define MRDT_DETAIL_SAMPLING &::mrdt::detail::sample_with_rapidcheck
#else
#define MRDT_DETAIL_SAMPLING nullptr
#endif

#define MRDT_DETAIL_JOIN(left, right) MRDT_DETAIL_JOIN_EXPANDED(left, right)
#define MRDT_DETAIL_JOIN_EXPANDED(left, right) left##right

namespace mrdt::detail {

class TestDefinition {
 public:
  using Sampling = void (*)(Settings& settings, Supervision& supervision);

  TestDefinition(Binding (*bind)(), const char* arguments, const char* file, int line, Sampling sampling = nullptr)
      : bind_(bind), arguments_(arguments), file_(file), line_(line), sampling_(sampling) {}

  TestDefinition& with(Settings settings);
  /// The test's name within its suite, which is named after the type. By default `Conforms`, or `Replays`.
  TestDefinition& named(std::string name);
  /// Runs this history instead of searching.
  TestDefinition& replay(std::string history);

  /// If a history fails, its page is written to this file.
  TestDefinition& html(std::string path);

  /// Empty if the test passes.
  [[nodiscard]] std::string failure_text() const;

 private:
  friend struct TestRegistration;

  Binding (*bind_)();
  const char* arguments_;
  const char* file_;
  int line_;
  Sampling sampling_;
  std::optional<Settings> settings_;
  std::optional<std::string> name_;
  std::optional<std::string> history_;
  std::optional<std::string> html_;
};

struct TestRegistration {
  TestRegistration(const TestDefinition& definition);  // NOLINT(google-explicit-constructor): MRDT_TEST assigns to it
};

}  // namespace mrdt::detail
