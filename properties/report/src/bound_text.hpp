#pragma once

// The short forms of a bound, for the summary and the certificate's table. Each carries the limits without which a
// reader would take it for more: how many replicas, which arguments, and which engines were left out.

#include <string>
#include <vector>
#include "mrdt/detail/report/certificate.hpp"

namespace mrdt::detail {

/// As in `8 steps on 3 branches`. The evidence must have that bound.
std::string exhaustive_bound(const Evidence& evidence, const Scope& scope);
/// As in `5 updates by the first 3 replicas`.
std::string closure_bound(std::size_t updates, const Scope& scope);

/// As in `3 small states`, for the starts of pairs.
std::string states_text(std::size_t starts);
/// As in `add {1, 2}, remove {1, 2}, syncing via 'delta'`. It is empty if that would rule nothing out.
std::string limits_of_pairs(const Scope& scope);

/// All the bounds in one phrase. It is empty if no history passed.
std::string covered(const Evidence& evidence, const Scope& scope);
/// The lines that must follow that phrase.
std::string limits_of_bounds(const Evidence& evidence, const Scope& scope);

/// A line on the arguments of queries, if some bound is for only a few of them.
std::string line_on_queries(const Evidence& evidence, const Scope& scope);

/// The names of the engines that gave no bound.
std::vector<std::string> engines_left_out(const Evidence& evidence);

/// As in `add {1, 2}, remove {1, 2}`. It is empty if no update takes an argument.
std::string arguments_tried(const std::vector<std::string>& updates);
/// As in `'add', 'remove'`.
std::string names_in_quotes(const std::vector<std::string>& names);

}  // namespace mrdt::detail
