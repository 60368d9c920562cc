#include "earlier_failures.hpp"

#include <filesystem>

#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/runner.hpp"

namespace mrdt::detail {
namespace {

/// The subject's name as it comes back from the header of a saved file.
std::string saved_name_of(const Target& target) {
  const std::string header = history_text({.headers = {.subject = {target.subject->name}}});
  return parse_headers({"", header + "a any-step\n"}).subject.text;
}

void require_declared_arguments(const HistoryFile& file) {
  for (const Step& step : file.history) {
    for (std::size_t index = 0; step.has_call() && index < step.call->arguments.size(); ++index) {
      const Value& argument = step.call->arguments[index];
      if (step.call->domain(index).may_draw(argument)) continue;
      throw error_at(file.name, step.line, printable(argument.json()) + " is outside the domain of its argument");
    }
  }
}

void require_within_bounds(const HistoryFile& file, const Target& target, const Settings& settings, const Plan& plan) {
  const History& history = file.history;
  if (const auto merge = first_merge_outside(history, settings.model, settings.fast_forward)) {
    throw error_at(file.name, history[*merge].line,
                   "this merge is outside the " + std::string(name(settings.model)) + " model");
  }
  if (const auto repeat = target.distinct_values() ? first_repeated_value(history) : std::nullopt) {
    throw error_at(file.name, history[*repeat].line, "this repeats a value, and the specification needs distinct ones");
  }
  if (length_of(history) > settings.steps.value_or(kMaxSteps) || branches_of(history) > plan.options.branches) {
    throw error_at(file.name, 0, "it has more steps or branches than this check allows");
  }
}

/// Gives nothing for a file of another subject. Throws `Error` if it does not fit this check.
std::optional<HistoryFile> read_if_own(const std::string& path, const Target& target, const Settings& settings,
                                       const Plan& plan) {
  const Source source = read_source(path);
  const std::string subject = parse_headers(source).subject.text;
  if (subject.empty()) throw error_at(path, 0, "it has no 'subject:' line to say whose it is");
  if (subject != saved_name_of(target)) return std::nullopt;
  HistoryFile file = parse_history(source, target.vocabulary());
  for (Step& step : file.history) {
    step.stated = nullptr;
    step.conflicts = false;
  }
  require_declared_arguments(file);
  require_within_bounds(file, target, settings, plan);
  return file;
}

/// The line of the first step that the subject no longer offers, or takes with other arguments.
std::optional<std::size_t> first_line_not_taken(const History& saved, const Target& target, bool fast_forward) {
  const History taken = as_taken(target, saved, fast_forward);
  auto next = taken.begin();
  for (const Step& step : saved) {
    const bool is_there = next != taken.end() && next->line == step.line;
    const bool is_same = is_there && (!step.has_call() || next->call->arguments == step.call->arguments);
    if (step.counts() && !is_same) return step.line;
    if (is_there) ++next;
  }
  return std::nullopt;
}

/// A file names no way for a merge by the subject's first way to sync, and another way may be the first by now. So each
/// way gets a turn at those merges.
std::optional<Counterexample> failure_on(const History& saved, const Target& target, const RunOptions& options) {
  const Replicas& replicas = target.replicas();
  std::optional<Counterexample> failure = Runner(target, options).run(saved);
  for (std::size_t way = 1; !failure && !replicas.has_server && way < replicas.syncs.size(); ++way) {
    History history = saved;
    for (Step& step : history) {
      if (step.merges() && step.way == nullptr) step.way = replicas.sync_numbered(way);
    }
    failure = Runner(target, options).run(history);
  }
  return failure;
}

}  // namespace

EarlierFailures replay_earlier_failures(const Target& target, const Settings& settings, const Plan& plan) {
  EarlierFailures result;
  std::error_code ignored;
  if (!settings.failures || !std::filesystem::exists(*settings.failures, ignored)) return result;
  const auto skip = [&](const Error& misfit) {
    result.notes.push_back("A saved failure does not fit this check, and was skipped: " + std::string(misfit.what()) +
                           ". Delete it if it is obsolete.");
  };
  const RunOptions options =
      plan.options.with(&RunOptions::probes, kReplayProbes).with(&RunOptions::model, settings.model);
  for (const std::string& path : history_files_in(*settings.failures)) {
    std::optional<HistoryFile> file;
    try {
      file = read_if_own(path, target, settings, plan);
    } catch (const Error& misfit) {
      skip(misfit);
    }
    if (!file) continue;
    result.failure = failure_on(file->history, target, options);
    if (result.failure) {
      result.notes.push_back("The saved history " + printable(path) + " still fails.");
      break;
    }
    if (const auto line = first_line_not_taken(file->history, target, settings.fast_forward)) {
      skip(error_at(path, *line, "the subject does not offer this step here"));
    } else {
      ++result.passed;
    }
  }
  return result;
}

}  // namespace mrdt::detail
