#include "mrdt/detail/run/audit.hpp"

#include <algorithm>

#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/branches.hpp"
#include "mrdt/detail/run/probes.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostStepsAudited = 24;
constexpr std::size_t kProbesAudited = 4;
constexpr std::size_t kProbesAskedAlone = 8;

class Auditor {
 public:
  Auditor(const Target& target, const History& history, bool fast_forward)
      : history_(prefix_of(history, kMostStepsAudited)), executor_(target), branches_(executor_, fast_forward) {
    Probes probes(target, kProbesAudited);
    probes.choose_for(history_);
    probes_ = probes.next(kProbesAudited);
  }

  /// What changed, or nothing. Throws `Crash`.
  std::string first_change() {
    return Scouting::run([&] { return run(); });
  }

 private:
  std::string run() {
    known_.clear();
    makers_ = {0};
    branches_.start();
    std::string change = change_since_last_look();
    std::size_t taken = 0;
    for (; change.empty() && taken < history_.size(); ++taken) {
      branches_.take(history_[taken]);
      const Replica branch = history_[taken].branch;
      makers_.resize(branches_.graph().versions(),
                     branches_.gaps().has_gap(branch) ? std::nullopt : std::optional(branch));
      change = change_since_last_look();
    }
    if (change.empty()) change = change_by_other_probes();
    if (change.empty()) return "";
    return indented_steps(prefix_of(history_, taken)) + (taken == 0 ? "At the start, " : "\nAfter these steps, ") +
           change;
  }

  /// A query may tidy up a `mutable` member, and so hide a fault from the next query. So a few probes are asked alone.
  std::string change_by_other_probes() {
    for (std::size_t probe = 0; probe < probes_.size(); probe += 1 + probes_.size() / kProbesAskedAlone) {
      const std::vector<Value> alone = answers_alone(*probes_[probe]);
      for (VersionId version = 0; version < known_.size(); ++version) {
        // If a second run gives yet other answers, the subject is nondeterministic, and the search will show how.
        if (alone[version] == known_[version][probe] || alone != answers_alone(*probes_[probe])) continue;
        return "a stored state answers " + in_quotes(call_text(*probes_[probe])) + " with " +
               printable(readable(alone[version]), 200) + ", but with " +
               printable(readable(known_[version][probe]), 200) + " after other queries.\n";
      }
    }
    return "";
  }

  /// Runs the history again, and gives each version's answer to this one probe.
  std::vector<Value> answers_alone(const Call& probe) {
    branches_.start();
    for (const Step& step : history_) {
      if (step.counts()) branches_.take(step);
    }
    std::vector<Value> answers;
    for (VersionId version = 0; version < known_.size(); ++version) answers.push_back(answer_of(version, probe));
    return answers;
  }

  /// A new version is asked twice, since asking may be what changes it.
  std::string change_since_last_look() {
    while (known_.size() < branches_.graph().versions()) {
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

  Value answer_of(VersionId version, const Call& probe) {
    if (!makers_[version]) return {};
    try {
      return Drain(executor_, probe, branches_.slot(version), {std::ssize(history_) + 1, *makers_[version]}, 1).next();
    } catch (const Crash& crash) {
      // An update gets a later time here than a replay would give it, so a replay might not show this crash.
      if (crash.ended_process || !probe.shape->is_update) throw;
      return {};
    }
  }

  std::vector<Value> answers_of(VersionId version) {
    std::vector<Value> answers;
    for (const CallPtr& probe : probes_) answers.push_back(answer_of(version, *probe));
    return answers;
  }

  History history_;
  Executor executor_;
  Branches branches_;
  std::vector<CallPtr> probes_;
  std::vector<std::vector<Value>> known_;  // by version
  /// By version. It is probed as the replica that made it, unless it has a gap.
  std::vector<std::optional<Replica>> makers_;
};

std::optional<Misbehaviour> audit_or_crash(const Target& target, const History& history, bool fast_forward) {
  const auto look = [&] { return Auditor(target, history, fast_forward).first_change(); };
  const std::string change = look();
  if (change.empty()) return std::nullopt;
  for (int repeat = 0; repeat < 3; ++repeat) {
    if (if_in_time(look, change) == change) continue;
    return Misbehaviour{true,
                        change +
                            "The same history then behaved differently. Look for state outside the value: a global, a "
                            "clock, a random number, an address.\n"};
  }
  return Misbehaviour{false,
                      change +
                          "A call changed a stored state that it should only read. Copy before changing, and look for "
                          "copies that share their contents.\n"};
}

}  // namespace

std::optional<Misbehaviour> audit(const Target& target, const History& history, bool fast_forward,
                                  std::optional<Death>* crashed) {
  try {
    return audit_or_crash(target, history, fast_forward);
  } catch (const Crash& crash) {
    if (crashed != nullptr) *crashed = {crash.what, {history}};
    return std::nullopt;
  } catch (const ImpossibleStep&) {
    return std::nullopt;  // it lies past the failure that is being audited
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
}

}  // namespace mrdt::detail
