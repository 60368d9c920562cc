#pragma once

#include <optional>
#include <vector>

#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/run/audit.hpp"

namespace mrdt::detail {

/// What the engines found in one model.
struct ModelResult {
  Evidence evidence;
  /// Not shrunk. A simulation failure may be followed by a wrong answer, which users would notice.
  std::vector<Counterexample> failures;
  /// A failure that did not come again.
  std::optional<Counterexample> unrepeated;
  /// From all engines.
  OperationsSeen operations;
  /// The stage that found the first failure, if there is one.
  const Stage* last_stage = nullptr;

  /// No failure of a subject that misbehaves counts.
  void distrust(const Misbehaviour& found);
  void distrust(const Counterexample& failure);
  /// There was no time to run this failure again, so it is only shown.
  void leave_unconfirmed(const Counterexample& failure);
};

/// The search of one model.
struct ModelSearch {
  const Target& target;
  const Settings& settings;
  const Plan& plan;
  SearchControl control;
  Model model;
  /// If a wider model has failed, at so many steps, the author is waiting to see that failure. So the bounds that the
  /// settings leave open are then smaller.
  std::optional<std::size_t> failed_at;
  /// The stage in which it failed.
  const Stage* failed_in = nullptr;
};

/// Runs the plan's stages in turn, until one finds a failure that users could observe.
ModelResult run_stages(const ModelSearch& search);

/// Runs the deep and the wide search by turns, the cheaper step first. Gives the result of the last step, with the
/// operations that ran in any.
ClosureResult run_closure_stage(const ModelSearch& search, Evidence& evidence);

/// For the histories of a random stage.
Bounds bounds_of(const ModelSearch& search, const Stage& stage);

}  // namespace mrdt::detail
