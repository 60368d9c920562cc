#include "mrdt/gtest.hpp"

#include "support/support.hpp"

MRDT_TEST(mrdt::Map<std::string, mrdt::Counter>, mrdt::oracle::Map<std::string, mrdt::oracle::Counter>)
    .with({.histories = 200, .steps = 4});
MRDT_TEST(mrdt::Counter).with({.strict = true, .histories = 200});
MRDT_TEST(mrdt::Counter, mrdt::oracle::Counter).with({.histories = 200, .corpus = SOURCE_DIR "/corpus/counter"});
MRDT_TEST(mrdt::Counter).named("OneInc").replay("a inc\na read -> 1");

namespace {

using testing::HasSubstr;

TEST(mrdt_Counter, TestsAreNamedAfterTheTypeAndShareItsSuite) {
  const testing::TestSuite& suite = *testing::UnitTest::GetInstance()->current_test_suite();
  std::vector<std::string> names;
  names.reserve(static_cast<std::size_t>(suite.total_test_count()));
  for (int i = 0; i < suite.total_test_count(); ++i) names.emplace_back(suite.GetTestInfo(i)->name());
  EXPECT_THAT(names, testing::IsSupersetOf({"Conforms", "Conforms2", "OneInc"}));
}

template <class T>
mrdt::detail::TestDefinition log_test() {
  return {&mrdt::detail::bind<T, mrdt::oracle::Log<std::string>>, "MyLog, Spec", __FILE__, __LINE__};
}

using Faulty = mrdt::peepul::Log<std::string>;
using Sound = mrdt::Log<std::string>;

class MrdtTest : public testing::Test {
 protected:
  support::WorkingFolder working_folder;
};

TEST_F(MrdtTest, SavesAFailureAndReplaysItBeforeASearchThatWouldMissIt) {
  mrdt::Settings brief{.engine = mrdt::Engine::random, .histories = 1};
  EXPECT_THAT(log_test<Faulty>().with(brief).failure_text(), testing::Not(HasSubstr(" fails ")));
  EXPECT_THAT(log_test<Faulty>().failure_text(), HasSubstr("to replay first, as mrdt-failures/"));
  EXPECT_THAT(log_test<Faulty>().with(brief).failure_text(), HasSubstr("still fails"));
  EXPECT_EQ(mrdt::detail::files_in("mrdt-failures").size(), 1U);
  brief.failures = "";
  EXPECT_THAT(log_test<Faulty>().with(brief).failure_text(), testing::Not(HasSubstr(" fails")));
}

TEST_F(MrdtTest, SaysWhyAFailureWasNotSaved) {
  EXPECT_THAT(log_test<Faulty>().with({.failures = working_folder.write("file", "") + "/below"}).failure_text(),
              testing::AllOf(HasSubstr("fails the log specification"), HasSubstr("The history cannot be saved in")));
}

TEST_F(MrdtTest, AFailureCanWriteItsPage) {
  const support::TemporaryFolder folder;
  const std::string page = folder.path("log.html");
  EXPECT_EQ(log_test<Sound>().html(page).replay("a append x").failure_text(), "");
  EXPECT_FALSE(std::filesystem::exists(page));
  EXPECT_THAT(log_test<Faulty>().html(page).failure_text(), HasSubstr("The page of this failure: " + page));
  EXPECT_THAT(support::read_file(page), testing::AllOf(HasSubstr("<svg"), HasSubstr("a merge b")));
  EXPECT_THAT(log_test<Faulty>().html(folder.path("no/log.html")).failure_text(), HasSubstr("cannot be saved"));
}

TEST_F(MrdtTest, APageNeverReplacesAHistory) {
  const support::TemporaryFolder folder;
  const std::string saved = folder.write("saved.history", "a append x\n");
  EXPECT_THAT(log_test<Faulty>().html(saved).failure_text(), HasSubstr(".html() would replace a history file"));
  EXPECT_THAT(log_test<Faulty>().with({.corpus = folder.path()}).html(saved).failure_text(),
              HasSubstr(".html() would replace the corpus's file"));
  EXPECT_EQ(support::read_file(saved), "a append x\n");
}

TEST_F(MrdtTest, AFailureShowsStatesBasesAnswersAndATestToPaste) {
  const std::string text = log_test<Faulty>().failure_text();
  EXPECT_THAT(text, HasSubstr(R"(> 5  *<-+  a merge b    ["m2"@2, "m1"@1])"));
  EXPECT_THAT(text, HasSubstr(R"(base: step 3 = ["m2"@2] (not nested))"));
  EXPECT_THAT(text, HasSubstr(R"(gave ["m1", "m2"], expected ["m2", "m1"])"));
  EXPECT_THAT(text, HasSubstr("needs a merge that Git would fast-forward"));
  EXPECT_THAT(text, HasSubstr("No shorter history within the exhaustive bound"));

  const std::string opening = "MRDT_TEST(MyLog, Spec).replay(R\"(";
  ASSERT_THAT(text, HasSubstr(opening));
  const std::size_t start = text.find(opening) + opening.size();
  const std::string pasted = text.substr(start, text.find(")\");") - start);
  EXPECT_THAT(log_test<Faulty>().replay(pasted).failure_text(), HasSubstr("fails the log specification"));
  EXPECT_EQ(log_test<Sound>().replay(pasted).failure_text(), "");
}

TEST_F(MrdtTest, TakesItsSettings) {
  EXPECT_EQ(log_test<Faulty>().with({.model = mrdt::Model::nested, .histories = 300}).failure_text(), "");
  EXPECT_THAT(log_test<Faulty>().with({.fast_forward = true}).failure_text(), testing::Not(HasSubstr("Git would")));
  EXPECT_THAT(log_test<Sound>().with({.histories = 0}).failure_text(), HasSubstr("at least 1"));
  EXPECT_THAT(log_test<Sound>().with({}).replay("a read").failure_text(), HasSubstr("takes no settings"));
}

TEST_F(MrdtTest, ReplaysSavedHistoriesFirstAndKeepsTheirTextAsText) {
  const support::TemporaryFolder folder;
  folder.write("notes.txt", "not a history");
  const std::string path = folder.write("odd.history", "y fork x\nx append \"a)\"\ny append b\nx merge y\nx merge y\n");
  const std::string text = log_test<Faulty>().with({.corpus = folder.path()}).failure_text();
  EXPECT_THAT(text, testing::StartsWith(path + ":5: "));
  EXPECT_THAT(text, HasSubstr("replay(R\"h1(\n"));
  EXPECT_THAT(text, testing::EndsWith(")h1\");\n"));
}

TEST_F(MrdtTest, FailsOnAMissingFolderOrAHistoryOfAnotherSpecification) {
  EXPECT_THAT(log_test<Sound>().with({.corpus = "no/such/folder"}).failure_text(), HasSubstr("cannot read the folder"));
  EXPECT_THAT(log_test<Sound>().with({.corpus = SOURCE_DIR "/corpus/queue"}).failure_text(),
              HasSubstr("the history is for the specification 'queue'"));
}

}  // namespace
