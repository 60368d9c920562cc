// Every reference type and published design, through the same suite.

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "mrdt/oracle/detail/execution.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

const Settings kExhaustive{.engine = Engine::exhaustive, .steps = 5};
const Settings kRandom{.engine = Engine::random, .histories = 400};

class Conformance : public testing::TestWithParam<std::string> {
 protected:
  const Catalogue::Entry& entry_ = support::catalogue().entry(GetParam());
  Target target_ = support::catalogue().target(entry_);
  Model model_ = entry_.holds_in.value();

  Settings exhaustive() const {
    const std::string& verb = target_.vocabulary().shapes.front().words.front();
    // A move needs a step before it, and only then meets a concurrent update.
    if (verb == "create") return {.engine = Engine::exhaustive, .steps = 5};
    return verb == "insert" ? Settings{.engine = Engine::exhaustive, .steps = 4} : kExhaustive;
  }
};

TEST_P(Conformance, HoldsInItsDocumentedModel) {
  for (const bool fast_forward : {false, true}) {
    for (Settings settings : {exhaustive(), kRandom}) {
      settings.model = model_;
      settings.fast_forward = fast_forward;
      const Report report = check(target_, settings);
      EXPECT_EQ(report.holds_in, model_) << report.text;
    }
  }
}

TEST_P(Conformance, ConvergesWithoutItsSpecification) {
  for (Settings settings : {exhaustive(), Settings{.engine = Engine::random, .seed = 2, .histories = 200}}) {
    settings.model = model_;
    const Report report = check({target_.subject, nullptr}, settings);
    EXPECT_TRUE(report.holds()) << report.text;
  }
}

/// The states of another subject, to which it gives other replica numbers and times that lie further apart.
class Renumbered : public States {
 public:
  explicit Renumbered(std::unique_ptr<States> inner) : inner_(std::move(inner)) {}
  void init(Slot to) override { inner_->init(to); }
  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    return inner_->apply(to, from, update, {at.time * at.time * 3, (at.replica + 1) * 37 % 101});
  }
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    inner_->merge(to, base, ours, theirs, sync);
  }
  Value query(Slot from, const Call& query) override { return inner_->query(from, query); }
  std::string show(Slot slot) override { return inner_->show(slot); }
  bool equal(Slot one, Slot other) override { return inner_->equal(one, other); }
  bool simulates(Slot, const oracle::Events&) override { throw std::logic_error("its relation names times"); }

 private:
  std::unique_ptr<States> inner_;
};

TEST_P(Conformance, IgnoresWhatItDeclares) {
  ASSERT_TRUE(target_.ignores().replicas && target_.ignores().time_gaps);
  Subject renumbered = entry_.subject;
  renumbered.has_simulation = false;
  renumbered.start = [&](Purpose purpose) { return std::make_unique<Renumbered>(entry_.subject.start(purpose)); };
  const Report report =
      check({&renumbered, target_.spec}, {.model = model_, .engine = Engine::random, .histories = 200});
  EXPECT_TRUE(report.holds()) << report.text;
}

TEST_P(Conformance, HoldsOnALongHistory) {
  if (GetParam() == "quark/queue") GTEST_SKIP() << "its merge is quadratic";
  // A long history takes another path: states are dropped after their last use, and updated in place.
  for (std::uint64_t seed = 0, replayed = 0; replayed < 2; ++seed) {
    const bool fast_forward = replayed == 1;
    HistoryFile file{
        .headers = {.fast_forward = fast_forward},
        .history = generate(target_.vocabulary(), {model_, 2200, 6, fast_forward, target_.distinct_values()}, seed)};
    if (length_of(file.history) > 2000) file.history = as_taken(target_, file.history, fast_forward);
    if (length_of(file.history) <= 2000 || branches_of(file.history) < 3) continue;
    const Report report = replay(target_, file);
    EXPECT_THAT(report.text, testing::HasSubstr("It is long"));
    ++replayed;
  }
}

TEST_P(Conformance, FailsTheCorpusOnlyIfItIsFaulty) {
  int failures = 0;
  for (const std::string& path : support::corpus_of(entry_.spec)) {
    const HistoryFile file = parse_for(target_, read_source(path));
    const Report report = replay(target_, file);
    EXPECT_TRUE(report.holds() || model_of(file.history, false) > model_) << report.text;
    failures += static_cast<int>(!report.holds());
  }
  EXPECT_EQ(failures > 0, model_ != Model::criss_cross);
}

TEST_P(Conformance, ItsRelationTellsStatesApart) {
  ASSERT_TRUE(entry_.subject.has_simulation);
  const Shape& first = target_.vocabulary().shapes.front();
  const CallPtr update = as_taken(target_, {Step::calling(0, simplest_call(first))}, false).at(0).call;

  const auto states = entry_.subject.start(Purpose::plain);
  states->init(0);
  states->apply(1, 0, *update, {1, 0});
  oracle::detail::Execution execution;
  const oracle::Events after = execution.perform(execution.initial(), 0, first.type, update->typed, {});
  EXPECT_TRUE(states->simulates(0, execution.initial()));
  EXPECT_TRUE(states->simulates(1, after));
  EXPECT_FALSE(states->simulates(0, after));
  EXPECT_FALSE(states->simulates(1, execution.initial()));
}

std::vector<std::string> subject_names() {
  std::vector<std::string> names;
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (!entry.is_in_zoo()) names.push_back(entry.subject.name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Catalogue, Conformance, testing::ValuesIn(subject_names()),
                         [](const auto& each) { return support::test_name(each.param); });

TEST(Catalogue, TheQueueMeetsTheAxiomsAndThePublishedOneDoesOnlyWhenNested) {
  for (const Settings& settings : {kExhaustive, kRandom}) {
    EXPECT_EQ(check(support::target("queue", "queue-axioms"), settings).holds_in, Model::criss_cross);
    EXPECT_EQ(check(support::target("peepul/queue", "queue-axioms"), settings).holds_in, Model::nested);
  }
}

}  // namespace
}  // namespace mrdt::detail
