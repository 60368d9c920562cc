#pragma once

#include <cstddef>
#include <vector>

#include "run/finding.hpp"
#include "run/machine.hpp"

namespace mrdt::detail {

struct State {
  Slot slot;
  Site site;
};

/// Puts questions to states and judges the answers. A method returns false once a property has failed. The finding is
/// kept up to date before each call into the subject, so that a crash is placed too.
class Observer {
 public:
  /// Spare slots from this one on are not used here.
  static constexpr Slot kSlotsUsed = 2;

  Observer(const Target& target, States& states, oracle::detail::Execution& execution, Finding& finding)
      : target_(target), states_(states), execution_(execution), finding_(finding) {}

  /// Notes what is about to be checked.
  void focus(const Site& site, const CallPtr& call = nullptr);
  bool fail(Symptom symptom);

  /// Brings an answer to the form in which it is compared.
  [[nodiscard]] Value normalised(const Call& call, Value answer) const;

  /// `spec`, for the call in focus. `stated` is the history's own answer, or null.
  bool judge(const Call& call, const Value& actual, const oracle::Events& events, const Value* stated);
  /// `spec`, for a query, or for an update repeated on a copy, up to `depth` times or until it answers null.
  bool probe(const State& state, const oracle::Events& events, const CallPtr& call, std::size_t depth);

  /// `convergence`, for the call in focus.
  bool agree(const Site& twin, const Value& twin_answer, const Value& answer);
  /// `convergence`, with the calls of `probe`.
  bool probe_both(const State& state, const State& twin, const CallPtr& call, std::size_t depth);

  bool simulates(const State& state, const oracle::Events& events);
  bool equals(const State& state, const State& twin);

  /// Whether some repeated update was still answering when it was stopped.
  [[nodiscard]] bool cut_a_probe_short() const { return cut_short_; }

 private:
  Value ask(Slot& slot, Slot copy, const Call& call, Context at);
  bool judge_stated(const Call& call, const Value& actual, const oracle::Events& events, Value stated);
  bool allowed(const Call& call, const Value& answer, const oracle::Events& events, std::optional<Value>& right) const;

  const Target& target_;
  States& states_;
  oracle::detail::Execution& execution_;
  Finding& finding_;
  bool cut_short_ = false;
};

}  // namespace mrdt::detail
