// `spec`, for `keeps-edits`: a version shows what every serial order of its events agrees on. The oracle has the rule,
// in consensus.hpp. The files here run those orders on the subject.

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/judge.hpp"
#include "mrdt/detail/run/probes.hpp"
#include "relayed_runs.hpp"
#include "version_facts.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostQueriesOfShape = 16;
constexpr std::ptrdiff_t kMostRelays = 6;
/// A search gains more from further histories than from further versions of one, so runs count as its probes do.
constexpr std::size_t kProbesPerRun = 16;

/// The answer at a position depends on the order of a sequence, which is not judged.
bool can_be_judged(const Target& target, const Shape& shape) {
  return !shape.is_update && !shape.is_fitted && !shape.has_places && target.form(shape) != AnswerForm::none;
}

/// What an update does to a state is its meaning, so its result needs no judging. The closure engine has one slot for
/// equal states, so a merge that returns one side has that side's slot, with more events.
bool is_result_of(const MadeUpdate& update, Slot slot, const oracle::detail::Cut& cut) {
  return update.after == slot &&
         (cut.has_late() || cut.early() == (update.sees | oracle::detail::early_event(cut.latest())));
}

class KeepsEditsCheck final : public PropertyCheck {
 public:
  KeepsEditsCheck(const Target& target, const RunOptions& options)
      : PropertyCheck({.property = Property::spec, .needs_updates = true}),
        target_(target),
        purpose_(options.purpose == Purpose::searching ? Purpose::searching : Purpose::plain),
        states_(target, purpose_),
        probes_(target, kMostQueriesOfShape),
        sequences_(queries_with_places(target.vocabulary())),
        runs_per_history_(options.probes / kProbesPerRun) {}

  void restart() override {
    updates_.clear();
    runs_left_ = runs_per_history_;
  }

  void note_update(const MadeUpdate& update) override {
    const auto time = static_cast<std::size_t>(update.at.time);
    updates_.resize(std::max(updates_.size(), time));
    updates_[time - 1] = update;
  }

  bool holds(Judge& judge, const Inspection& what) override {
    const oracle::detail::Cut& cut = oracle::detail::Execution::identity(what.events);
    // A twin has been judged, and convergence has compared the two.
    if (what.twin || cut.latest() == 0) return true;
    const bool is_noted = cut.latest() <= updates_.size();
    if (is_noted && is_result_of(updates_[cut.latest() - 1], what.state.slot, cut) &&
        !is_behind(updates_[cut.latest() - 1])) {
      return true;
    }
    Opinions& opinions = judge.operations.opinions;
    if (!is_noted || cut.size_at_most() > kMostEventsOfRun || runs_left_ == 0) {
      ++opinions.none(NoOpinion::too_large);
      return true;
    }

    states_.limit_memory();
    choose_events(cut.early());
    choose_queries();
    Answers answers;
    for (const CallPtr& query : queries_) {
      judge.focus = {what.state.site, &query};
      answers.push_back(judge.executor.query(what.state.slot, *query));
    }
    judge.focus = {what.state.site};
    VersionFacts::Ruling ruling = ruling_on(judge, answers);
    ++(ruling.no_opinion ? opinions.none(*ruling.no_opinion) : opinions.judged);
    opinions.with_concurrent_edits += ruling.binds_a_concurrent_edit ? 1 : 0;
    if (!ruling.wrong) return true;

    judge.focus.call = &queries_[ruling.wrong->query];
    judge.fail_answer(Property::spec, answers[ruling.wrong->query], ruling.wrong->reason);
    judge.finding.symptom.orders = std::make_shared<const SerialOrders>(std::move(ruling.wrong->orders));
    return false;
  }

 private:
  [[nodiscard]] bool is_behind(const MadeUpdate& update) const {
    if (!target_.replicas().has_clock) return false;
    for (oracle::detail::EarlyEvents seen = update.sees; seen != 0; seen &= seen - 1) {
      if (updates_[oracle::detail::earliest_of(seen) - 1].at.clock >= update.at.clock) return true;
    }
    return false;
  }

  void choose_events(oracle::detail::EarlyEvents times) {
    events_.clear();
    for (; times != 0; times &= times - 1) {
      const MadeUpdate& made = updates_[oracle::detail::earliest_of(times) - 1];
      VersionEvent event{&made, states_.shared(made.call), 0, is_behind(made)};
      for (std::size_t earlier = 0; earlier < events_.size(); ++earlier) {
        const auto time = static_cast<oracle::detail::Tick>(events_[earlier].made->at.time);
        if ((made.sees & oracle::detail::early_event(time)) != 0) event.sees |= 1U << earlier;
      }
      events_.push_back(std::move(event));
    }
  }

  /// Their arguments follow from the events alone, so that every engine and a replay judge a version alike.
  void choose_queries() {
    History updates;
    for (const VersionEvent& event : events_) updates.push_back(Step::calling(0, event.call));
    probes_.choose_for(updates);
    queries_.clear();
    for (const CallPtr& probe : probes_.next(kMostQueriesOfShape)) {
      if (can_be_judged(target_, *probe->shape)) queries_.push_back(states_.shared(probe));
    }
  }

  VersionFacts::Ruling ruling_on(Judge& judge, const Answers& answers) {
    SerialRuns runs(target_, judge.executor, states_, events_);
    VersionFacts::Ruling ruling{NoOpinion::threw};
    try {
      if (attempt(judge, runs, SerialRuns::Times::rising, answers, ruling)) return ruling;
      if (judge.options.times_may_fall && runs.answers_show_times(queries_)) {
        attempt(judge, runs, SerialRuns::Times::own, answers, ruling);
      }
    } catch (Crash& crash) {
      // An order that no branch took may break what the subject assumes. But nothing can go on without its process.
      crash.what += " in a serial order of these updates, which keeps-edits ran";
      if (crash.ended_process || crash.is_harmful) throw;
    }
    return ruling;
  }

  /// Keeps the ruling unless this attempt has a stronger one. Gives whether no other attempt could change it.
  bool attempt(Judge& judge, SerialRuns& runs, SerialRuns::Times times, const Answers& answers,
               VersionFacts::Ruling& ruling) {
    const auto answers_alike = [&](const SerialRun& run) {
      return std::equal(queries_.begin(), queries_.end(), answers.begin(), [&](const CallPtr& query, const Value& own) {
        return oracle::detail::have_same_elements(states_.answer(*run.back().after, *query), own,
                                                  sequences_.contains(query->shape));
      });
    };
    // A version that answers as one run does has all that the runs agree on, so the others need not be made.
    const bool answers_as_a_run = runs.make(times, answers_alike);
    runs_left_ -= std::min(runs_left_, std::max<std::size_t>(runs.runs().size(), 1));
    if (answers_as_a_run) {
      ruling = {.binds_a_concurrent_edit = has_concurrent_effects(judge.executor, runs.runs().back())};
      return true;
    }
    VersionFacts::Ruling found{runs.lack()};
    if (!runs.lack()) {
      const bool trusts_true_clocks =
          times == SerialRuns::Times::rising && target_.replicas().has_clock && !runs.answers_show_times(queries_);
      found = VersionFacts(target_, judge.executor, states_, queries_, sequences_)
                  .ruling_on(answers, events_, runs.runs(), trusts_true_clocks);
    }
    if (found.wrong && target_.replicas().forks && answers_as_relay(runs.runs(), answers)) found.wrong.reset();
    if (ruling.no_opinion || found.binds_a_concurrent_edit) ruling = std::move(found);
    return ruling.wrong || runs.lack() == NoOpinion::too_large;
  }

  /// The runs of a live object are all on one replica, but what an update does may depend on who makes it, as a vote
  /// does.
  bool answers_as_relay(std::span<const SerialRun> runs, const Answers& answers) {
    if (!relay_) relay_.emplace(target_, purpose_);
    return std::any_of(runs.begin(), runs.begin() + std::min(std::ssize(runs), kMostRelays),
                       [&](const SerialRun& run) { return relay_->answers_after(run, events_, queries_) == answers; });
  }

  /// Whether two concurrent updates each change some answer, in the run or on their own branches.
  bool has_concurrent_effects(Executor& own, const SerialRun& run) {
    oracle::detail::UpdateSet with_effect = 0;
    for (const SerialStep& step : run) {
      const MadeUpdate& made = *events_[step.event].made;
      const auto changes = [&](const CallPtr& query) {
        return states_.answer(*step.before, *query) != states_.answer(*step.after, *query) ||
               own.query(made.before, *query) != own.query(made.after, *query);
      };
      if (std::none_of(queries_.begin(), queries_.end(), changes)) continue;
      if ((with_effect & ~events_[step.event].sees) != 0) return true;
      with_effect |= 1U << step.event;
    }
    return false;
  }

  Target target_;
  Purpose purpose_;
  SerialStates states_;
  /// Is made only once a version seems wrong.
  std::optional<RelayedRuns> relay_;
  Probes probes_;
  std::set<const Shape*> sequences_;
  std::size_t runs_per_history_;
  /// The engines that run no whole histories have no such limit.
  std::size_t runs_left_ = SIZE_MAX;
  std::vector<MadeUpdate> updates_;  // by time
  /// Of the version that is being judged.
  std::vector<VersionEvent> events_;
  std::vector<CallPtr> queries_;
};

}  // namespace

bool keeps_edits_can_judge(const Target& target) {
  const std::vector<Shape>& shapes = target.vocabulary().shapes;
  return std::any_of(shapes.begin(), shapes.end(), [&](const Shape& shape) { return can_be_judged(target, shape); });
}

std::unique_ptr<PropertyCheck> keeps_edits_check(const Target& target, const RunOptions& options) {
  if (!target.keeps_edits()) return nullptr;
  if (keeps_edits_can_judge(target)) return std::make_unique<KeepsEditsCheck>(target, options);
  throw Error("keeps-edits judges the answers of queries, and " + in_quotes(target.subject->name) +
              " has none that it can judge: give it a query without arguments, such as 'read', that returns its whole "
              "contents");
}

}  // namespace mrdt::detail
