// The closure engine: its counts, its soundness against plain histories, and each case in which it must claim nothing.

#include <csignal>

#include "mrdt/check.hpp"
#include "mrdt/detail/check/surviving.hpp"
#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/branches.hpp"
#include "support/support.hpp"

namespace mrdt::detail::closure_tests {

using counter::Inc;
using testing::HasSubstr;

const Evidence& evidence_of(const Report& report) { return report.certificate->of(Model::criss_cross).evidence; }

Settings to(std::size_t updates) { return {.engine = Engine::closure, .updates = updates}; }

TEST(Closure, RunsEachExecutionOnce) {
  const Target counter = support::target("counter");
  ClosureSearch search(counter, {}, {});
  std::vector<std::uint64_t> counts;
  for (std::size_t updates = 0; updates <= 6; ++updates) counts.push_back(search.run({}, updates).tally.histories);
  EXPECT_THAT(counts, testing::ElementsAre(1, 1, 3, 18, 156, 1'656, 20'343));
  EXPECT_EQ(count_executions(6, 3, false), 20'343);
  // Of the 18 executions with 3 updates, one has 3 numberings and the others have 6.
  EXPECT_EQ(search.run({.has_every_numbering = true}, 3).tally.histories, 3 + 17 * 6);
  EXPECT_EQ(ClosureSearch(support::target("ew-flag"), {}, {}).run({}, 3).tally.histories, 18 * 8);
}

/// Another subject that answers nothing, so that no fault of it ends a search.
class Silent : public States {
 public:
  explicit Silent(std::unique_ptr<States> inner) : inner_(std::move(inner)) {}
  void init(Slot to) override { inner_->init(to); }
  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    return inner_->apply(to, from, update, at), Value{};
  }
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    inner_->merge(to, base, ours, theirs, sync);
  }
  Value query(Slot /*from*/, const Call& /*query*/) override { return {}; }
  std::string show(Slot slot) override { return inner_->show(slot) + std::to_string(*inner_->hash(slot)); }
  std::optional<std::uint64_t> hash(Slot slot) override { return inner_->hash(slot); }
  bool identical(Slot one, Slot other) override { return inner_->identical(one, other); }

 private:
  std::unique_ptr<States> inner_;
};

Subject silenced(const Subject& original) {
  Subject silent = original;
  silent.start = [&original](Purpose purpose) { return std::make_unique<Silent>(original.start(purpose)); };
  silent.has_simulation = false;
  return silent;
}

class ClosureSets : public testing::TestWithParam<std::string> {
 protected:
  static constexpr std::size_t kUpdates = 3;

  ClosureSets() {
    ClosureSearch search(target_, {}, {});
    search.on_state = [&](const auto& updates, std::uint32_t cut, const std::string& state) {
      sets_.insert(key(updates, cut, state));
    };
    for (std::size_t updates = 0; updates <= kUpdates; ++updates) {
      EXPECT_EQ(search.run({.width = {1}, .has_every_numbering = true}, updates).obstacle, "");
    }
  }

  /// Events after the cut's latest one make no difference to it.
  static std::string key(const ClosureSearch::Updates& updates, std::uint32_t cut, const std::string& state) {
    std::string text = std::to_string(cut) + ' ' + state;
    for (const auto& [step, sees] : std::span(updates).first(static_cast<std::size_t>(std::bit_width(cut)))) {
      text += "; " + std::to_string(step.branch) + ' ' + call_text(*step.call) + ' ' + std::to_string(sees);
    }
    return text;
  }

  /// Leaves out the updates that lie beyond the bound. Gives how many states it looked up.
  std::size_t expect_in_sets(const History& history) {
    ClosureSearch::Updates updates;
    std::size_t states = 0;
    branches_.start();
    for (Step step : history) {
      const auto events = [&] {
        return static_cast<std::uint32_t>(oracle::detail::Execution::identity(branches_.events(step.branch)).early());
      };
      if (!step.counts() || (step.has_call() && (step.branch > 2 || updates.size() == kUpdates))) continue;
      if (step.has_call()) {
        step.call = simplest_call(*step.call->shape);
        updates.emplace_back(step, events());
      }
      branches_.take(step);
      EXPECT_TRUE(sets_.contains(key(updates, events(), executor_.show(branches_.head_slot(step.branch)))))
          << indented_steps(history);
      ++states;
    }
    return states;
  }

  void expect_every_extension_in_sets(History& history, std::size_t steps) {
    if (HasFailure()) return;
    if (steps == 0) return (void)expect_in_sets(history);
    const auto branches = static_cast<Replica>(branches_of(history));
    History next;
    for (Replica branch = 0; branch < branches; ++branch) {
      for (const Shape& shape : std::span(target_.vocabulary().shapes).first(target_.vocabulary().updates())) {
        next.push_back(Step::calling(branch, simplest_call(shape)));
      }
      if (branches < 3) next.push_back(Step::fork(branches, branch));
      for (Replica source = 0; source < branches; ++source) {
        if (source != branch) next.push_back(Step::merge(branch, source));
      }
    }
    for (const Step& step : next) {
      history.push_back(step);
      expect_every_extension_in_sets(history, steps - 1);
      history.pop_back();
    }
  }

  Subject silent_ = silenced(*support::target(GetParam()).subject);
  Target target_{&silent_};
  Executor executor_{target_};
  Branches branches_{executor_, false};
  std::set<std::string> sets_;
};

TEST_P(ClosureSets, HoldEveryStateOfEveryHistory) {
  History history;
  expect_every_extension_in_sets(history, 5);
  std::size_t states = 0;
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    states += expect_in_sets(
        generate(target_.vocabulary(),
                 {.steps = 60, .branches = 12, .family = family_named(seed % 2 == 0 ? "pools" : "plain")}, seed));
  }
  EXPECT_GT(states, 5'000);
}

INSTANTIATE_TEST_SUITE_P(Subjects, ClosureSets,
                         testing::Values("ew-flag", "queue", "or-set-spacetime", "vector-or-set", "peepul/or-set-space",
                                         "faulty/boolean-flag", "faulty/vector-flag", "faulty/two-tags",
                                         "faulty/max-of-sides"),
                         [](const auto& each) { return support::test_name(each.param); });

TEST(Closure, FindsFaultsAndShrinksThem) {
  for (const auto& [name, length] : std::map<std::string, std::size_t>{{"peepul/ew-flag", 7},
                                                                       {"peepul/queue", 5},
                                                                       {"faulty/vector-flag", 7},
                                                                       {"faulty/unique-index", 4},
                                                                       {"faulty/reload-tie", 5},
                                                                       {"faulty/deleted-field", 4},
                                                                       {"faulty/reparented-list", 4}}) {
    EXPECT_EQ(support::failure_of(check(support::target(name), to(4))).length, length) << name;
  }
}

TEST(Closure, FindsTwoTagsWithoutASpecificationWhateverTheSeed) {
  const Report report = check(support::target("faulty/two-tags", "none"), {.seed = 3, .histories = 1});
  EXPECT_EQ(support::failure_of(report).property, Property::convergence);
}

TEST(Closure, IsInTheDefaultCheck) {
  for (const auto& [name, updates] :
       std::map<std::string, std::size_t>{{"ew-flag", 5}, {"dw-flag", 5}, {"queue", 4}, {"list", 3}}) {
    const Report report = check(support::target(name), {.histories = 100});
    EXPECT_GE(evidence_of(report).closure_updates, updates) << report.text;
  }
  EXPECT_FALSE(evidence_of(check(support::target("ew-flag"), {.histories = 100, .steps = 5})).closure_updates);
}

TEST(Closure, JobsAndShardsGiveTheSameResult) {
  const support::TemporaryFolder folder;
  const auto report = [](const std::string& subject, std::vector<std::string> more) {
    more.insert(more.begin(), {"check", subject, "--engine", "closure", "--updates", "4", "--values", "1", "--json"});
    return support::run(more).out;
  };
  EXPECT_EQ(report("faulty/two-tags", {"--jobs", "3"}), report("faulty/two-tags", {}));
  const std::string path = "certificate.models.criss-cross.closure";
  const Value whole = support::member(support::json(report("or-set", {})), path);
  const Value joined = support::member(
      support::json(support::run({"combine", "--json", folder.write("1.json", report("or-set", {"--shard", "1/2"})),
                                  folder.write("2.json", report("or-set", {"--shard", "2/2"}))})
                        .out),
      path);
  EXPECT_EQ(support::member(joined, "updates"), Value::of(4));
  EXPECT_EQ(support::member(joined, "with_concurrent_updates"), support::member(whole, "with_concurrent_updates"));
}

void expect_no_claim(const Report& report, const std::string& why) {
  EXPECT_EQ(report.verdict, Verdict::inconclusive) << report.text;
  EXPECT_THAT(report.text, HasSubstr(why));
  EXPECT_TRUE(support::member(support::json(report.json()), "certificate.models.criss-cross.closure").is_null());
}

/// A sound counter with one more member, which `Mark` sets at each merge.
template <class Mark>
struct Marked {
  using Signature = counter::Signature;
  std::set<Time> events;
  int mark = 0;
  int error = 0;

  void apply(Inc, Context at) { events.insert(at.time); }
  std::int64_t query(counter::Read) const { return std::ssize(events) + error; }
  static Marked merge(const Marked& base, const Marked& ours, const Marked& theirs) {
    Marked merged{ours.events};
    merged.events.insert(theirs.events.begin(), theirs.events.end());
    Mark::set(merged, base, ours, theirs);
    return merged;
  }
  bool operator==(const Marked& other) const { return events == other.events; }
};

struct CountsMerges {
  static void set(auto& merged, const auto& /*base*/, const auto& ours, const auto& theirs) {
    merged.mark = std::max(ours.mark, theirs.mark) + 1;
  }
};

/// No side is unmarked if its base is marked, but the sets hold that combination.
template <bool Dies>
struct TrustsItsBase {
  static void set(auto& merged, const auto& base, const auto& ours, const auto& /*theirs*/) {
    merged.mark = 1;
    merged.error = base.mark > ours.mark ? 1 : 0;
    if (Dies && merged.error > 0) std::raise(SIGKILL);
  }
};

/// Only a merge of two merged sides with two events each goes wrong, and `==` hides the mark.
template <bool Dies>
struct SlipsLate {
  static void set(auto& merged, const auto& /*base*/, const auto& ours, const auto& theirs) {
    merged.mark = merged.events != ours.events && merged.events != theirs.events ? 1 : 0;
    merged.error = merged.mark + ours.mark + theirs.mark == 3 && merged.events.size() == 4 && ours.events.size() == 3 &&
                           theirs.events.size() == 3
                       ? 1
                       : 0;
    if (Dies && merged.error > 0) std::raise(SIGKILL);
  }
};

TEST(Closure, ClaimsNothingIfTheSetsDoNotClose) {
  expect_no_claim(mrdt::check<Marked<CountsMerges>, oracle::Counter>(to(3)), "the sets do not close");
  const Report by_default = mrdt::check<Marked<CountsMerges>, oracle::Counter>({.histories = 200});
  EXPECT_TRUE(by_default.holds());
  EXPECT_THAT(by_default.text,
              testing::AllOf(HasSubstr("Closure: it claims nothing"), HasSubstr("many merges of old versions")));
}

TEST(Closure, AFailureThatNoHistoryMakesIsNone) {
  expect_no_claim(mrdt::check<Marked<TrustsItsBase<false>>, oracle::Counter>(to(3)), "no history was found");
}

TEST(Closure, ComparesMembersAndNotACoarseEquality) {
  EXPECT_TRUE((mrdt::check<Marked<SlipsLate<false>>, oracle::Counter>(to(3)).holds()));
  EXPECT_EQ((mrdt::check<Marked<SlipsLate<false>>, oracle::Counter>(to(4)).verdict), Verdict::fails);
}

TEST(Closure, SurvivesADeath) {
  const auto survived = [](const Binding& binding) {
    return surviving_check(binding.target(), to(4), [](const auto& search) { return search({}); });
  };
  EXPECT_EQ(support::failure_of(survived(bind<Marked<SlipsLate<true>>>())).property, Property::crash);
  expect_no_claim(survived(bind<Marked<TrustsItsBase<true>>>()), "no history was found");
}

struct Opaque : Counter {
  int unseen_by_equality = 0;
  static Opaque merge(const Opaque& base, const Opaque& ours, const Opaque& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(Closure, SaysWhyItCannotRun) {
  expect_no_claim(mrdt::check<Opaque>(to(2)), "states cannot be compared");
  expect_no_claim(check(support::target("repaired/pull-cursor"), to(2)), "declares forks");
  expect_no_claim(check(support::target("repaired/deleted-field"), to(2)), "a merge conflicts");
  expect_no_claim(check(support::target("fugue-list"), to(2)), "judges a history as a whole");
  EXPECT_THAT(check(support::target("counter"), to(1)).text, HasSubstr("never met concurrent updates"));
}

TEST(Closure, RefusesSettingsThatItWouldIgnore) {
  for (const auto& [options, cause] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"--engine", "closure", "--steps", "5"}, "takes a number of updates"},
           {{"--engine", "random", "--updates", "3"}, "belongs to the closure engine"},
           {{"--updates", "3", "--model", "nested"}, "no narrower model"},
           {{"--updates", "0"}, "updates must be from 1 to 12"},
           {{"--updates", "12"}, "would take months"}}) {
    std::vector<std::string> arguments{"check", "ew-flag"};
    arguments.insert(arguments.end(), options.begin(), options.end());
    EXPECT_THAT(support::run(arguments).err, HasSubstr(cause));
  }
}

support::Outcome checked_dots(const std::string& variant, std::vector<std::string> options) {
  options.insert(options.begin(), {"check", "--spec", "or-set", "--exec",
                                   "python3 " + shell_word(SOURCE_DIR "/tests/closure/dots.py") + ' ' + variant});
  return support::run(options);
}

TEST(ClosureOfAnAdapter, RemembersEachDistinctCall) {
  const support::Outcome outcome = checked_dots("key once", {"--engine", "closure", "--updates", "3", "--values", "1"});
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("states with the same key behave alike"));
}

TEST(ClosureOfAnAdapter, FindsDeadDotsWithKeysAndPoolsFindThemWithout) {
  EXPECT_THAT(checked_dots("key dead", {"--engine", "closure", "--updates", "4", "--values", "1"}).out,
              HasSubstr("'read' gave [1], expected []"));
  EXPECT_THAT(checked_dots("dead", {"--histories", "600", "--steps", "64"}).out,
              HasSubstr("'read' gave [1], expected []"));
}

TEST(ClosureOfAnAdapter, AWrongOrMissingKeyIsNamed) {
  const std::vector<std::string> options{"--engine", "closure", "--updates", "3"};
  const support::Outcome constant = checked_dots("constant", options);
  EXPECT_EQ(constant.status, 2);
  EXPECT_THAT(constant.err, HasSubstr("to two states that answer 'read' differently"));
  EXPECT_THAT(checked_dots("visible", options).err, HasSubstr("to two states that behave differently in a later call"));
  EXPECT_THAT(checked_dots("", options).out, HasSubstr(R"(the adapter gives no "key")"));
}

}  // namespace mrdt::detail::closure_tests
