#include <limits>

#include "mrdt/detail/text.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "report/conclude.hpp"
#include "search/random_search.hpp"
#include "search/shrinker.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kDefaultHistories = 10'000;
// By then the verdict is settled, and the author is waiting to see the failure.
constexpr std::uint64_t kDefaultHistoriesAfterFailure = 1'000;
constexpr double kMostSeconds = 1e9;

Budget budget_of(const Settings& settings) {
  if (settings.histories == std::uint64_t{0}) throw Error("histories must be at least 1");
  if (!settings.seconds) return {settings.histories.value_or(kDefaultHistories)};
  if (!(*settings.seconds > 0 && *settings.seconds <= kMostSeconds)) {
    throw Error("the time must be a number of seconds above 0, and at most a billion");
  }
  using Clock = std::chrono::steady_clock;
  return {settings.histories.value_or(std::numeric_limits<std::uint64_t>::max()),
          Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(*settings.seconds))};
}

std::string histories_text(std::uint64_t count) { return counted(count, "random history", "random histories"); }

/// One `check`: the saved histories, then the widest model, then narrower ones for as long as they fail.
class Check {
 public:
  Check(const Target& target, const Settings& settings)
      : target_(target),
        settings_(settings),
        checks_{.fast_forward = settings.fast_forward, .strict = settings.strict},
        bounds_{settings.model, settings.steps.value_or(kDefaultSteps), settings.branches.value_or(kDefaultBranches),
                settings.fast_forward, target.distinct_values()},
        budget_(budget_of(settings)),
        report_(report_on(target)) {
    bounds_.validate();
    require_checkable(target, checks_);
    report_.seed = settings.seed;
  }

  Report run() && {
    if (std::optional<Report> saved = first_saved_failure()) return *saved;
    SearchResult result = search();
    if (result.failure) {
      narrow_down(std::move(result));
    } else if (result.timed_out && (settings_.histories || result.histories == 0)) {
      report_.text = printable(report_.subject) + " is inconclusive: the time ran out after " +
                     histories_text(result.histories) + ", none of which failed.\n";
    } else {
      report_.verdict = Verdict::holds;
      report_.holds_in = bounds_.model;
      report_.text = printable(report_.subject) + " holds in " + std::string(name(bounds_.model)) +
                     (report_.spec.empty() ? ", without a specification" : ", against " + printable(report_.spec)) +
                     ".\nChecked: " + properties_checked(target_, checks_) + ".\n" + evidence(result);
    }
    return std::move(report_);
  }

 private:
  std::optional<Report> first_saved_failure() {
    if (!settings_.corpus) return std::nullopt;
    for (const std::string& path : history_files_in(*settings_.corpus)) {
      HistoryFile file = parse_for(target_, read_source(path));
      file.headers.strict |= settings_.strict;
      file.headers.fast_forward |= settings_.fast_forward;
      Report report = replay(target_, file, settings_.model);
      report.histories = ++report_.histories;
      if (!report.holds()) return report;
      ++saved_;
    }
    return std::nullopt;
  }

  SearchResult search() {
    SearchResult result = random_search(target_, checks_, bounds_, settings_.seed, budget_);
    report_.histories += result.histories;
    return result;
  }

  void narrow_down(SearchResult result) {
    budget_.histories = settings_.histories.value_or(kDefaultHistoriesAfterFailure);
    Counterexample failure;
    while (result.failure) {
      if (!result.stable) return conclude_unstable(report_, *result.failure);
      failure = shrink_to_plainest(target_, checks_, bounds_.model, std::move(*result.failure));
      if (failure.model == Model::nested) break;
      bounds_.model = kModels.at(static_cast<std::size_t>(failure.model) - 1);
      result = search();
      if (!result.failure && !result.timed_out) report_.holds_in = bounds_.model;
    }
    conclude_shrunk(report_, target_, checks_, failure);
    if (report_.holds_in) {
      report_.text += "\nIn the " + std::string(name(bounds_.model)) + " model: " + evidence(result);
    } else if (report_.failure) {
      report_.text += "\nFound with seed " + std::to_string(settings_.seed) + ".\n";
    }
  }

  [[nodiscard]] std::string evidence(const SearchResult& result) const {
    return histories_text(result.histories) + " of up to " + counted(bounds_.steps, "step", "steps") + " on up to " +
           counted(bounds_.branches, "branch", "branches") + (bounds_.fast_forward ? ", with fast-forward," : "") +
           " passed (seed " + std::to_string(settings_.seed) + ")" +
           (saved_ == 0 ? "" : ", and so did " + counted(saved_, "saved history", "saved histories")) +
           ".\nThat is evidence up to this bound, not proof.\n";
  }

  const Target& target_;
  const Settings& settings_;
  Checks checks_;
  Bounds bounds_;
  Budget budget_;
  Report report_;
  std::uint64_t saved_ = 0;
};

}  // namespace

Report check(const Target& target, const Settings& settings) { return Check(target, settings).run(); }

}  // namespace mrdt::detail
