#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "mrdt/detail/target.hpp"
#include "run/checks.hpp"
#include "run/linearizer.hpp"
#include "run/machine.hpp"
#include "run/observer.hpp"
#include "run/probes.hpp"
#include "run/situation_log.hpp"

namespace mrdt::detail {

/// Runs whole histories, and decides which of their states are checked, and when. It keeps its memory from one to the
/// next. A private method returns false once a property has failed.
class Checker {
 public:
  /// All three must outlive it.
  Checker(const Target& target, const Checks& checks, States& states);

  /// A long history is abandoned, with no finding, once `must_stop` is true.
  std::optional<Finding> first_failure(const History& history, const std::function<bool()>& must_stop = nullptr);
  /// In the last history.
  [[nodiscard]] Situations situations() const;
  /// In any history so far.
  [[nodiscard]] std::optional<bool> answers_differed() const { return observer_.answers_differed(); }

 private:
  using Cut = oracle::detail::Cut;

  [[nodiscard]] bool is_short() const { return length_ <= kLongestShortHistory; }
  [[nodiscard]] State head(Replica branch) const { return {machine_.head_slot(branch), {taken_, branch}}; }
  [[nodiscard]] const Cut& cut(Replica branch) const {
    return oracle::detail::Execution::identity(machine_.events(branch));
  }

  bool holds(const History& history, const std::function<bool()>& must_stop);
  bool take(const Step& step);
  bool merge(const Step& step);
  bool call(const Step& step);
  bool satisfies_monitor(Replica branch);
  bool is_linearizable(const Inspection& what);
  bool inspect_new_head(Replica branch);
  /// With at most `most` probes of each shape, and as many repeats.
  Inspection inspection_of(Replica branch, std::size_t most);
  bool inspect(const Inspection& what);
  std::optional<State> twin_of(const State& state, const oracle::Events& events);

  const Target& target_;
  const Checks& checks_;
  States& states_;
  bool compares_answers_;
  Machine machine_;
  Probes probes_;
  Observer observer_;
  SituationLog log_;
  std::unique_ptr<oracle::detail::Monitor> monitor_;
  std::optional<Linearizer> linearizer_;

  std::size_t length_ = 0;
  std::size_t per_version_ = 0;
  std::size_t taken_ = 0;
  std::size_t line_ = 0;
  RightAnswers answers_;
  std::map<Cut, State> first_with_events_;
  std::map<std::tuple<Cut, std::size_t, std::vector<Value>>, std::pair<Site, Value>> asked_;
};

}  // namespace mrdt::detail
