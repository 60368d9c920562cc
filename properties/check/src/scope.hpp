#pragma once

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// What a check with these settings is to cover, with every default filled in. Throws `Error` on settings that are
/// wrong, that the chosen engine would ignore, or that no search could finish.
Scope scope_of(const Target& target, const RunOptions& options, const Settings& settings, const Shard& shard);

/// Makes those checks of the settings that need no subject.
void validate(const Settings& settings, const Shard& shard);

std::vector<Property> properties_checked(const Target& target, const RunOptions& options);

}  // namespace mrdt::detail
