// The faulty subjects that need a rule or a declaration, each beside its repair.

#include "clients.hpp"
#include "diffed_cells.hpp"
#include "listing.hpp"
#include "lost_edits.hpp"
#include "mrdt/oracle.hpp"
#include "replicas.hpp"
#include "rules.hpp"

namespace mrdt::detail {
namespace {

template <template <bool> class Type, class Spec>
void keep_with_repair(Catalogue& zoo, const std::string& name, std::size_t shortest) {
  Listing list{zoo};
  list.add_fault<Type<false>, Spec>(("faulty/" + name).c_str(), {.shortest = shortest, .has_repair = true});
  list.add<Type<true>, Spec>(("repaired/" + name).c_str()).is_repair = true;
}

}  // namespace

void add_repaired_faults(Catalogue& catalogue) {
  keep_with_repair<faulty::UniqueIndex, void>(catalogue, "unique-index", 4);
  keep_with_repair<faulty::BoldMarkers, faulty::BoldLetters>(catalogue, "bold-markers", 4);
  keep_with_repair<faulty::DeletedField, faulty::GuardedField>(catalogue, "deleted-field", 4);
  keep_with_repair<faulty::DiffedCells, void>(catalogue, "diffed-cells", 7);
  keep_with_repair<faulty::CrossedMoves, oracle::KeepsEdits>(catalogue, "crossed-moves", 6);
  keep_with_repair<faulty::DroppedWrap, oracle::KeepsEdits>(catalogue, "dropped-wrap", 4);
  keep_with_repair<faulty::ReloadTie, oracle::LwwRegister<std::int64_t>>(catalogue, "reload-tie", 5);
  keep_with_repair<faulty::EarlyItem, oracle::ListOrder<std::int64_t>>(catalogue, "early-item", 6);
  keep_with_repair<faulty::PullCursor, oracle::GSet<std::int64_t>>(catalogue, "pull-cursor", 7);
  keep_with_repair<faulty::FirstParentBase, oracle::Counter>(catalogue, "first-parent-base", 4);
  keep_with_repair<faulty::LostAcknowledgement, oracle::Counter>(catalogue, "lost-acknowledgement", 4);
  keep_with_repair<faulty::RetriedUpload, oracle::Counter>(catalogue, "retried-upload", 3);
  keep_with_repair<faulty::WallClock, oracle::KeepsEdits>(catalogue, "wall-clock", 4);
  keep_with_repair<faulty::ClockWatermark, oracle::GSet<std::int64_t>>(catalogue, "clock-watermark", 4);
  keep_with_repair<faulty::LostOutbox, oracle::GSet<std::int64_t>>(catalogue, "lost-outbox", 4);
}

}  // namespace mrdt::detail
