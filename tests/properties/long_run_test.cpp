// Jobs, shards, progress and interrupts.

#include <thread>

#include "mrdt/check.hpp"
#include "mrdt/detail/exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/run/lanes.hpp"
#include "mrdt/detail/search/jobs.hpp"
#include "support/support.hpp"

namespace mrdt::detail {
namespace {

using testing::HasSubstr;

const Settings kExhaustive{.engine = Engine::exhaustive, .steps = 7, .values = 1};
const Settings kRandom{.engine = Engine::random, .histories = 500, .steps = 40};

TEST(Jobs, CommitInOrderAndStopAtTheFirstRefusal) {
  support::for_all(30, [] {
    const auto jobs = *rc::gen::inRange<std::size_t>(1, 6);
    const auto lanes = *rc::gen::inRange<std::size_t>(1, 4);
    const int last = *rc::gen::inRange(0, 2000);
    const bool throws = *rc::gen::arbitrary<bool>();
    int started = 0;
    int committed = 0;
    const std::string error = support::error_of([&] {
      run_in_order({.jobs = jobs, .lanes = lanes}, [&]() -> Task {
        return [&, number = started++](std::size_t, const auto&) -> Commit {
          if (number % 7 == 0) std::this_thread::yield();
          if (number % 3 == 0) let_other_lanes_run();
          if (throws && number >= last) throw Error(std::to_string(number));
          return [&, number] { return number == committed++ && number < last; };
        };
      });
    });
    RC_ASSERT(committed == (throws ? last : last + 1));
    RC_ASSERT(error == (throws ? std::to_string(last) : "(no error)"));
  });
}

TEST(Jobs, DoNotChangeTheReport) {
  for (const char* subject : {"ew-flag", "peepul/ew-flag", "peepul/queue"}) {
    for (Settings settings : {kExhaustive, kRandom}) {
      const std::string alone = check(support::target(subject), settings).json();
      for (const std::size_t jobs : {2U, 5U}) {
        settings.jobs = jobs;
        EXPECT_EQ(check(support::target(subject), settings).json(), alone);
      }
    }
  }
}

class Shards : public testing::Test {
 protected:
  std::vector<std::string> run(const Target& target, const Settings& settings, std::uint64_t count) {
    std::vector<std::string> paths;
    reports_.clear();
    for (std::uint64_t index = 1; index <= count; ++index) {
      reports_.push_back(check(target, settings, {.shard = {index, count}}));
      paths.push_back(write(reports_.back().json()));
    }
    return paths;
  }

  std::string write(const std::string& text) { return folder_.write(std::to_string(++files_) + ".json", text); }

  static std::string refusal(const std::vector<std::string>& paths) {
    return support::error_of([&] { combine(paths); });
  }

  support::TemporaryFolder folder_;
  int files_ = 0;
  std::vector<Report> reports_;
};

TEST_F(Shards, AreEvenAndAddUpToTheWhole) {
  const Target target = support::target("ew-flag");
  for (const Settings& settings : {kExhaustive, kRandom}) {
    for (const std::uint64_t count : {1U, 2U, 7U}) {
      const Report whole = check(target, settings);
      const Report combined = combine(run(target, settings, count));
      EXPECT_TRUE(combined.holds());
      EXPECT_EQ(combined.histories, whole.histories);
      EXPECT_TRUE(combined.certificate->of(Model::nested).evidence == whole.certificate->of(Model::nested).evidence);
      for (const Report& shard : reports_) {
        EXPECT_NEAR(static_cast<double>(shard.histories * count) / static_cast<double>(whole.histories), 1, 0.1);
      }
    }
  }
  EXPECT_THAT(reports_.back().text, HasSubstr("on this shard's part of the search only"));
}

/// Answers with its updates, and notes each answer.
struct Diary {
  using Signature = flag::Signature;
  static inline std::multiset<std::string> seen;
  std::string text;

  void apply(flag::Enable, Context at) { text += 'e' + std::to_string(at.replica); }
  void apply(flag::Disable, Context at) { text += 'd' + std::to_string(at.replica); }
  int query(flag::Read) const { return (text.empty() ? seen.end() : seen.insert(text), 0); }
  static Diary merge(const Diary& ours, const Diary& theirs) { return {'(' + ours.text + ',' + theirs.text + ')'}; }
};

struct Zero {
  static int answer(flag::Read, const oracle::Events&) { return 0; }
};

TEST_F(Shards, RunEachHistoryOnceAndInTheSameShardForEveryModel) {
  const Binding diary = bind<Diary, Zero>();
  const auto seen_by = [&](Model model, Shard shard) {
    Diary::seen.clear();
    exhaustive_search(diary.target(), {}, {.model = model, .branches = 3}, 0, 6, {.shard = shard});
    return Diary::seen;
  };
  std::multiset<std::string> together;
  for (std::uint64_t index = 1; index <= 3; ++index) {
    const auto wide = seen_by(Model::criss_cross, {index, 3});
    const auto nested = seen_by(Model::nested, {index, 3});
    EXPECT_TRUE(std::includes(wide.begin(), wide.end(), nested.begin(), nested.end()));
    together.insert(wide.begin(), wide.end());
  }
  EXPECT_TRUE(together == seen_by(Model::criss_cross, {}));
}

TEST_F(Shards, GiveTheShortestFailureOfAny) {
  const Target target = support::target("peepul/queue");
  const Report combined = combine(run(target, kExhaustive, 9));
  EXPECT_EQ(support::failure_of(combined).history, support::failure_of(check(target, kExhaustive)).history);
  EXPECT_EQ(combined.holds_in, Model::nested);
  EXPECT_THAT(combined.text, HasSubstr("No shorter history"));
  for (const Report& shard : reports_) EXPECT_THAT(shard.text, testing::Not(HasSubstr("No shorter history")));
}

TEST_F(Shards, MeetTheSituationsTogether) {
  const Settings few{.engine = Engine::random, .histories = 2};
  EXPECT_EQ(combine(run(support::target("queue"), few, 2)).verdict, Verdict::inconclusive);
  EXPECT_TRUE(reports_.front().holds());
}

TEST_F(Shards, AreInconclusiveIfOneWasStopped) {
  std::vector<std::string> paths = run(support::target("ew-flag"), kExhaustive, 2);
  const std::atomic<bool> interrupted = true;
  paths[1] = write(check(support::target("ew-flag"), kExhaustive, {{2, 2}, &interrupted}).json());
  const Report combined = combine(paths);
  EXPECT_EQ(combined.verdict, Verdict::inconclusive);
  EXPECT_LT(combined.certificate->of(Model::criss_cross).evidence.exhaustive_steps, 7U);
}

TEST_F(Shards, AreRefusedIfMissingRepeatedOrMismatched) {
  const Target target = support::target("counter");
  const std::vector<std::string> paths = run(target, kRandom, 3);
  EXPECT_EQ(refusal({paths[1]}), "2 shards are missing: 1/3, 3/3");
  EXPECT_EQ(refusal({paths[0], paths[1], paths[2], paths[1]}),
            paths[1] + ": shard 2/3 is repeated: it is also in " + paths[1]);

  const auto with_last = [&](const std::vector<std::string>& others) {
    return refusal({paths[0], paths[1], others[2]});
  };
  Settings reseeded = kRandom;
  reseeded.seed = 2;
  EXPECT_THAT(with_last(run(target, reseeded, 3)), HasSubstr("its scope.random.seed is 2 here and 1 in " + paths[0]));
  EXPECT_THAT(with_last(run(target, kRandom, 4)), HasSubstr("number of shards is 4 here and 3"));
  EXPECT_THAT(with_last(run(support::target("log"), kRandom, 3)), HasSubstr(R"(subject is "log" here and "counter")"));
  EXPECT_THAT(with_last(run(target, kExhaustive, 3)), HasSubstr("scope.exhaustive is {"));
}

TEST_F(Shards, AreRefusedIfDamaged) {
  const std::string good = support::read_file(run(support::target("peepul/log"), kRandom, 1)[0]);
  const auto changed = [&](const std::string& from, const std::string& to) {
    return refusal({write(std::string(good).replace(good.find(from), from.size(), to))});
  };
  EXPECT_THAT(refusal({write("")}), HasSubstr("its shard may not have finished"));
  EXPECT_THAT(refusal({write(good.substr(0, good.size() / 2))}), HasSubstr("not one whole JSON object"));
  EXPECT_THAT(refusal({write(std::string(1'000'000, '[') + std::string(1'000'000, ']'))}), HasSubstr("nested deeper"));
  EXPECT_THAT(refusal({write("[]")}), HasSubstr("it is not an object"));
  EXPECT_THAT(refusal({write(R"({"error": "no such subject"})")}), HasSubstr("no such subject"));
  EXPECT_THAT(refusal({write(mrdt::replay<Counter>("a inc").json())}), HasSubstr("no search was made"));
  EXPECT_THAT(changed(R"("format": 1)", R"("format": 2)"), HasSubstr("has format 2"));
  EXPECT_THAT(changed(R"("index": 1)", R"("index": 2)"), HasSubstr("'certificate.shard' has an index outside"));
  EXPECT_THAT(changed(R"("seed": 1)", R"("seed": -1)"), HasSubstr("'seed' is negative"));
  EXPECT_THAT(changed(R"("verdict": "fails")", R"("verdict": "holds")"), HasSubstr("its certificate contradicts"));
}

TEST_F(Shards, StoredInTheFirstFormatStillCombine) {
  const Report report =
      combine({SOURCE_DIR "/tests/reports/format-1-shard-2.json", SOURCE_DIR "/tests/reports/format-1-shard-1.json"});
  EXPECT_EQ(support::failure_of(report).length, 5U);
  EXPECT_EQ(report.holds_in, Model::nested);
  EXPECT_THAT(report.text, HasSubstr("Certificate, by mrdt 0.1.0, from 2 shards"));
}

std::atomic<bool> tired = false;

/// Interrupts the search from inside a long history.
struct Tiring : Counter {
  static inline int updates_after = 0;
  void apply(counter::Inc, Context at) {
    ++count;
    updates_after += static_cast<int>(tired);
    if (at.time > 2000) tired = true;
  }
  static Tiring merge(const Counter& base, const Counter& ours, const Counter& theirs) {
    return {Counter::merge(base, ours, theirs)};
  }
};

TEST(Interrupt, DoesNotWaitForALongHistory) {
  const Report report =
      check(bind<Tiring, oracle::Counter>().target(), {.engine = Engine::random, .steps = 20'000}, {{}, &tired});
  EXPECT_EQ(report.verdict, Verdict::inconclusive);
  EXPECT_EQ(Tiring::updates_after, 0);
}

TEST(Interrupt, EndsEitherEngineWithWhatItCovered) {
  for (const Engine engine : {Engine::exhaustive, Engine::random}) {
    std::atomic<bool> interrupted = false;
    const auto progress = [&](const Progress& so_far) {
      EXPECT_EQ(so_far.stage == "random", engine == Engine::random);
      EXPECT_GT(so_far.seconds_left, 0);
      if (so_far.histories >= 1000) interrupted = true;
    };
    const Report report =
        check(support::target("ew-flag"), {.engine = engine, .seconds = 1e6}, {{}, &interrupted, progress});
    EXPECT_EQ(report.verdict, Verdict::inconclusive);
    EXPECT_THAT(report.text,
                HasSubstr(engine == Engine::random ? "interrupted.\nIt had covered 1,024 random histories"
                                                   : "interrupted.\nIt had covered every history of up to 5 steps"));
  }
}

}  // namespace
}  // namespace mrdt::detail
