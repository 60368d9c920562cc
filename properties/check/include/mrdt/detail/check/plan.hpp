#pragma once

#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/report/certificate.hpp"

namespace mrdt::detail {

/// What the closure stage needs besides its bounds. It makes a deep search on one element, and a wide one.
struct ClosurePlan {
  ClosureSpace deep;
  ClosureSpace wide;
  /// For the bounds that the settings leave open.
  ClosureLimits limits;
};

/// How far a check goes. It is decided once, before the search, and the certificate reports it.
struct Plan {
  RunOptions options;
  std::vector<Stage> stages;
  /// The same bounds by engine, with what they assume. It lacks `situations`, since finding those runs the subject.
  Scope scope;
  ClosurePlan closure;
};

/// The families with few updates are not needed once the closure engine has covered so many.
inline constexpr std::size_t kFewUpdates = 4;

/// The largest part of a check's calls, and of its time, that goes to trying `keeps-edits`.
inline constexpr double kMostOfTrial = 0.19;

/// Makes no call to the subject. Throws `Error` on settings that are wrong, that the chosen engine would ignore, or
/// that no search could finish.
Plan plan_of(const Target& target, const Settings& settings, const Shard& shard = {});

}  // namespace mrdt::detail
