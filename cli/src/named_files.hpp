#pragma once

#include <string>
#include <vector>

#include "commands.hpp"
#include "mrdt/detail/report/outputs.hpp"

namespace mrdt::detail {

/// The files that a folder on the command line stands for, or else the path itself.
std::vector<std::string> files_named_by(const Invocation& call, const std::string& path);

/// Throws `Error` if writing the files of `--save`, `--html`, `--dot` and `--junit` would lose another file.
void require_safe_outputs(const Invocation& call);

}  // namespace mrdt::detail
