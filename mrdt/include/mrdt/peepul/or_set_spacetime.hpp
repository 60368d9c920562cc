#pragma once

#include "mrdt/detail/peepul_set_merge.hpp"
#include "mrdt/types/or_set_spacetime.hpp"

namespace mrdt::peepul {

/// The paper's OR-set-spacetime: the entries and the merge of `peepul::OrSetSpace`, fault included, in a search tree.
/// Its updates and queries are those of the repaired type.
template <class E>
struct OrSetSpacetime : mrdt::OrSetSpacetime<E> {
  static OrSetSpacetime merge(const OrSetSpacetime& base, const OrSetSpacetime& ours, const OrSetSpacetime& theirs) {
    return {{detail::SearchTree<E>(detail::merge_keeping_latest(base.entries(), ours.entries(), theirs.entries()))}};
  }
};

}  // namespace mrdt::peepul
