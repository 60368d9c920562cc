#pragma once

#include <string>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/report.hpp"
#include "run/runner.hpp"

namespace mrdt::detail {

/// A report with its names filled in.
Report report_on(const Target& target);

/// Throws `Error` if the subject lacks what the checks need.
void require_checkable(const Target& target, const Checks& checks);

/// Makes the report say that the subject is nondeterministic.
void conclude_unstable(Report& report, const Counterexample& failure);

/// Makes the report say that the subject fails, and explain how. `origin` gives the branches' names and the file's.
void conclude_failed(Report& report, const Target& target, const Checks& checks, const Counterexample& failure,
                     const HistoryFile& origin = {});

/// As `conclude_failed`, once a replay of the shrunk history has failed too, and else as `conclude_unstable`.
void conclude_shrunk(Report& report, const Target& target, const Checks& checks, const Counterexample& failure);

/// As in `spec, convergence, simulation and crash`.
std::string properties_checked(const Target& target, const Checks& checks);

}  // namespace mrdt::detail
