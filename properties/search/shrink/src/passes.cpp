#include "mrdt/detail/shrink/passes.hpp"

#include <array>

namespace mrdt::detail {

// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen some of these already
Edit keep_ancestors_of_last_step, delete_runs_of_sequence, delete_runs, rebase_branches, place_on_one_branch,
    delete_and_shift, rename_canonically, simplify_everywhere, simplify_one, delete_and_change, simplify_replica_steps,
    change_positions, rewire_steps, trade_places, move_steps, change_operations, replace_merges, simplify_clocks,
    delete_with_pinned_clocks;
// NOLINTEND(readability-redundant-declaration)

std::span<const Pass> all_passes() {
  static constexpr std::array kPasses{
      // These take steps or branches away.
      Pass{"keep_ancestors_of_last_step", keep_ancestors_of_last_step},
      Pass{"delete_runs_of_sequence", delete_runs_of_sequence},
      Pass{"delete_runs", delete_runs},
      Pass{"rebase_branches", rebase_branches},
      Pass{"place_on_one_branch", place_on_one_branch},
      Pass{"delete_with_pinned_clocks", delete_with_pinned_clocks},
      // These change arguments and clocks.
      Pass{"simplify_clocks", simplify_clocks},
      Pass{"delete_and_shift", delete_and_shift, false},
      Pass{"rename_canonically", rename_canonically, false},
      Pass{"simplify_everywhere", simplify_everywhere, false},
      Pass{"simplify_one", simplify_one, false},
      Pass{"delete_and_change", delete_and_change, false},
      // These keep the length. They rewire and reorder steps, and change operations.
      Pass{"simplify_replica_steps", simplify_replica_steps},
      Pass{"change_positions", change_positions},
      Pass{"rewire_steps", rewire_steps},
      Pass{"trade_places", trade_places},
      Pass{"move_steps", move_steps},
      Pass{"change_operations", change_operations},
      Pass{"replace_merges", replace_merges},
  };
  return kPasses;
}

}  // namespace mrdt::detail
