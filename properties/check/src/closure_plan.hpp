#pragma once

#include "model_search.hpp"
#include "mrdt/detail/closure/closure_search.hpp"

namespace mrdt::detail {

/// Absent if the settings leave the closure engine out. Throws `Error` on a bound that no search could reach.
std::optional<ClosureScope> closure_scope(const Target& target, const Settings& settings, const Shard& shard);

/// Runs the deep and the wide search by turns, the cheaper step first. Gives the result of the last step, with the
/// operations that ran in any.
ClosureResult search_closure(const SearchPlan& plan, const SearchControl& control, Evidence& evidence);

}  // namespace mrdt::detail
