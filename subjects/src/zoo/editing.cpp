// The faulty trees, movable lists, texts and documents.

#include "editing.hpp"

#include "listing.hpp"

namespace mrdt::detail {

void add_editing_faults(Catalogue& catalogue) {
  using faulty::MoveFault;
  using Movable = oracle::MovableList<std::int64_t>;
  Listing list{catalogue};
  list.add_fault<faulty::RingOfMoves, oracle::Tree>("faulty/ring-of-moves", {6});
  list.add_fault<faulty::LostSubtree, oracle::Tree>("faulty/lost-subtree", {6});
  list.add_fault<faulty::ReplayedList<MoveFault::follows_its_anchor>, Movable>("faulty/moving-anchor", {6});
  list.add_fault<faulty::ReplayedList<MoveFault::doubles>, Movable>("faulty/doubled-move", {5});
  list.add_fault<faulty::RangeErase, oracle::Text>("faulty/range-erase", {5});
  list.add_fault<faulty::Utf16Positions, oracle::Text>("faulty/utf16-positions",
                                                       {2, Catalogue::Fault::Needs::extreme_value});
  list.add_fault<faulty::ReturningValue, oracle::Document<std::int64_t>>("faulty/returning-value", {5});
}

}  // namespace mrdt::detail
