#pragma once

#include <string>
#include <vector>

#include "commands.hpp"
#include "mrdt/detail/report/pages.hpp"
#include "mrdt/detail/report/report_json.hpp"

namespace mrdt::detail {

int exit_status(Verdict verdict);

/// Writes a file whole or not at all. Call it after printing, so that a failure to write loses nothing; that is
/// reported here, and gives false.
bool save_as(const Invocation& call, const std::string& path, const std::string& text);
/// The same for the file of `--save`, if that was given.
bool save(const Invocation& call, const std::string& text);

/// A report, and what it takes to run its history again.
struct Result {
  Report report;
  std::optional<Target> target = std::nullopt;
  /// The file that was replayed, which is shown if nothing failed.
  std::optional<HistoryFile> file = std::nullopt;
};

/// What `--json` prints. The failure of an adapter comes with its reproduction.
JsonObject json_of(const Invocation& call, const Result& result);

/// Writes the files of `--html`, `--dot` and `--junit`. The first two show the result, if there is one.
bool save_pages(const Invocation& call, const Result* result, const std::vector<TestCase>& cases);

/// Writes every file that was asked for, and gives the exit status.
int finish(const Invocation& call, const Result& result);

}  // namespace mrdt::detail
