#include "mrdt/detail/version_graph.hpp"

#include <map>

#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/text.hpp"
#include "support/plain_model.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

History counter_history(std::uint64_t seed, bool fast_forward = false) {
  return generate(support::target("counter").vocabulary(), {.steps = 60, .fast_forward = fast_forward}, seed);
}

support::Set lowest_of(const VersionGraph& graph, VersionId ours, VersionId theirs) {
  const std::vector<VersionId> lowest = graph.lowest_common_ancestors(ours, theirs);
  return {lowest.begin(), lowest.end()};
}

TEST(VersionGraph, AncestorsAndModelsFollowTheirDefinitions) {
  std::map<Model, int> met;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const bool fast_forward = seed % 2 == 1;
    VersionGraph graph(fast_forward);
    support::PlainGraph plain;
    for (const Step& step : counter_history(seed, fast_forward)) {
      if (step.kind == Step::Kind::merge) {
        const VersionId ours = graph.head(step.branch);
        const VersionId theirs = graph.head(step.source);
        ASSERT_EQ(lowest_of(graph, ours, theirs), plain.lowest_common_ancestors(ours, theirs)) << seed;
        ASSERT_EQ(graph.model(ours, theirs), plain.model(ours, theirs)) << seed;
        ++met[graph.model(ours, theirs)];
      }
      advance(graph, step);
      plain.take(step, fast_forward);
      ASSERT_EQ(graph.head(step.branch), plain.heads[step.branch]) << seed;
    }
  }
  for (const Model model : kModels) EXPECT_GT(met[model], 100) << name(model);
}

/// Builds graphs in a real repository, each version as a commit whose mark is its number plus an offset.
class GitScript {
 public:
  struct Question {
    std::size_t ours;
    std::size_t theirs;
    support::Set answer;
  };

  std::ostringstream commits;
  std::vector<Question> questions;

  void add(const History& history) {
    VersionGraph graph;
    const std::size_t offset = marks_ + 1;
    commit({});
    for (const Step& step : history) {
      if (step.kind == Step::Kind::update) commit({offset + graph.head(step.branch)});
      if (step.kind == Step::Kind::merge) {
        Question question{offset + graph.head(step.branch), offset + graph.head(step.source), {}};
        for (const std::size_t version : lowest_of(graph, graph.head(step.branch), graph.head(step.source))) {
          question.answer.insert(offset + version);
        }
        commit({question.ours, question.theirs});
        questions.push_back(question);
      }
      advance(graph, step);
    }
  }

 private:
  void commit(const std::vector<std::size_t>& parents) {
    ++marks_;
    commits << "reset refs/heads/work\ncommit refs/heads/work\nmark :" << marks_ << "\ncommitter mrdt <> "
            << 1'000'000'000 + marks_ << " +0000\ndata 0\n";
    for (std::size_t i = 0; i < parents.size(); ++i) commits << (i == 0 ? "from :" : "merge :") << parents[i] << '\n';
    commits << '\n';
  }

  std::size_t marks_ = 0;
};

TEST(VersionGraph, BasesAreThoseOfGit) {
  GitScript script;
  for (std::uint64_t seed = 0; seed < 80; ++seed) script.add(counter_history(seed));
  // Few random merges have three lowest common ancestors, so those are sought out.
  for (std::uint64_t seed = 80, found = 0; found < 4; ++seed) {
    GitScript trial;
    trial.add(counter_history(seed));
    const auto has_three = [](const GitScript::Question& question) { return question.answer.size() >= 3; };
    if (std::none_of(trial.questions.begin(), trial.questions.end(), has_three)) continue;
    script.add(counter_history(seed));
    ++found;
  }

  const support::TemporaryFolder folder;
  // An empty environment keeps the user's own repository and settings out of it.
  const std::string git = "env -i " + shell_word(GIT) + " -C " + shell_word(folder.path());
  folder.write("commits", script.commits.str());
  ASSERT_EQ(support::shell(git + " init -q --bare -b work && " + git + " fast-import --quiet --export-marks=marks < " +
                           shell_word(folder.path("commits")))
                .status,
            0);
  std::map<std::size_t, std::string> hash_of;
  std::map<std::string, std::size_t> mark_of;
  std::istringstream marks(support::read_file(folder.path("marks")));
  for (std::string mark, hash; marks >> mark >> hash;) hash_of[mark_of[hash] = std::stoul(mark.substr(1))] = hash;

  ASSERT_GT(script.questions.size(), 300U);
  for (const auto& question : script.questions) {
    std::istringstream bases(
        support::shell(git + " merge-base --all " + hash_of.at(question.ours) + ' ' + hash_of.at(question.theirs)).out);
    support::Set theirs;
    for (std::string hash; bases >> hash;) theirs.insert(mark_of.at(hash));
    ASSERT_EQ(question.answer, theirs);
  }
}

/// Each round leaves the two branches with two lowest common ancestors, which are those of the round before.
VersionGraph ladder(int rounds) {
  VersionGraph graph;
  const Replica b = graph.fork(0);
  const Replica copy = graph.fork(0);
  for (int round = 0; round < rounds; ++round) {
    graph.update(0);
    graph.update(b);
    graph.merge(copy, 0);
    graph.merge(0, b);
    graph.merge(b, copy);
  }
  return graph;
}

TEST(VersionGraph, VirtualBasesNestDeeplyAndAreMadeOnce) {
  VersionGraph graph = ladder(100'000);
  int merges = 0;
  const auto count = [&](auto...) { ++merges; };
  const VersionId base = graph.base(graph.head(0), graph.head(1), count);
  EXPECT_EQ(merges, 100'000);
  EXPECT_EQ(graph.base(graph.head(1), graph.head(0), count), base);
  EXPECT_EQ(merges, 100'000);
}

}  // namespace
}  // namespace mrdt::detail
