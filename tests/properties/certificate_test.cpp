// What a check claims to have covered, and when it must not say "holds".

#include "mrdt/detail/report/certificate.hpp"

#include "mrdt/check.hpp"
#include "mrdt/detail/random/random_search.hpp"
#include "support/plain_model.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string field(const Report& report, const std::string& path) {
  return support::member(support::json(report.json()), path).json();
}

struct Between3 {
  int low;
  int middle;
  int high;
};

struct Tallies {
  struct Note {
    int value;
  };
  using Signature = mrdt::Signature<Updates<Note>, Queries<Between3>>;
  void apply(Note, Context) {}
  bool query(Between3) const { return true; }
  static Tallies merge(const Tallies&, const Tallies&, const Tallies&) { return {}; }
};

TEST(Certificate, SaysWhenTheExhaustiveProbesAreASample) {
  // With one unused value and 0, that is 10 and 11 choices for each of three arguments.
  for (const std::size_t values : {8U, 9U}) {
    const Report report = mrdt::check<Tallies>({.engine = Engine::exhaustive, .steps = 1, .values = values});
    EXPECT_EQ(field(report, "certificate.scope.exhaustive.samples_probes"), values == 9 ? "true" : "false");
    EXPECT_EQ(report.text.find("a sample") != std::string::npos, values == 9);
  }
}

TEST(Certificate, GivesAVerdictForEachPropertyAndModel) {
  const Report report = check(support::target("peepul/log"), {.seed = 7, .histories = 200});
  const std::map<std::string, std::string> expected{
      {"version", '"' + tool_version() + '"'},
      {"scope.random", R"({"branches": 16, "histories": 200, "seed": 7, "steps": 400})"},
      {"scope.exhaustive.updates", R"(["append {\"m1\", \"m2\"}"])"},
      {"models.nested.properties",
       R"({"convergence": "holds", "crash": "holds", "simulation": "holds", "spec": "holds"})"},
      {"models.nested.exhaustive.steps", "5"},
      {"models.nested.random.histories", "200"},
      {"models.single-base.properties.spec", R"("fails")"},
      {"models.single-base.properties.crash", R"("inconclusive")"},
      {"models.single-base.searched", R"("criss-cross")"},
      {"models.criss-cross.failure_lengths.spec", "5"},
      {"models.criss-cross.exhaustive.steps", "4"}};
  for (const auto& [path, value] : expected) EXPECT_EQ(field(report, "certificate." + path), value) << path;
  EXPECT_THAT(report.text, testing::ContainsRegex("spec +holds +fails in 5 steps +fails in 5 steps\n"));
  EXPECT_THAT(report.text, HasSubstr("No shorter history"));
  EXPECT_THAT(check(support::target("peepul/log"), {.engine = Engine::random}).text, Not(HasSubstr("No shorter")));
}

TEST(Certificate, SaysNothingOfModelsWiderThanTheOneAskedFor) {
  const Report report = check(support::target("peepul/log"), {.model = Model::nested, .steps = 5, .values = 1});
  EXPECT_TRUE(report.holds());
  EXPECT_THAT(report.json(), Not(HasSubstr("single-base")));
}

TEST(Certificate, IsInconclusiveIfTheSearchMissedASituationWithinItsReach) {
  const Report few = check(support::target("queue"), {.engine = Engine::random, .histories = 1});
  EXPECT_EQ(few.verdict, Verdict::inconclusive);
  EXPECT_THAT(few.text, testing::ContainsRegex("never met .*a virtual base"));
  EXPECT_THAT(field(few, "certificate.models.criss-cross.unmet"), HasSubstr("virtual_base"));

  // Two branches cannot cross, and the certificate shows that none did.
  const Report two = check(support::target("queue"), {.engine = Engine::random, .histories = 200, .branches = 2});
  EXPECT_TRUE(two.holds());
  EXPECT_THAT(two.text, testing::ContainsRegex("with a virtual base +0\n.*no more of criss-cross than of single-base"));
}

TEST(Certificate, IsInconclusiveIfNoMergeHadAnythingToDo) {
  for (const Settings& settings :
       {Settings{.histories = 100, .steps = 20, .branches = 1}, Settings{.engine = Engine::exhaustive, .steps = 3}}) {
    const Report report = check(support::target("counter"), settings);
    EXPECT_EQ(report.verdict, Verdict::inconclusive);
    EXPECT_EQ(report.holds_in, std::nullopt);
    EXPECT_THAT(report.text, HasSubstr("never met concurrent updates of one element"));
  }
}

TEST(Certificate, AsksOnlyForSituationsThatTheBoundAllows) {
  for (const Model model : kModels) {
    for (const bool fast_forward : {false, true}) {
      for (const auto& [steps, branches] : {std::pair(4, 2), {10, 3}}) {
        const Report report = check(support::target("queue"), {.model = model,
                                                               .fast_forward = fast_forward,
                                                               .engine = Engine::random,
                                                               .histories = 3000,
                                                               .steps = steps,
                                                               .branches = branches});
        EXPECT_TRUE(report.holds()) << report.text;
      }
    }
  }
}

TEST(Certificate, ReportsTheLengthThatItCompletedInTime) {
  const Target target = support::target("counter");
  const Report bounded = check(target, {.engine = Engine::exhaustive, .steps = 1000, .seconds = 1});
  EXPECT_EQ(bounded.verdict, Verdict::inconclusive);
  EXPECT_EQ(field(bounded, "certificate.models.nested.stopped"), R"("out-of-time")");
  EXPECT_THAT(bounded.text, HasSubstr("the time ran out.\nIt had covered every history of up to"));

  const Report open = check(target, {.engine = Engine::exhaustive, .seconds = 0.5});
  EXPECT_EQ(field(open, "certificate.models.nested.stopped"), "null");
  EXPECT_THAT(open.text, testing::ContainsRegex("ended by +the time limit"));
}

/// By the definitions, for a subject whose updates are enqueues and dequeues, or adds and removes.
Situations situations_in(const History& history, bool with_swapped_merges) {
  support::PlainGraph graph;
  std::map<std::size_t, const Call*> updates;  // by version
  std::set<std::set<Replica>> merged;
  Situations met;
  const auto element = [&](std::size_t event) {
    return updates[event]->shape->parameters.empty() || updates[event]->shape->words[0] == "enqueue"
               ? Value{}
               : updates[event]->arguments[0];
  };
  for (const Step& step : history) {
    if (step.kind == Step::Kind::update) updates[graph.versions.size()] = step.call.get();
    if (step.kind == Step::Kind::merge) {
      met.add(Situation::repeated_merge, !merged.insert({step.branch, step.source}).second);
      met.add(Situation::same_events, with_swapped_merges);
      met.add(Situation::virtual_base,
              graph.lowest_common_ancestors(graph.heads[step.branch], graph.heads[step.source]).size() > 1);
    }
    graph.take(step, false);
    if (step.kind != Step::Kind::merge) continue;
    const support::Set& events = graph.versions.back().events;
    const auto is_twin = [&](const auto& version) { return version.events == events; };
    met.add(Situation::same_events, std::any_of(graph.versions.begin(), graph.versions.end() - 1, is_twin));
    for (const std::size_t one : events) {
      met.add(Situation::concurrent_updates, std::any_of(events.upper_bound(one), events.end(), [&](std::size_t later) {
                return element(one) == element(later) && !graph.versions[later].events.contains(one);
              }));
    }
  }
  return met;
}

TEST(Situations, AreCountedInRandomHistories) {
  const Target target = support::target("or-set");
  Tally expected;
  for (std::uint64_t number = 0; number < 300; ++number) {
    const History history = random_history(target.vocabulary(), {.steps = 30}, 1, number);
    expected.add(situations_in(history, true));
    expected.longest = std::max(expected.longest, length_of(history));
    expected.most_branches = std::max(expected.most_branches, branches_of(history));
  }
  expected.answers_differed = true;
  EXPECT_GT(expected.met(Situation::virtual_base), 0U);
  EXPECT_TRUE(random_search(target, {}, {.steps = 30}, 1, 0, 300).tally == expected);
}

void tally_sequences(History& history, std::size_t steps, const std::vector<CallPtr>& calls, Tally& tally) {
  if (!history.empty() && history.back().kind != Step::Kind::fork) tally.add(situations_in(history, false));
  if (history.size() == steps) return;
  const auto branches = static_cast<Replica>(branches_of(history));
  std::vector<Step> choices;
  for (Replica branch = 0; branch < branches; ++branch) {
    for (const CallPtr& call : calls) choices.push_back(Step::calling(branch, call));
    for (Replica from = 1; from < branches; ++from) choices.push_back(Step::merge(branch, (branch + from) % branches));
    if (branches < 3) choices.push_back(Step::fork(branches, branch));
  }
  for (const Step& step : choices) {
    history.push_back(step);
    tally_sequences(history, steps, calls, tally);
    history.pop_back();
  }
}

TEST(Situations, AreCountedInExhaustiveHistories) {
  const Target target = support::target("g-set");
  const Shape& add = target.vocabulary().shapes.front();
  History history;
  Tally expected;
  expected.answers_differed = true;
  tally_sequences(history, 5, {make_call(add, {Value::of(1)}), make_call(add, {Value::of(2)})}, expected);
  const Report report = check(target, {.engine = Engine::exhaustive, .steps = 5, .reduce = false});
  EXPECT_TRUE(report.certificate->of(Model::criss_cross).evidence.exhaustive == expected) << report.text;
}

TEST(Situations, AnEmptyDequeueIsAStepAndNotAProbe) {
  const Report report =
      check(support::target("queue"), {.engine = Engine::exhaustive, .steps = 2, .branches = 1, .values = 1});
  // Of the six: dequeue, alone or followed by either update.
  EXPECT_EQ(field(report, "histories"), "6");
  EXPECT_EQ(field(report, "certificate.models.nested.exhaustive.situations.empty_answer"), "3");
  EXPECT_THAT(check(support::target("log"), {.histories = 1, .steps = 1}).text, Not(HasSubstr("returns null")));
}

}  // namespace
}  // namespace mrdt::detail
