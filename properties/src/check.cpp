#include <algorithm>

#include "certificate/text.hpp"
#include "exhaustive/alphabet.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "report/conclude.hpp"
#include "run/audit.hpp"
#include "search/campaign.hpp"
#include "search/shrinker.hpp"

namespace mrdt::detail {
namespace {

/// One `check`: the saved histories, then the widest model, then narrower ones for as long as they fail.
class Check {
 public:
  Check(const Target& target, const Settings& settings, const Supervision& supervision)
      : target_(target),
        settings_(settings),
        checks_{
            .fast_forward = settings.fast_forward, .strict = settings.strict, .linearizable = settings.linearizable},
        death_(supervision.death),
        budget_(supervision.start, settings.seconds),
        limit_(budget_.end_of_report()),
        campaign_(target, checks_, settings, supervision),
        report_(report_on(target)) {
    report_.seed = settings.seed;
    certificate_.scope = campaign_.scope();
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
    if (const auto obstacle = settings_.engine ? std::nullopt : Alphabet::obstacle(target_, settings_.values)) {
      add_notes(report_, {"The exhaustive engine was left out: " + *obstacle + '.'});
    }
    certify(report_, std::move(certificate_));
    return std::move(report_);
  }

 private:
  std::optional<Report> first_saved_failure() {
    if (!settings_.corpus) return std::nullopt;
    const std::vector<std::string> paths = history_files_in(*settings_.corpus);
    if (const std::size_t others = files_in(*settings_.corpus).size() - paths.size(); paths.empty() && others > 0) {
      add_notes(report_, {"No file in the corpus " + in_quotes(*settings_.corpus) +
                          " was replayed, since none is named *.history."});
    }
    for (const std::string& path : paths) {
      HistoryFile file = parse_for(target_, read_source(path));
      file.headers.strict |= settings_.strict;
      file.headers.linearizable |= settings_.linearizable;
      file.headers.fast_forward |= settings_.fast_forward;
      Report report = replay(target_, file, settings_.model);
      report.histories = ++report_.histories;
      if (!report.holds()) return report;
      ++certificate_.saved_histories;
    }
    return std::nullopt;
  }

  void search() {
    std::optional<Model> model = settings_.model;
    if (death_) {
      model = conclude(*model, rerun(*death_));
    } else if (const std::optional<Misbehaviour> found = first_audit()) {
      for (Certificate::OfModel& each : certificate_.models) distrust(each.evidence, *found);
      return;
    }
    while (model) {
      const std::optional<Failure>& failure = report_.failure;
      model = conclude(*model, campaign_.search(*model, failure ? std::optional(failure->length) : std::nullopt));
    }
  }

  [[nodiscard]] std::optional<Misbehaviour> first_audit() const {
    const TimeLimit limit(budget_.end_of_preparing());
    return audit(target_, Bounds{settings_.model, settings_.steps.value_or(kDefaultSteps),
                                 settings_.branches.value_or(kDefaultBranches), settings_.fast_forward,
                                 target_.distinct_values()});
  }

  /// What the search had covered died with it, so this gives no evidence.
  [[nodiscard]] Campaign::Outcome rerun(const Death& death) const {
    Campaign::Outcome outcome;
    outcome.evidence.stop = Stop::process_ended;
    Checks thorough = checks_;
    thorough.probes = kReplayProbes;
    for (const History& history : death.histories) {
      try {
        if (std::optional<Counterexample> failure = Runner(target_, thorough).run(history)) {
          outcome.failures = {std::move(*failure)};
          return outcome;
        }
      } catch (const OutOfTime&) {
        outcome.leave_unconfirmed({.symptom = {.message = "its process " + death.cause}, .history = history});
        return outcome;
      }
    }
    distrust(outcome.evidence, {Stop::nondeterministic,
                                "Its process " + death.cause +
                                    ", but not when the last history ran again. Look for state outside the value,\n"
                                    "and for memory that it overwrites: build it with -fsanitize=address.\n"});
    return outcome;
  }

  /// The length below which the exhaustive engine found nothing.
  [[nodiscard]] std::size_t fewest_steps(const Evidence& evidence, const Counterexample& failure) const {
    const std::optional<ExhaustiveScope>& scope = certificate_.scope.exhaustive;
    if (!scope || certificate_.shard.count > 1) return 0;
    // That engine runs first and goes by length, so it had passed the shorter histories before the process died.
    if (evidence.stop == Stop::process_ended) return std::min(failure.length, scope->steps.value_or(0) + 1);
    return evidence.exhaustive_steps.value_or(0) + 1;
  }

  /// Gives false if the failure does not come again.
  bool shrink_and_confirm(Model model, const Evidence& evidence, Counterexample& failure) const {
    Counterexample shrunk = shrink_to_plainest(target_, checks_, model, failure, fewest_steps(evidence, failure));
    const std::optional<bool> fails =
        if_in_time([&] { return fails_on_replay(target_, checks_, shrunk); }, std::optional<bool>());
    // The shrinker waits only briefly for a call, so what it took for a hang must be confirmed.
    if (fails.has_value() || !shrunk.symptom.crash || !shrunk.symptom.crash->hung) failure = std::move(shrunk);
    return fails.value_or(true);
  }

  /// Gives the model to search next.
  std::optional<Model> conclude(Model model, Campaign::Outcome outcome) {
    report_.histories += outcome.evidence.histories();
    std::vector<Counterexample>& failures = outcome.failures;
    for (Counterexample& failure : failures) {
      if (shrink_and_confirm(model, outcome.evidence, failure)) continue;
      outcome.distrust(failure);
      break;
    }
    const Counterexample* suspect = outcome.distrusted ? &*outcome.distrusted
                                    : failures.empty() ? nullptr
                                                       : &failures.back();
    if (suspect != nullptr && suspect->symptom.property != Property::crash) {
      if (const std::optional<Misbehaviour> found = audit(target_, suspect->history, checks_.fast_forward)) {
        distrust(outcome.evidence, *found);
        failures.clear();
      }
    }
    for (std::size_t index = 0; index <= static_cast<std::size_t>(model); ++index) {
      certificate_.models[index].evidence = outcome.evidence;
    }
    if (failures.empty()) return std::nullopt;

    for (const Counterexample& failure : failures) {
      certificate_.add_failure(failure.model, failure.symptom.property, failure.length);
      model = std::min(model, failure.model);
      show_if_plainest(failure);
    }
    return model == Model::nested ? std::nullopt : std::optional(kModels.at(static_cast<std::size_t>(model) - 1));
  }

  /// It is explained at once, since the search of a narrower model may use up the time.
  void show_if_plainest(const Counterexample& failure) {
    const std::optional<Failure>& shown = report_.failure;
    if (!shown || plainness(failure.symptom.property, failure.length, failure.model) <=
                      plainness(shown->property, shown->length, shown->model)) {
      report_.failure = failure_from(target_, checks_, failure);
    }
  }

  static void distrust(Evidence& evidence, const Misbehaviour& found) {
    evidence.stop = found.kind;
    evidence.unrepeatable = found.text;
  }

  const Target& target_;
  const Settings& settings_;
  Checks checks_;
  const std::optional<Death>& death_;
  TimeBudget budget_;
  TimeLimit limit_;
  Campaign campaign_;
  Report report_;
  Certificate certificate_;
};

}  // namespace

Report check(const Target& target, const Settings& settings, const Supervision& supervision) {
  return Check(target, settings, supervision).run();
}

}  // namespace mrdt::detail
