#pragma once

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// Pools and rounds each take a share of the random histories, but of no more than this many.
inline constexpr std::uint64_t kMostHistoriesToShare = 10'000;
/// For a subject with `forks`. A round costs about a sixth of an ordinary history, and the default budget allows for
/// it.
inline constexpr double kShareOfRounds = 0.8;

/// What a check with these settings is to cover, with every default filled in. Throws `Error` on settings that are
/// wrong, that the chosen engine would ignore, or that no search could finish.
Scope scope_of(const Target& target, const RunOptions& options, const Settings& settings, const Shard& shard);

/// Makes those checks of the settings that need no subject.
void validate(const Settings& settings, const Shard& shard);

std::vector<Property> properties_checked(const Target& target, const RunOptions& options);

}  // namespace mrdt::detail
