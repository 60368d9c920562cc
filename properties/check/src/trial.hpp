#pragma once

#include "model_search.hpp"

namespace mrdt::detail {

/// Tries `keeps-edits` briefly on a subject that has no specification, and gives what it found as a note, if anything.
/// Nothing that happens here may change the verdict.
Notes run_trial_stage(const ModelSearch& search, const Stage& stage, Extent& reached);

}  // namespace mrdt::detail
