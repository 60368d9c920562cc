// A certificate for every history up to a bound means that `replay` accepts each of them, and a report shows the calls
// that were made.

#include <map>

#include "mrdt/check.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "support/support.hpp"

namespace mrdt::detail::agreement {

using support::failure_of;
using testing::HasSubstr;

/// Goes through every sequence of steps, with no reduction, and replays the longest ones. Those cover their prefixes.
class EveryHistory {
 public:
  EveryHistory(const Target& target, const Settings& settings)
      : target_(target), settings_(settings), alphabet_(target, {settings.values}) {
    file_.headers = {.fast_forward = settings.fast_forward, .requested = requested_by(settings)};
  }

  /// Empty if all pass.
  std::string first_refused(std::size_t steps, Replica branches = 1, std::size_t updates = 0) {
    if (steps == 0) return replay(target_, file_).holds() ? "" : history_text(file_);
    for (const Step& step : next_steps(branches, updates)) {
      file_.history.push_back(step);
      std::string refused = first_refused(steps - 1, branches + static_cast<Replica>(step.kind == Step::Kind::fork),
                                          updates + static_cast<std::size_t>(step.call != nullptr));
      file_.history.pop_back();
      if (!refused.empty()) return refused;
    }
    return "";
  }

 private:
  [[nodiscard]] std::vector<Step> next_steps(Replica branches, std::size_t updates) const {
    std::vector<Step> steps;
    for (Replica branch = 0; branch < branches; ++branch) {
      for (const Alphabet::Letter& letter : alphabet_.at(updates + 1)) {
        steps.push_back(Step::calling(branch, letter.call));
      }
      if (branches < settings_.branches) steps.push_back(Step::fork(branches, branch));
      for (Replica source = 0; source < branches; ++source) {
        if (source != branch) steps.push_back(Step::merge(branch, source));
      }
    }
    return steps;
  }

  Target target_;
  Settings settings_;
  Alphabet alphabet_;
  HistoryFile file_;
};

/// The length up to which the exhaustive engine found nothing is the length up to which `replay` finds nothing.
void expect_agreement(const Target& target, Settings settings) {
  settings.engine = Engine::exhaustive;
  const Report report = check(target, settings);
  const std::size_t covered = report.certificate->of(Model::criss_cross).evidence.exhaustive_steps.value_or(0);
  EveryHistory histories(target, settings);
  // A replay has no bound on branches. It may ask a new replica where the check says that it could not.
  const bool lacked_room = report.text.find("would have passed the bound on branches") != std::string::npos;
  EXPECT_TRUE(histories.first_refused(covered).empty() || lacked_room) << report.text;
  if (report.failure) {
    EXPECT_NE(histories.first_refused(covered + 1), "") << report.text;
  }
}

class Agreement : public testing::TestWithParam<std::string> {};

TEST_P(Agreement, OfTheExhaustiveEngineWithReplay) {
  for (const std::string spec : {"", "none"}) {
    const Target target = support::target(GetParam(), spec);
    const std::size_t letters = Alphabet::size_for(target, {1});
    expect_agreement(target, {.steps = letters <= 2 ? 6 : 5, .branches = 2, .values = 1});
    expect_agreement(target, {.steps = 5, .branches = 3, .values = 1});
    expect_agreement(
        target, {.fast_forward = true, .strict = target.subject->has_equality, .steps = 4, .branches = 2, .values = 2});
  }
}

std::vector<std::string> faulty_subjects() {
  std::vector<std::string> names;
  for (const Catalogue::Entry& entry : support::catalogue().entries) {
    if (!entry.is_reference() && !entry.subject.vocabulary->replicas.has_identity && !entry.is_repair) {
      names.push_back(entry.subject.name);
    }
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Faults, Agreement, testing::ValuesIn(faulty_subjects()),
                         [](const auto& each) { return support::test_name(each.param); });

struct OursWins : LwwRegister<int> {
  static OursWins merge(const OursWins& base, const OursWins& ours, const OursWins& theirs) {
    return ours.time == base.time ? theirs : ours;
  }
};

TEST(SwappedMerges, AreTriedByTheExhaustiveEngineToo) {
  const Binding binding = bind<OursWins>();
  expect_agreement(binding.target(), {.steps = 7, .branches = 2});
  EXPECT_EQ(mrdt::check<OursWins>({.engine = Engine::exhaustive, .steps = 4, .branches = 2}).verdict, Verdict::fails);
}

struct Do {};
struct Undo {};
struct Count {};

/// Each replica undoes its own work, and learns whether it had any. The faulty one takes the other side's stacks.
template <bool IsSound>
struct OwnUndo {
  using Signature = mrdt::Signature<Updates<Do, Undo>, Queries<Count>>;
  std::set<Time> done;
  std::map<Replica, int> depths;

  void apply(Do, Context at) {
    done.insert(at.time);
    ++depths[at.replica];
  }
  bool apply(Undo, Context at) { return depths[at.replica] > 0 && depths[at.replica]-- > 0; }
  std::size_t query(Count) const { return done.size(); }
  static OwnUndo merge(OwnUndo ours, OwnUndo theirs) {
    ours.done.merge(theirs.done);
    return {ours.done, IsSound ? ours.depths : theirs.depths};
  }
};

TEST(AnUpdatesAnswer, MayDependOnItsReplica) {
  EXPECT_TRUE(mrdt::check<OwnUndo<true>>({.histories = 1'000, .steps = 20}).holds());
  const Failure failure = failure_of(mrdt::check<OwnUndo<false>>());
  EXPECT_EQ(support::steps_of(failure.history), "b fork a; a do; a merge b; a undo");
  EXPECT_THAT(failure.message,
              HasSubstr("true and false; the first is what replica 0 would have answered after step 2"));
  expect_agreement(bind<OwnUndo<true>>().target(), {.steps = 5, .branches = 3});
  expect_agreement(bind<OwnUndo<false>>().target(), {.steps = 5, .branches = 3});
}

enum class Stamp { nothing, replica, time };

/// A register that only an update can read. Its answer may also tell who asked, or when.
template <Stamp With, bool IsSound>
struct Taken {
  struct Take {};
  using Signature = mrdt::Signature<Updates<Do, Take>>;
  Time written = 0;
  std::array<bool, 3> has_taken{};

  void apply(Do, Context at) { written = at.time; }
  std::pair<Time, Time> apply(Take, Context at) {
    if (IsSound) has_taken.at(at.replica) = true;
    return {written, With == Stamp::nothing ? 0 : With == Stamp::time ? at.time : at.replica};
  }
  static Taken merge(Taken ours, Taken theirs) { return ours.written > (IsSound ? theirs.written : 0) ? ours : theirs; }
};

template <Stamp With>
void expect_the_calls_shown() {
  const Report sound = mrdt::check<Taken<With, true>>({.histories = 300, .branches = 3});
  EXPECT_TRUE(sound.holds()) << sound.text;
  const Failure failure = failure_of(mrdt::check<Taken<With, false>>());
  const std::string table = failure.explanation.substr(0, failure.explanation.find("\nAfter "));
  const std::size_t last = table.rfind("gave ");
  EXPECT_EQ(table.substr(last), "gave " + failure.actual->json() + '\n') << failure.explanation;
  const bool shows_both = table.find("gave ") != last;
  EXPECT_EQ(shows_both, With == Stamp::nothing) << failure.explanation;
  EXPECT_THAT(shows_both ? table : failure.message, HasSubstr(failure.expected->json()));
}

TEST(AnUpdatesAnswer, IsStillComparedAcrossBranchesAndShownAsItWasMade) {
  expect_the_calls_shown<Stamp::nothing>();
  expect_the_calls_shown<Stamp::replica>();
  expect_the_calls_shown<Stamp::time>();
}

}  // namespace mrdt::detail::agreement
