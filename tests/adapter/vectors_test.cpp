#include "mrdt/detail/vectors.hpp"

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

constexpr std::size_t kLongestShortFault = 8;

support::Outcome run_vectors_on(const std::string& subject, const support::TemporaryFolder& folder) {
  return support::shell("python3 " + shell_word(SOURCE_DIR "/examples/adapters/run_vectors.py") + ' ' +
                        shell_word(folder.path("vectors.json")) + ' ' + shell_word(BIN_DIR "/serve") + ' ' + subject +
                        " 2>&1");
}

class VectorsOf : public testing::TestWithParam<std::string> {};

TEST_P(VectorsOf, PassTheReferenceAndCatchEveryShortFault) {
  const support::TemporaryFolder folder;
  ASSERT_EQ(support::run({"vectors", GetParam(), "--out", folder.path()}).status, 0);
  EXPECT_THAT(run_vectors_on(GetParam(), folder).out, HasSubstr("All 300 vectors pass"));
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    const bool is_out_of_reach = entry.fault && (entry.fault->shortest > kLongestShortFault ||
                                                 entry.fault->needs == Catalogue::Fault::Needs::magic_value);
    if (entry.spec != GetParam() || entry.holds_in == Model::criss_cross || is_out_of_reach ||
        entry.subject.vocabulary->replicas.is_declared) {
      continue;
    }
    EXPECT_THAT(run_vectors_on(entry.subject.name, folder).out, HasSubstr(" fails: ")) << entry.subject.name;
  }
}

std::vector<std::string> functional_specs() {
  std::vector<std::string> names;
  for (const auto& spec : support::catalogue().specs) {
    if (!spec->is_relational() && support::catalogue().reference_of(*spec).is_reference()) names.push_back(spec->name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Zoo, VectorsOf, testing::ValuesIn(functional_specs()),
                         [](const auto& each) { return support::test_name(each.param); });

TEST(Vectors, CoverEverySituationInEachModel) {
  const Value suite = support::json(vector_files(support::catalogue().spec("queue"), 1).at("vectors.json"));
  const Value vectors = support::member(suite, "vectors");
  std::map<Value, std::set<Value>> met;
  for (const Value& vector : *vectors.get_if<Value::Array>()) {
    const Value situations = support::member(vector, "situations");
    met[support::member(vector, "model")].insert(situations.get_if<Value::Array>()->begin(),
                                                 situations.get_if<Value::Array>()->end());
  }
  EXPECT_EQ(met[Value::of("nested")].size(), 4);
  EXPECT_EQ(met[Value::of("single-base")].size(), 4);
  EXPECT_EQ(met[Value::of("criss-cross")].size(), 5);
}

TEST(Vectors, TheirHistoryFilesReplay) {
  const support::TemporaryFolder folder;
  support::run({"vectors", "queue", "--out", folder.path()});
  EXPECT_THAT(support::read_file(folder.path("101-single-base.history")), HasSubstr("dequeue -> "));
  EXPECT_EQ(support::run({"replay", folder.path()}).status, 0);
  EXPECT_EQ(support::run({"replay", folder.path(), "--subject", "peepul/queue"}).status, 1);
}

TEST(Vectors, AreRefusedWhereThereAreNone) {
  EXPECT_THAT(support::run({"vectors", "list-order", "--out", "unused"}).err, HasSubstr("allows several answers"));
  EXPECT_THAT(support::run({"vectors", "log", "--out", "/dev/null/x"}).err, HasSubstr("cannot make this folder"));
}

}  // namespace
}  // namespace mrdt::detail
