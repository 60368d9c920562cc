#include "run/checker.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "mrdt/detail/text.hpp"
#include "run/machine.hpp"
#include "run/observer.hpp"
#include "run/probes.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Cut;
using oracle::detail::Execution;

constexpr Slot kSwappedSlot = Observer::kSlotsUsed;
static_assert(kSwappedSlot < Machine::kSpareSlots);

constexpr std::size_t kFewestProbes = 4;
constexpr std::size_t kMostProbes = 1024;

/// Decides which states are checked, and when. A method returns false once a property has failed.
class Checker {
 public:
  Checker(const Target& target, States& states, const History& history, const Checks& checks)
      : target_(target),
        states_(states),
        history_(history),
        checks_(checks),
        length_(length_of(history)),
        per_version_(std::max(checks.probes / (length_ + 1), kFewestProbes)),
        // One right answer for each set of events leaves no room for two versions to differ.
        compares_answers_(target.spec == nullptr || target.spec->is_relational()),
        machine_(states, checks.fast_forward),
        probes_(target, history, std::min(checks.probes / 4, kMostProbes)),
        observer_(target, states, machine_.execution(), finding_) {}

  std::optional<Finding> run() && {
    try {
      if (holds()) return std::nullopt;
    } catch (const Crash& crash) {
      observer_.fail({.property = Property::crash, .message = "the subject threw " + printable(crash.what, 1000)});
    }
    return std::move(finding_);
  }

 private:
  [[nodiscard]] bool is_short() const { return length_ <= kLongestShortHistory; }

  [[nodiscard]] State head(Replica branch) const { return {machine_.head_slot(branch), {taken_, branch}}; }

  bool holds() {
    if (!is_short()) machine_.keep_only_what_is_needed_by(history_);
    machine_.start();
    if (!inspect_new_head(0)) return false;
    for (const Step& step : history_) {
      finding_.line = step.line;
      if (!take(step)) return false;
    }
    if (is_short() && probes_.all_fit_in(per_version_) && !observer_.cut_a_probe_short()) return true;
    for (Replica branch = 0; branch < machine_.graph().branches(); ++branch) {
      if (!inspect(head(branch), machine_.events(branch), kMaxSteps + 1)) return false;
    }
    return true;
  }

  bool take(const Step& step) {
    if (step.call != nullptr) return call(step);
    if (step.kind == Step::Kind::fork || machine_.graph().skips_merge(step.branch, step.source)) {
      machine_.take(step);
      ++taken_;
      return true;
    }
    const Slot ours = machine_.head_slot(step.branch);
    observer_.focus({++taken_, step.branch});
    machine_.take(step);
    return inspect_new_head(step.branch) && inspect_swapped(step, ours);
  }

  bool call(const Step& step) {
    const Call& call = *step.call;
    if (target_.form(*call.shape) == AnswerForm::none && step.kind == Step::Kind::update) {
      observer_.focus({++taken_, step.branch});
      machine_.take(step);
      return inspect_new_head(step.branch);
    }
    const Site before = head(step.branch).site;
    const oracle::Events events = machine_.events(step.branch);
    observer_.focus(before, step.call);
    const Value answer = observer_.normalised(call, machine_.take(step));
    ++taken_;
    if (!observer_.judge(call, answer, events, step.stated.get())) return false;
    if (step.kind == Step::Kind::update) return inspect_new_head(step.branch);
    if (!compares_answers_) return true;
    const auto& [twin, twin_answer] =
        asked_.try_emplace({Execution::identity(events), call.shape->index, call.arguments}, before, answer)
            .first->second;
    return observer_.agree(twin, twin_answer, answer);
  }

  bool inspect_new_head(Replica branch) {
    return !is_short() || inspect(head(branch), machine_.events(branch), per_version_);
  }

  /// Random histories seldom bring two versions to the same events. Each merge, swapped, does.
  bool inspect_swapped(const Step& merge, Slot ours) {
    const Slot theirs = machine_.head_slot(merge.source);
    if (!is_short() || !checks_.swapped_merges || ours == theirs) return true;
    const State swapped{kSwappedSlot, {.taken = taken_, .branch = merge.source, .swapped = true}};
    observer_.focus(swapped.site);
    guarded([&] { states_.merge(kSwappedSlot, machine_.slot(machine_.last_base()), theirs, ours); });
    return inspect(swapped, machine_.events(merge.branch), per_version_);
  }

  bool inspect(const State& state, const oracle::Events& events, std::size_t most) {
    const std::vector<CallPtr>& calls = probes_.next(most);
    // One call more than there are events empties any container.
    const std::size_t depth = std::min(most, static_cast<std::size_t>(machine_.execution().now()) + 1);
    for (const CallPtr& call : calls) {
      if (!observer_.probe(state, events, call, depth)) return false;
    }
    const std::optional<State> twin = twin_of(state, events);
    if (twin && compares_answers_) {
      for (const CallPtr& call : calls) {
        if (!observer_.probe_both(state, *twin, call, depth)) return false;
      }
    }
    if (checks_.simulation && target_.subject->has_simulation && !observer_.simulates(state, events)) return false;
    return !twin || !checks_.strict || observer_.equals(state, *twin);
  }

  /// An earlier state with the same events. A swapped merge always finds one, so its spare slot is never stored.
  std::optional<State> twin_of(const State& state, const oracle::Events& events) {
    if (!compares_answers_ && !checks_.strict) return std::nullopt;
    const State& first = first_with_events_.try_emplace(Execution::identity(events), state).first->second;
    return first.slot == state.slot ? std::nullopt : std::optional(first);
  }

  const Target& target_;
  States& states_;
  const History& history_;
  const Checks& checks_;
  std::size_t length_;
  std::size_t per_version_;
  bool compares_answers_;

  Machine machine_;
  Probes probes_;
  Finding finding_;
  Observer observer_;
  std::size_t taken_ = 0;
  std::map<Cut, State> first_with_events_;
  std::map<std::tuple<Cut, std::size_t, std::vector<Value>>, std::pair<Site, Value>> asked_;
};

}  // namespace

std::optional<Finding> first_failure(const Target& target, States& states, const History& history,
                                     const Checks& checks) {
  return Checker(target, states, history, checks).run();
}

}  // namespace mrdt::detail
