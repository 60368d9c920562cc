#include <algorithm>

#include "behind_server.hpp"
#include "earlier_failures.hpp"
#include "first_audit.hpp"
#include "model_search.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "mrdt/detail/shrink/shrinker.hpp"
#include "never_ran.hpp"
#include "possible_situations.hpp"
#include "shorter_failure.hpp"
#include "trial.hpp"

namespace mrdt::detail {
namespace {

constexpr Seconds kLongestTrial(3);

bool is_due_for_trial(const Plan& plan) {
  return plan.stages.back().name == kTrial && plan.stages.back().always_runs();
}

SearchControl control_of(const Target& target, const Settings& settings, const Plan& plan,
                         const Supervision& supervision) {
  std::optional<Clock::time_point> deadline = TimeBudget(supervision.start, settings.seconds).end_of_search();
  // A search without a number of histories would leave no time for trying keeps-edits.
  if (deadline && !settings.histories && is_due_for_trial(plan)) {
    *deadline -= std::chrono::duration_cast<Clock::duration>(
        std::min<Seconds>((*deadline - supervision.start) * kMostOfTrial / 2, kLongestTrial));
  }
  // After a death each run is first tried in a child process, which only one thread can arrange.
  return {.shard = supervision.shard,
          .jobs = supervision.death ? 1 : settings.jobs,
          .deadline = deadline,
          .interrupted = supervision.interrupted,
          .progress = supervision.progress,
          .random_histories = settings.histories,
          .names_model = target.replicas().has_base,
          .sampler = supervision.sampler ? &*supervision.sampler : nullptr,
          .lanes = lanes_of(target, plan.options)};
}

/// One `check`: it replays the saved histories, searches the widest model, and then narrower ones for as long as they
/// fail.
class Check {
 public:
  Check(const Target& target, const Settings& settings, const Supervision& supervision)
      : target_(target),
        settings_(settings),
        death_(supervision.death),
        earlier_crash_(supervision.earlier_crash),
        budget_(supervision.start, settings.seconds),
        limit_(budget_.end_of_report()),
        plan_(plan_of(target, settings, supervision.shard)),
        control_(control_of(target, settings, plan_, supervision)),
        report_(report_on(target)) {
    report_.seed = settings.seed;
    add_notes(report_, supervision.notes);
    if (supervision.sampler && plan_.scope.random) plan_.scope.random->rapidcheck_size = supervision.sampler->max_size;
    certificate_.scope = plan_.scope;
    certificate_.scope.situations = possible_situations(target);
    certificate_.scope.least = settings.least;
    certificate_.shard = supervision.shard;
    certificate_.models.resize(static_cast<std::size_t>(settings.model) + 1);
  }

  Report run() && {
    try {
      if (std::optional<Report> saved = first_saved_failure()) return *saved;
      search();
    } catch (const OutOfTime&) {
      for (Certificate::OfModel& model : certificate_.models) model.evidence.stop = Stop::out_of_time;
    }
    add_notes(report_, target_.notes());
    try_keeps_edits();
    if (report_.failure && !death_ && certificate_.shard.count == 1) {
      add_notes(report_, note_on_server({target_, settings_, plan_, control_, settings_.model, {}}, *report_.failure));
    }
    if (const std::string& obstacle = stage_of(Engine::exhaustive).left_out; !settings_.engine && !obstacle.empty()) {
      add_notes(report_, {"The exhaustive engine was left out: " + obstacle + '.'});
    }
    certificate_.stages = plan_.stages;
    certify(report_, std::move(certificate_));
    return std::move(report_);
  }

 private:
  Stage& stage_of(Engine engine) {
    return *std::find_if(plan_.stages.begin(), plan_.stages.end(),
                         [&](const Stage& stage) { return stage.engine == engine; });
  }

  std::optional<Report> first_saved_failure() {
    if (!settings_.corpus) return std::nullopt;
    const std::vector<std::string> paths = history_files_in(*settings_.corpus);
    if (const std::size_t others = files_in(*settings_.corpus).size() - paths.size(); paths.empty() && others > 0) {
      add_notes(report_, {"No file in the corpus " + in_quotes(*settings_.corpus) +
                          " was replayed, since none is named *.history."});
    }
    for (const std::string& path : paths) {
      HistoryFile file = parse_for(target_, read_source(path));
      file.headers.requested.add(requested_by(settings_));
      file.headers.fast_forward |= settings_.fast_forward;
      Report report = replay(target_, file, settings_.model);
      report.histories = ++report_.histories;
      if (!report.holds()) return report;
      ++certificate_.saved_histories;
    }
    return std::nullopt;
  }

  std::optional<Counterexample> earlier_failure() {
    EarlierFailures earlier = replay_earlier_failures(target_, settings_, plan_);
    add_notes(report_, earlier.notes);
    certificate_.saved_histories += earlier.passed;
    has_earlier_failure_ = earlier.failure.has_value();
    return std::move(earlier.failure);
  }

  void search() {
    std::optional<Model> model = settings_.model;
    if (death_) {
      const ModelResult result = rerun(*death_);
      if (death_->was_in_closure && result.failures.empty()) {
        stage_of(Engine::closure).left_out =
            "the subject " + death_->cause + " on a state of its sets, but no history was found that makes that state";
      } else {
        model = conclude(*model, result);
      }
    } else if (const std::optional<Misbehaviour> found = audit_first()) {
      ModelResult result;
      result.distrust(*found);
      model = conclude(*model, result);
    } else if (const std::optional<Counterexample> failure = earlier_failure()) {
      ModelResult result;
      result.failures = {*failure};
      model = conclude(*model, result);
    }
    for (const Stage* failed_in = nullptr; model;) {
      const std::optional<Failure>& failure = report_.failure;
      control_.wider_model_failed = failure.has_value();
      const auto failed_at = failure ? std::optional(failure->length) : std::nullopt;
      ModelResult result = run_stages({target_, settings_, plan_, control_, *model, failed_at, failed_in});
      failed_in = result.last_stage;
      model = conclude(*model, std::move(result));
    }
    if (earlier_crash_ && !report_.failure && certificate_.models.back().evidence.unrepeatable.empty()) {
      conclude(settings_.model, rerun(*earlier_crash_));
    }
  }

  void try_keeps_edits() {
    const Stage& stage = plan_.stages.back();
    if (!is_due_for_trial(plan_) || report_.failure || death_ || certificate_.models.back().evidence.stop) return;
    SearchControl control = control_;
    control.deadline = budget_.end_of_search();
    Extent reached;
    add_notes(report_, run_trial_stage({target_, settings_, plan_, control, settings_.model, {}}, stage, reached));
    for (Certificate::OfModel& model : certificate_.models) model.evidence.reached[stage.name] = reached;
  }

  std::optional<Misbehaviour> audit_first() {
    const TimeLimit limit(budget_.end_of_preparing());
    return first_audit(target_, settings_, plan_, earlier_crash_);
  }

  /// Looks for the failure in the histories that were running. The search's counts died with it, so there is no
  /// evidence.
  [[nodiscard]] ModelResult rerun(const Death& death) const {
    ModelResult result;
    result.evidence.stop = Stop::process_ended;
    for (const History& history : death.histories) {
      try {
        if (std::optional<Counterexample> failure = Runner(target_, plan_.options.as_in_replay()).run(history)) {
          result.failures = {std::move(*failure)};
          return result;
        }
      } catch (const OutOfTime&) {
        result.leave_unconfirmed({.symptom = {.message = "the subject " + death.cause}, .history = history});
        return result;
      }
    }
    result.distrust(Misbehaviour{
        true, "It " + death.cause +
                  ", but not when the last history ran again. Look for state outside the value,\n"
                  "for a show() that crashes, and for memory that it overwrites: build it with -fsanitize=address.\n"});
    return result;
  }

  /// The length below which the exhaustive engine found nothing.
  [[nodiscard]] std::size_t fewest_steps(const Evidence& evidence, const Counterexample& failure) const {
    const std::optional<ExhaustiveScope>& scope = certificate_.scope.exhaustive;
    if (!scope || certificate_.shard.count > 1 || certificate_.scope.has_clock) return 0;
    // That engine runs first and goes by length, so it had passed the shorter histories before the process died.
    if (evidence.stop == Stop::process_ended) return std::min(failure.length, scope->steps.value_or(0) + 1);
    return evidence.exhaustive_steps.value_or(0) + 1;
  }

  /// Gives false if the failure does not come again.
  bool shrink_and_confirm(Model model, const Evidence& evidence, Counterexample& failure) const {
    const std::size_t fewest = fewest_steps(evidence, failure);
    Counterexample shrunk = shrink_to_best_ranked(target_, plan_.options, model, failure, fewest);
    // A narrower model's failure is only searched for to tell which models are safe, and an author who is mending a
    // saved failure wants to see that one again.
    if (model == settings_.model && !has_earlier_failure_) {
      shrunk = shortest_of_several({target_, settings_, plan_, control_, model, {}}, std::move(shrunk), fewest);
    }
    const std::optional<bool> fails =
        if_in_time([&] { return fails_on_replay(target_, plan_.options, shrunk); }, std::optional<bool>());
    // The shrinker waits only briefly for a call, so what it took for a hang must be confirmed.
    if (fails.has_value() || !shrunk.symptom.crash || !shrunk.symptom.crash->hung) failure = std::move(shrunk);
    return fails.value_or(true);
  }

  /// Shrinks and records what the model's search found, and gives the model to search next.
  std::optional<Model> conclude(Model model, ModelResult result) {
    report_.histories += result.evidence.histories();
    std::vector<Counterexample>& failures = result.failures;
    for (Counterexample& failure : failures) {
      if (shrink_and_confirm(model, result.evidence, failure)) continue;
      result.distrust(failure);
      break;
    }
    const Counterexample* suspect = result.unrepeated  ? &*result.unrepeated
                                    : failures.empty() ? nullptr
                                                       : &failures.back();
    if (suspect != nullptr && suspect->symptom.property != Property::crash) {
      if (const auto found = audit(target_, suspect->history, settings_.fast_forward)) result.distrust(*found);
    }
    for (std::size_t index = 0; index <= static_cast<std::size_t>(model); ++index) {
      certificate_.models[index].evidence = result.evidence;
    }
    note_replica_dependent_updates(result.operations.replica_dependent);
    if (failures.empty()) return std::nullopt;

    for (const Counterexample& failure : failures) {
      certificate_.add_failure(failure.model, failure.symptom.property, failure.length);
      model = std::min(model, failure.model);
      show_if_best_ranked(failure);
    }
    if (!target_.replicas().has_models()) {
      // The narrower models are not searched, so nothing speaks for them.
      for (std::size_t index = 0; index < static_cast<std::size_t>(model); ++index) {
        certificate_.models[index].evidence = {};
      }
      return std::nullopt;
    }
    return model == Model::nested ? std::nullopt : std::optional(kModels.at(static_cast<std::size_t>(model) - 1));
  }

  /// A fork may hide a real difference, as by sorting what it copies, and nothing tells that from an undo.
  void note_replica_dependent_updates(const ShapeSet& updates) {
    for (const Shape& shape : target_.vocabulary().shapes) {
      if (!updates.has(shape)) continue;
      add_notes(report_,
                {"Replicas with the same events answered " + in_quotes(name_of_operation(shape, target_.vocabulary())) +
                 " differently, and new forks of them did not, or would have passed the bound on branches. That is "
                 "right for an update like an undo. "
                 "Otherwise they diverge: add a query that shows what it reads."});
    }
  }

  /// The failure is explained at once, since the search of a narrower model may use up the time.
  void show_if_best_ranked(const Counterexample& failure) {
    const std::optional<Failure>& shown = report_.failure;
    if (!shown || rank_of(failure.symptom.property, failure.length, failure.model) <=
                      rank_of(shown->property, shown->length, shown->model)) {
      report_.failure = failure_from(target_, plan_.options, failure);
    }
  }

  const Target& target_;
  const Settings& settings_;
  const std::optional<Death>& death_;
  std::optional<Death> earlier_crash_;
  TimeBudget budget_;
  TimeLimit limit_;
  Plan plan_;
  SearchControl control_;
  Report report_;
  Certificate certificate_;
  bool has_earlier_failure_ = false;
};

bool is_nondeterministic(const Report& report) {
  return report.certificate != nullptr && !report.failure &&
         report.certificate->models.back().evidence.stop == Stop::nondeterministic;
}

}  // namespace

Report check(const Target& target, const Settings& settings, const Supervision& supervision) {
  Report report = Check(target, settings, supervision).run();
  if (!target.subject->end_idle_processes || !is_nondeterministic(report)) return report;

  // The failure that did not come again may have needed another history, which shared its states or its process.
  target.subject->end_idle_processes();
  Subject apart = *target.subject;
  apart.lanes = 1;
  apart.start = [&](Purpose purpose) {
    return target.subject->start(purpose == Purpose::searching ? Purpose::plain : purpose);
  };
  Supervision again = supervision;
  again.earlier_crash.reset();
  Report of_apart = Check({&apart, target.spec, target.own_rule}, settings, again).run();
  if (of_apart.failure || of_apart.unrepeatable) return of_apart;
  // Passing apart clears the subject only if sharing is shown to be the cause, by failing once more.
  if (!of_apart.holds() || !is_nondeterministic(Check(target, settings, again).run())) return report;
  add_notes(of_apart, {"It failed when histories ran side by side and shared their first states, but not when they ran "
                       "one at a time. Look for a call that changes a stored state, and for a table or a resource that "
                       "all states share."});
  if (target.replicas().has_server) {
    add_notes(of_apart,
              {"Look also for a client and a server that share an object, or keep a reference to each other."});
  }
  certify(of_apart, *of_apart.certificate);
  return of_apart;
}

}  // namespace mrdt::detail
