#pragma once

#include <sys/types.h>
#include <array>
#include <string>

namespace mrdt::detail {

/// Starts `/bin/sh` with these three standard streams, in this process group. A stream that is negative goes to
/// /dev/null, and group 0 is a new one. Throws `Unusable`.
pid_t spawn_shell(std::string script, const std::array<int, 3>& streams, pid_t group);

/// Waits for one child, or with a negative number for all those of a group.
void reap(pid_t children);

}  // namespace mrdt::detail
