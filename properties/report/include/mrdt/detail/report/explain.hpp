#pragma once

#include <string>

#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/run/opinions.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// A report with its names filled in.
Report report_on(const Target& target);

/// Runs the failure's history again, and explains it. `origin` gives the branches' names.
Failure failure_from(const Target& target, const RunOptions& options, const Counterexample& failure,
                     const HistoryFile& origin = {});

/// For a report with a failure: `X fails the S specification (holds in nested, fails in single-base)`.
/// `narrowest` is the narrowest model that is known to fail. Without it, the line names no model.
std::string headline(const Report& report, std::optional<Model> narrowest, bool rests_on_stated_answer = false);

/// Leaves out the notes that the report has already.
void add_notes(Report& report, const Notes& notes);
/// A line for each note.
std::string notes_text(const Report& report);

/// Describes a failure that there was no time to run again.
std::string unconfirmed(const std::string& message, const History& history);
/// Describes a failure that did not come again, and says what to look for.
Misbehaviour unrepeatable(const Counterexample& failure);
/// How many versions `keeps-edits` judged, and why it left the others.
std::string opinions_text(const Opinions& opinions);
/// What the subject needs, if `keeps-edits` could judge few of its merges. Otherwise it is empty.
std::string advice_on(const Opinions& opinions);

/// Says that `linearizable` gave up on a large version, as a clause.
std::string giving_up(const std::vector<Property>& properties);

}  // namespace mrdt::detail
