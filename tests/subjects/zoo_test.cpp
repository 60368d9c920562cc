// Every subject of the fault zoo, against what the catalogue says of it.

#include "support/shortest.hpp"

namespace mrdt::detail {
namespace {

using Needs = Catalogue::Fault::Needs;

class Zoo : public testing::TestWithParam<std::string> {
 protected:
  const Catalogue::Entry& entry_ = support::catalogue().entry(GetParam());
  Target target_ = support::catalogue().target(entry_);
  std::size_t shortest_ = entry_.fault.value().shortest;

  /// Its shortest known failure, which the corpus keeps under its name.
  HistoryFile repro() const { return parse_for(target_, read_source(support::repro_of(entry_))); }
};

class FindableFault : public Zoo {};
class ShortFault : public Zoo {};
class RepairedFault : public Zoo {};

TEST_P(Zoo, FailsItsHistoryInTheCorpus) {
  EXPECT_EQ(support::failure_of(replay_and_shrink(target_, repro())).length, shortest_);
}

TEST_P(FindableFault, IsFoundByTheRandomEngineAndShrunkToItsShortest) {
  const Report report = check(target_, {.engine = Engine::random});
  // This one has a longer failure of another kind, which no edit of the shrinker leads out of.
  const std::size_t slack = GetParam() == "faulty/moving-anchor" ? 1 : 0;
  EXPECT_THAT(support::failure_of(report).length,
              testing::AllOf(testing::Ge(shortest_), testing::Le(shortest_ + slack)))
      << report.text;
  EXPECT_EQ(report.holds_in, entry_.holds_in);
}

TEST_P(ShortFault, HasNoShorterFailureWithOrWithoutReduction) {
  EXPECT_EQ(support::shortest_failure(target_, {.branches = branches_of(repro().history)}).length, shortest_);
}

TEST_P(RepairedFault, IsFoundByTheDefaultCheckAndItsRepairHolds) {
  EXPECT_EQ(support::failure_of(check(target_, {})).length, shortest_);
  const Target repair = support::target("repaired" + GetParam().substr(GetParam().find('/')));
  for (const Target& target : {repair, Target{repair.subject}}) {
    // The default check takes seconds for a subject whose replicas have steps of their own.
    const Settings settings = repair.replicas().has_identity ? Settings{.histories = 500, .steps = 40} : Settings{};
    const Report report = check(target, settings);
    EXPECT_TRUE(report.holds()) << report.text;
  }
}

auto faults(bool (*wanted)(const Catalogue::Entry&)) {
  std::vector<std::string> names;
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (entry.fault && wanted(entry)) names.push_back(entry.subject.name);
  }
  return testing::ValuesIn(names);
}

bool is_any(const Catalogue::Entry& /*entry*/) { return true; }
bool has_repair(const Catalogue::Entry& entry) { return entry.fault->has_repair; }
bool is_findable(const Catalogue::Entry& entry) { return entry.fault->needs != Needs::magic_value; }
/// A movable list has too many updates to run every sequence of them, and those have only true clocks.
bool is_short(const Catalogue::Entry& entry) {
  const Catalogue::Fault& fault = *entry.fault;
  return fault.needs == Needs::simple_values && entry.spec != "movable-list" &&
         !entry.subject.vocabulary->replicas.has_clock && fault.shortest <= (fault.has_repair ? 5 : 7);
}
std::string name_of(const testing::TestParamInfo<std::string>& each) { return support::test_name(each.param); }

INSTANTIATE_TEST_SUITE_P(Faults, Zoo, faults(is_any), name_of);
INSTANTIATE_TEST_SUITE_P(Faults, FindableFault, faults(is_findable), name_of);
INSTANTIATE_TEST_SUITE_P(Faults, RepairedFault, faults(has_repair), name_of);
INSTANTIATE_TEST_SUITE_P(Faults, ShortFault, faults(is_short), name_of);

}  // namespace
}  // namespace mrdt::detail
