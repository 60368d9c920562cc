#include "run/audit.hpp"

#include <algorithm>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/detail/text.hpp"
#include "run/machine.hpp"
#include "run/probes.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostStepsAudited = 24;
constexpr std::size_t kProbesAudited = 4;
constexpr std::size_t kStepsOfSample = 12;
constexpr std::uint64_t kHistoriesOfSample = 8;

class Auditor {
 public:
  Auditor(const Target& target, const History& history, bool fast_forward)
      : target_(target),
        history_(history.begin(),
                 history.begin() + static_cast<std::ptrdiff_t>(std::min(history.size(), kMostStepsAudited))),
        states_(target.subject->start()),
        machine_(*states_, fast_forward) {
    Probes probes(target, kProbesAudited);
    probes.choose_for(history_);
    probes_ = probes.next(kProbesAudited);
  }

  /// What changed, or nothing. Throws `Crash`.
  std::string first_change() {
    preview(*states_, [&] { run(); });
    return run();
  }

 private:
  std::string run() {
    const std::vector<std::string> names = all_branch_names({.history = history_});
    std::string steps;
    known_.clear();
    makers_ = {0};
    machine_.start();
    std::string change = change_since_last_look();
    for (auto step = history_.begin(); change.empty() && step != history_.end(); ++step) {
      steps.append("  ").append(printable(step_text(*step, names), 200)) += '\n';
      machine_.take(*step);
      makers_.resize(machine_.graph().versions(), step->branch);
      change = change_since_last_look();
    }
    return change.empty() ? "" : steps + (steps.empty() ? "At the start, " : "\nAfter these steps, ") + change;
  }

  /// A new version is asked twice, since asking may be what changes it.
  std::string change_since_last_look() {
    while (known_.size() < machine_.graph().versions()) {
      known_.push_back(answers_of(static_cast<VersionId>(known_.size())));
    }
    for (VersionId version = 0; version < known_.size(); ++version) {
      const std::vector<Value> answers = answers_of(version);
      const auto [now, before] = std::mismatch(answers.begin(), answers.end(), known_[version].begin());
      if (now == answers.end()) continue;
      return "a stored state answers " +
             in_quotes(call_text(*probes_[static_cast<std::size_t>(now - answers.begin())])) + " with " +
             printable(readable(*now), 200) + ", and it gave " + printable(readable(*before), 200) + " before.\n";
    }
    return "";
  }

  std::vector<Value> answers_of(VersionId version) {
    std::vector<Value> answers;
    for (const CallPtr& probe : probes_) {
      Slot slot = machine_.slot(version);
      answers.push_back(probe_once(target_, *states_, *probe, slot, 0, {std::ssize(history_) + 1, makers_[version]}));
    }
    return answers;
  }

  const Target& target_;
  History history_;
  std::unique_ptr<States> states_;
  Machine machine_;
  std::vector<CallPtr> probes_;
  std::vector<std::vector<Value>> known_;  // by version
  std::vector<Replica> makers_;            // by version: it is probed as the replica that made it
};

std::optional<Misbehaviour> audit_or_crash(const Target& target, const History& history, bool fast_forward) {
  const auto look = [&] { return Auditor(target, history, fast_forward).first_change(); };
  const std::string change = look();
  if (change.empty()) return std::nullopt;
  for (int repeat = 0; repeat < 3; ++repeat) {
    if (if_in_time(look, change) == change) continue;
    return Misbehaviour{Stop::nondeterministic,
                        change +
                            "The same history then behaved differently. Look for state outside the value: a global, a "
                            "clock, a random number, an address.\n"};
  }
  return Misbehaviour{Stop::changes_inputs,
                      change +
                          "A call changed a stored state that it should only read. Copy before changing, and look for "
                          "copies that share their contents.\n"};
}

}  // namespace

// A crash is for the search to report.

std::optional<Misbehaviour> audit(const Target& target, const History& history, bool fast_forward) {
  try {
    return audit_or_crash(target, history, fast_forward);
  } catch (const Crash&) {
    return std::nullopt;
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
}

std::optional<Misbehaviour> audit(const Target& target, Bounds bounds) {
  bounds.steps = std::min(bounds.steps, kStepsOfSample);
  try {
    for (std::uint64_t seed = 0; seed < kHistoriesOfSample; ++seed) {
      if (auto found = audit_or_crash(target, generate(target.vocabulary(), bounds, seed), bounds.fast_forward)) {
        return found;
      }
    }
    return std::nullopt;
  } catch (const Crash&) {
    return std::nullopt;
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
}

}  // namespace mrdt::detail
