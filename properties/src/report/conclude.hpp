#pragma once

#include <string>
#include <vector>

#include "mrdt/detail/history_file.hpp"
#include "mrdt/report.hpp"
#include "run/runner.hpp"

namespace mrdt::detail {

/// A report with its names filled in.
Report report_on(const Target& target);

/// Throws `Error` if the subject lacks what the checks need.
void require_checkable(const Target& target, const Checks& checks);

std::vector<Property> properties_checked(const Target& target, const Checks& checks);

/// Whether the history, as it is written, fails when users replay it, and does so each time.
bool fails_on_replay(const Target& target, const Checks& checks, const Counterexample& failure);

/// The failure as users get it, explained. `origin` gives the branches' names.
Failure failure_from(const Target& target, const Checks& checks, const Counterexample& failure,
                     const HistoryFile& origin = {});

/// For a report with a failure: `X fails the S specification (holds in nested, fails in single-base)`.
/// `narrowest` is the narrowest model that is known to fail.
std::string headline(const Report& report, Model narrowest, bool rests_on_stated_answer = false);

/// Leaves out those that the report has already.
void add_notes(Report& report, const Notes& notes);
/// A line for each.
std::string notes_text(const Report& report);

/// Describes a failure that there was no time to run again.
std::string unconfirmed(const std::string& message, const History& history);
/// What `linearizable` does with a large version, as a clause.
std::string giving_up();
/// Describes a failure that did not come again, and says what to look for.
std::string unrepeatable(const Counterexample& failure);

}  // namespace mrdt::detail
