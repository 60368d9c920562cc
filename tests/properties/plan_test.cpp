#include "mrdt/detail/check/plan.hpp"

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/generate/family.hpp"
#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

/// The most that a subject was asked for.
struct Asked {
  std::size_t replicas = 0;
  /// Of one line of descent.
  std::size_t steps = 0;
  Time time = 0;
  std::size_t virtual_bases = 0;
  std::size_t histories = 0;
  std::set<Value> values;
};

class RecordingStates final : public States {
 public:
  RecordingStates(std::unique_ptr<States> inner, Asked& asked) : inner_(std::move(inner)), asked_(asked) {}

  void init(Slot to) override {
    ++asked_.histories;
    depths_[to] = 0;
    inner_->init(to);
  }
  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    note(to, depths_[from] + 1, at.replica);
    asked_.time = std::max(asked_.time, at.time);
    asked_.values.insert(update.arguments.begin(), update.arguments.end());
    return inner_->apply(to, from, update, at);
  }
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    asked_.virtual_bases += sync.replica ? 0U : 1U;
    note(to, std::max(depths_[ours], depths_[theirs]) + 1, std::max(sync.replica, sync.source).value_or(0));
    inner_->merge(to, base, ours, theirs, sync);
  }
  void fork(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) override {
    note(child, depths_[parent] = depths_[from], newcomer);
    inner_->fork(child, parent, from, newcomer, clock);
  }
  void upkeep(Slot to, Slot from, std::string_view name, Replica own) override {
    note(to, depths_[from] + 1, own);
    inner_->upkeep(to, from, name, own);
  }
  void receive(Slot to, Slot from, Change change, Replica own) override {
    note(to, depths_[from] + 1, own);
    inner_->receive(to, from, change, own);
  }
  Value query(Slot from, const Call& query) override { return inner_->query(from, query); }
  [[nodiscard]] bool declined() const override { return inner_->declined(); }
  std::optional<std::uint64_t> hash(Slot slot) override { return inner_->hash(slot); }
  bool identical(Slot one, Slot other) override { return inner_->identical(one, other); }

 private:
  void note(Slot slot, std::size_t depth, Replica replica) {
    asked_.steps = std::max(asked_.steps, depths_[slot] = depth);
    asked_.replicas = std::max<std::size_t>(asked_.replicas, replica + 1);
  }

  std::unique_ptr<States> inner_;
  Asked& asked_;
  std::map<Slot, std::size_t> depths_;
};

/// Checks the subject, without its specification and as if it could see who merges. The cost keeps that short.
class Bounded : public testing::TestWithParam<std::pair<const char*, bool>> {
 protected:
  Asked asked_with(const Settings& settings) {
    const Subject& inner = *support::target(GetParam().first).subject;
    Asked asked;
    Subject subject = inner;
    subject.start = [&](Purpose purpose) { return std::make_unique<RecordingStates>(inner.start(purpose), asked); };
    subject.has_simulation = false;
    subject.merge_reads_replica = true;
    subject.identifies_states &= GetParam().second;
    subject.cost = 1'000;
    report_ = check({&subject}, settings);
    for (const Stage& stage : report_.certificate->stages) expect_within_its_bounds(stage);
    return asked;
  }

  void expect_within_its_bounds(const Stage& stage) const {
    const auto& all = report_.certificate->models.back().evidence.reached;
    if (!all.contains(stage.name)) return;
    const Extent& reached = all.at(stage.name);
    EXPECT_EQ(stage.left_out, "");
    EXPECT_LE(reached.histories, stage.bounds.histories.value_or(UINT64_MAX)) << stage.name;
    for (const auto bound : {&Extent::steps, &Extent::branches, &Extent::updates}) {
      EXPECT_LE(reached.*bound, (stage.bounds.*bound).value_or(SIZE_MAX)) << stage.name;
    }
  }

  Report report_;
};

TEST_P(Bounded, ByDefaultByWhatIsReported) {
  const Asked asked = asked_with({});
  const RandomScope& reported = *report_.certificate->scope.random;
  EXPECT_LE(asked.replicas, reported.branches);
  EXPECT_LE(asked.steps, reported.steps);
  // So each bound of the tests below does hold something back.
  if (!report_.holds()) return;
  EXPECT_GT(asked.replicas, 4U);
  EXPECT_GT(asked.steps, 7U);
  EXPECT_GT(asked.values.size(), 2U);
}

TEST_P(Bounded, ByBranches) {
  for (const std::optional<Engine> engine : {std::optional<Engine>(), {Engine::exhaustive}, {Engine::random}}) {
    for (const std::size_t branches : {1U, 2U, 3U, 4U}) {
      EXPECT_LE(asked_with({.engine = engine, .branches = branches}).replicas, branches);
    }
  }
}

TEST_P(Bounded, BySteps) {
  for (const std::optional<Engine> engine : {std::optional<Engine>(), {Engine::exhaustive}, {Engine::random}}) {
    for (const std::size_t steps : {1U, 3U, engine == Engine::exhaustive ? 4U : 7U}) {
      EXPECT_LE(asked_with({.engine = engine, .steps = steps}).steps, steps);
    }
  }
}

TEST_P(Bounded, ByHistories) {
  for (const std::uint64_t histories : {1U, 7U, 300U}) {
    asked_with({.histories = histories, .steps = 6});
    const std::uint64_t ran = report_.certificate->models.back().evidence.random.histories;
    EXPECT_TRUE(report_.failure ? ran <= histories : ran == histories) << ran;
  }
}

TEST_P(Bounded, ByValues) {
  EXPECT_LE(asked_with({.engine = Engine::exhaustive, .steps = 4, .values = 1}).values.size(),
            report_.subject == "or-set" ? 1U : 4U);
}

TEST_P(Bounded, ByModel) { EXPECT_EQ(asked_with({.model = Model::single_base}).virtual_bases, 0U); }

TEST_P(Bounded, ByUpdatesAndReplicasOfTheClosureEngine) {
  const Asked asked = asked_with({.engine = Engine::closure, .branches = 2, .updates = 2});
  EXPECT_LE(asked.time, 2);
  EXPECT_LE(asked.replicas, 2U);
}

INSTANTIATE_TEST_SUITE_P(
    Plan, Bounded,
    testing::Values(std::pair("or-set", true), std::pair("or-set", false), std::pair("repaired/pull-cursor", true),
                    std::pair("repaired/early-item", true), std::pair("faulty/drops-loser", false)),
    [](const auto& each) { return support::test_name(each.param.first) + (each.param.second ? "" : "_without_keys"); });

std::vector<std::string> stages_that_run(const Subject& subject, const Settings& settings) {
  std::vector<std::string> names;
  for (const Stage& stage : plan_of({&subject}, settings).stages) {
    if (stage.always_runs()) names.push_back(stage.name);
  }
  return names;
}

TEST(Plan, LeavesOutAStageThatCannotKeepToABound) {
  using testing::ElementsAre;
  Subject subject = *support::target("or-set").subject;
  subject.start = nullptr;  // planning makes no call
  EXPECT_THAT(stages_that_run(subject, {}), ElementsAre("exhaustive", "pairs", "closure", "triples", "plain"));
  EXPECT_THAT(stages_that_run(subject, {.steps = 30}), ElementsAre("exhaustive", "pairs", "triples", "pools", "plain"));
  EXPECT_THAT(stages_that_run(subject, {.steps = 3}), ElementsAre("exhaustive", "pools", "plain"));
  EXPECT_THAT(stages_that_run(subject, {.branches = 2}), ElementsAre("exhaustive", "pairs", "plain"));
  EXPECT_THAT(stages_that_run(subject, {.engine = Engine::random}), ElementsAre("plain"));
  EXPECT_THAT(support::run({"check", "or-set", "--plan", "--branches", "2"}).out,
              testing::HasSubstr("'pools' is left out, since it needs 3 branches."));
}

TEST(Plan, SharesOutExactlyTheHistoriesThatAreAskedFor) {
  support::for_all(200, [] {
    Subject subject = *support::target(*rc::gen::element<std::string>("or-set", "repaired/pull-cursor")).subject;
    subject.cost = *rc::gen::element(1.0, 20.0, 333.0);
    subject.identifies_states = *rc::gen::arbitrary<bool>();
    const std::uint64_t histories = *rc::gen::element<std::uint64_t>(1, 2, 9, 100, 12'345, UINT64_MAX);
    std::uint64_t planned = 0;
    for (const Stage& stage : plan_of({&subject}, {.histories = histories}).stages) {
      planned += stage.always_runs() && stage.engine == Engine::random ? stage.bounds.histories.value_or(0) : 0;
    }
    RC_ASSERT(planned == histories);
  });
}

TEST(Plan, IsWhatTheCertificateReports) {
  const auto stages_in = [](const std::string& path, const std::vector<std::string>& more) {
    std::vector<std::string> arguments{"check", "counter", "--json", "--histories", "50", "--steps", "6"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return *support::member(support::json(support::run(arguments).out), path).get_if<Value::Array>();
  };
  const Value::Array planned = stages_in("stages", {"--plan"});
  const Value::Array reported = stages_in("certificate.stages", {});
  ASSERT_EQ(planned.size(), 4 + families().size());
  ASSERT_EQ(reported.size(), planned.size());
  for (std::size_t stage = 0; stage < planned.size(); ++stage) {
    for (const char* key : {"name", "engine", "family", "bounds", "share", "left_out"}) {
      EXPECT_EQ(support::member(planned[stage], key), support::member(reported[stage], key));
    }
    EXPECT_NE(support::member(reported[stage], "reached").is_null(),
              support::member(reported[stage], "left_out").is_null());
  }
  EXPECT_EQ(support::member(reported.front(), "reached.steps"), Value::of(6));
  EXPECT_EQ(support::run({"check", "counter", "--plan", "--save", "unused.history"}).status, 2);
}

/// The requests that an adapter gets in a check.
std::string requests_of(const std::string& before_each_reply, std::vector<std::string> options) {
  const support::TemporaryFolder folder;
  const std::string adapter = "tee -a " + shell_word(folder.path("requests")) + before_each_reply + " | python3 " +
                              shell_word(SOURCE_DIR "/examples/adapters/or_set.py");
  options.insert(options.begin(), {"check", "--spec", "or-set", "--exec", adapter});
  EXPECT_EQ(support::run(options).status, 0);
  return support::read_file(folder.path("requests"));
}

TEST(Plan, WithBothBoundsIsTheSameRunAtAnyPace) {
  const std::vector<std::string> bounds{"--histories", "60", "--steps", "4", "--branches", "2"};
  const std::string slowly = R"( | while IFS= read -r line; do printf '%s\n' "$line"; done)";
  EXPECT_TRUE(requests_of("", bounds) == requests_of(slowly, bounds));
}

TEST(Plan, KeepsToItsBoundsWhileItTimesAnAdapter) {
  const std::string requests = requests_of("", {"--steps", "4", "--branches", "2"});
  for (const char* member : {R"("replica":)", R"("source":)"}) {
    EXPECT_TRUE(requests.find(member + std::string("1")) != std::string::npos);
    EXPECT_TRUE(requests.find(member + std::string("2")) == std::string::npos);
  }
  EXPECT_TRUE(requests.find(R"("time":5)") == std::string::npos);
}

}  // namespace
}  // namespace mrdt::detail
