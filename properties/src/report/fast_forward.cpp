#include "report/fast_forward.hpp"
#include "mrdt/detail/generator.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kHistoriesOfSample = 16;
constexpr std::size_t kStepsOfSample = 12;

/// Gives each merge one of its sides in place of its base.
class SideAsBase final : public States {
 public:
  explicit SideAsBase(std::unique_ptr<States> states) : states_(std::move(states)) {}

  void init(Slot to) override { states_->init(to); }
  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    return states_->apply(to, from, update, at);
  }
  void merge(Slot to, Slot /*base*/, Slot ours, Slot theirs) override { states_->merge(to, ours, ours, theirs); }
  Value query(Slot from, const Call& query) override { return states_->query(from, query); }
  std::string show(Slot slot) override { return states_->show(slot); }
  bool equal(Slot one, Slot other) override { return states_->equal(one, other); }
  bool simulates(Slot slot, const oracle::Events& events) override { return states_->simulates(slot, events); }

 private:
  std::unique_ptr<States> states_;
};

/// What each merge of a few short histories answers.
std::vector<Value> answers_after_merges(const Target& target, States& states) {
  std::vector<Value> answers;
  Machine machine(states, false);
  Probes probes(target, kFewestProbesPerVersion);
  for (std::uint64_t seed = 0; seed < kHistoriesOfSample; ++seed) {
    const History history = generate(target.vocabulary(), {.steps = kStepsOfSample}, seed);
    probes.choose_for(history);
    machine.start();
    for (const Step& step : history) {
      machine.take(step);
      if (step.kind != Step::Kind::merge) continue;
      for (const CallPtr& probe : probes.next(kFewestProbesPerVersion)) {
        Slot slot = machine.head_slot(step.branch);
        answers.push_back(probe_once(target, states, *probe, slot, 0, {machine.execution().now() + 1, step.branch}));
      }
    }
  }
  return answers;
}

}  // namespace

bool holds_with_fast_forward(const Target& target, const Checks& checks, const Counterexample& failure) {
  if (checks.fast_forward) return false;
  Checks skipping = narrowed_to(failure.symptom.property, checks);
  skipping.swapped_merges = false;
  skipping.fast_forward = true;
  return !Runner(target, skipping).run(failure.history);
}

// An adapter gets a base whether or not it reads it. If wrong bases change no answer, it does not.
bool depends_on_bases(const Target& target) {
  if (target.subject->takes_base) return *target.subject->takes_base;
  try {
    SideAsBase misled(target.subject->start());
    return answers_after_merges(target, *target.subject->start()) != answers_after_merges(target, misled);
  } catch (const Crash&) {
    return true;
  }
}

}  // namespace mrdt::detail
