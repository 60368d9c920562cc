#pragma once

#include <optional>
#include <vector>

#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// What the engines found in one model.
struct ModelResult {
  Evidence evidence;
  /// Not shrunk. A simulation failure may be followed by a wrong answer, which users would notice.
  std::vector<Counterexample> failures;
  /// A failure that did not come again.
  std::optional<Counterexample> unrepeated;
  /// As in `SearchResult`, from all engines.
  ShapeSet ran;
  ShapeSet answer_by_replica;

  /// No failure of a subject that misbehaves counts.
  void distrust(const Misbehaviour& found);
  void distrust(const Counterexample& failure);
  /// There was no time to run this failure again, so it is only shown.
  void leave_unconfirmed(const Counterexample& failure);
};

/// What is the same for every model of one check.
struct SearchPlan {
  const Target& target;
  const Settings& settings;
  RunOptions options;
  Scope scope;
  SearchControl control;
  /// Why the closure engine cannot run, if it cannot.
  std::optional<std::string> closure_obstacle;
};

/// Runs the exhaustive, closure and random engines in turn. If a wider model has failed, at `failed_at` steps, the
/// author is waiting to see that failure. So the bounds that the settings leave open are then smaller.
ModelResult search_model(SearchPlan plan, Model model, std::optional<std::size_t> failed_at);

}  // namespace mrdt::detail
