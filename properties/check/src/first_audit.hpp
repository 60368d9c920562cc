#pragma once

#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/run/audit.hpp"

namespace mrdt::detail {

/// Audits a few short random histories within the widest bounds of the plan, until one crashes.
std::optional<Misbehaviour> first_audit(const Target& target, const Settings& settings, const Plan& plan,
                                        std::optional<Death>& crashed);

}  // namespace mrdt::detail
