#pragma once

#include <string>
#include <vector>

#include "commands.hpp"

namespace mrdt::detail {

int exit_status(Verdict verdict);

/// Writes the file of `--save`, if that was given, whole or not at all. Call it after printing, so that a failure to
/// write loses nothing; that is reported here, and gives false.
bool save(const Invocation& call, const std::string& text);

/// Saves the report's failure, if it has one, and gives the exit status.
int finish(const Invocation& call, const Report& report);

}  // namespace mrdt::detail
