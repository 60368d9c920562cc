#pragma once

#include <string>
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"

namespace mrdt::detail {

inline std::string steps_text(std::size_t steps) { return counted(steps, "step", "steps"); }

inline std::string updates_text(std::size_t updates) { return counted(updates, "update", "updates"); }

inline std::string branches_text(std::size_t branches, const Scope& scope) {
  if (scope.has_server) return counted(branches, "client", "clients");
  return scope.has_base ? counted(branches, "branch", "branches") : counted(branches, "replica", "replicas");
}

/// The reduction lets time pass with updates that it never runs. Those may all be refused where a real one is not.
inline bool may_miss_time_gaps(const Evidence& evidence, const Scope& scope) {
  return scope.exhaustive && scope.exhaustive->reduced && !scope.exhaustive->ignores_time_gaps &&
         evidence.exhaustive.refusals.refused_updates > 0;
}

/// The end of a certificate: what each engine covered, and what that assumes.
std::string scope_text(const Certificate& certificate);

}  // namespace mrdt::detail
