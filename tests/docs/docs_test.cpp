// The code and the output in the docs are those of the examples.

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace {

namespace fs = std::filesystem;
using mrdt::detail::shell_word;

std::string unindented(const std::string& text) {
  std::istringstream lines(text);
  std::string result;
  for (std::string line; std::getline(lines, line);) result += line.erase(0, line.find_first_not_of(' ')) + '\n';
  return result;
}

std::string all_files_in(const fs::path& folder) {
  std::string text;
  for (const auto& entry : fs::directory_iterator(folder)) {
    text += entry.is_directory() ? all_files_in(entry.path()) : support::read_file(entry.path());
  }
  return text;
}

void expect_blocks_in(const std::string& language, const std::string& source) {
  const std::string docs = support::read_file(SOURCE_DIR "/README.md") + all_files_in(SOURCE_DIR "/docs");
  const std::string fence = "```" + language + '\n';
  const std::string known = unindented(source);
  ASSERT_THAT(docs, testing::HasSubstr(fence));
  for (std::size_t at = docs.find(fence); at != std::string::npos; at = docs.find(fence, at)) {
    at += fence.size();
    const std::string block = docs.substr(at, docs.find("```", at) - at);
    EXPECT_NE(known.find(unindented(block)), std::string::npos) << block;
  }
}

TEST(Docs, TheirCodeIsCompiled) { expect_blocks_in("cpp", all_files_in(SOURCE_DIR "/examples")); }

TEST(Docs, TheirOutputIsReal) {
  const support::WorkingFolder folder;
  const support::Outcome first_cart = support::shell(shell_word(BIN_DIR "/first_cart_test"));
  EXPECT_EQ(first_cart.status, 1);
  expect_blocks_in("text",
                   first_cart.out + support::shell(shell_word(BIN_DIR "/mrdt") + " check peepul/or-set-space").out);
}

}  // namespace
