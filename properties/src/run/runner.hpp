#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "mrdt/detail/plainness.hpp"
#include "run/checker.hpp"
#include "run/finding.hpp"

namespace mrdt::detail {

/// A failure written out as a plain history, in which every probe that mattered is a step.
struct Counterexample {
  Symptom symptom;
  History history;
  /// Where the final calls, which only observe the fault, begin.
  std::size_t observed_from = 0;
  std::size_t length = 0;
  Model model = Model::nested;
  /// Of the step that was being checked, if it came from a file.
  std::size_t line = 0;
};

/// One running subject, which takes history after history.
class Runner {
 public:
  Runner(const Target& target, const Checks& checks);

  /// Says which histories will be run next, so that a subject in another process can work ahead.
  void preview(std::span<const History> histories);
  /// A long history is abandoned, with no failure, once `must_stop` is true.
  std::optional<Counterexample> run(const History& history, const std::function<bool()>& must_stop = nullptr);
  /// Those that the last history met.
  [[nodiscard]] Situations situations() const { return situations_; }
  [[nodiscard]] std::optional<bool> answers_differed() const { return checker_.answers_differed(); }
  /// For a finding in this history, whoever made it.
  Counterexample write_out(const History& history, const Finding& finding);

 private:
  std::optional<Finding> first_failure(const History& history, const std::function<bool()>& must_stop = nullptr);

  Target target_;
  Checks checks_;
  std::unique_ptr<States> states_;
  Checker checker_;
  Situations situations_;
  std::size_t previewed_ = 0;
};

/// Whether fresh runs of the history fail just as it did. Throws `OutOfTime` only if there was no time for even one.
bool reproduces(const Target& target, const Checks& checks, const History& history, const Counterexample& failure);

/// Whether some property cannot be judged from one version and its events alone.
inline bool needs_whole_histories(const Target& target, const Checks& checks) {
  return target.is_monitored() || checks.linearizable;
}

/// The same checks, less those that cannot matter to the property but could fail before it does.
Checks narrowed_to(Property property, Checks checks);

}  // namespace mrdt::detail
