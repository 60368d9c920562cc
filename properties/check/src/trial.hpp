#pragma once

#include "model_search.hpp"
#include "mrdt/detail/run/trail.hpp"

namespace mrdt::detail {

/// While it lasts, the end of the process does not decide the verdict: see `Trail::is_in_trial`.
class InTrial {
 public:
  InTrial() { mark(true); }
  InTrial(const InTrial&) = delete;
  InTrial& operator=(const InTrial&) = delete;
  ~InTrial() { mark(false); }

 private:
  static void mark(bool is_in_trial) {
    if (Trail::current != nullptr) Trail::current->is_in_trial = is_in_trial;
  }
};

/// Tries `keeps-edits` briefly on a subject that has no specification, and gives what it found as a note, if anything.
/// Nothing that happens here may change the verdict.
Notes run_trial_stage(const ModelSearch& search, const Stage& stage, Extent& reached);

}  // namespace mrdt::detail
