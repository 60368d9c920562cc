// The list of faulty subjects, by the kind of history that shows them. They measure the power of the engines.

#include "listing.hpp"
#include "zoo/counters.hpp"
#include "zoo/lists.hpp"
#include "zoo/sequences.hpp"
#include "zoo/sets.hpp"

namespace mrdt::detail {
namespace {

using namespace faulty;
using Needs = Catalogue::Fault::Needs;

/// A faulty type that only changes a member of a reference type inherits a merge that returns the reference
/// type. This wrapper gives it a merge that returns the faulty type.
template <class Flawed>
struct Closed : Flawed {
  using Sound = decltype(Flawed::merge(Flawed{}, Flawed{}, Flawed{}));

  static Closed merge(const Flawed& base, const Flawed& ours, const Flawed& theirs) {
    Closed merged;
    static_cast<Sound&>(merged) = Flawed::merge(base, ours, theirs);
    return merged;
  }

  [[nodiscard]] const Sound& show() const { return *this; }
};

template <class T, class Spec>
void keep(Catalogue& zoo, const char* name, Catalogue::Fault fault, std::optional<Model> holds_in = std::nullopt) {
  Listing{zoo}.add_fault<std::conditional_t<Mergeable<T>, T, Closed<T>>, Spec>(name, fault, holds_in);
}

}  // namespace

void add_fault_zoo(Catalogue& catalogue) {
  using Count = oracle::Counter;
  using Flag = oracle::EnableWinsFlag;
  using Lww = oracle::LwwRegister<Integer>;
  using AddWins = oracle::OrSet<Element>;
  using Grows = oracle::GSet<Element>;
  using ByKey = oracle::GMap<std::string, Element>;
  using Appends = oracle::Log<std::string>;
  using Fifo = oracle::Queue<Integer>;

  // After public bug reports.
  keep<VectorSet<Shortcut::dominant_vector>, AddWins>(catalogue, "faulty/dominant-vector", {5});
  keep<VectorSet<Shortcut::one_sided_key>, AddWins>(catalogue, "faulty/one-sided-key", {4});
  keep<VectorFlag, Flag>(catalogue, "faulty/vector-flag", {7}, Model::nested);
  keep<EqualSides, Count>(catalogue, "faulty/equal-sides", {4});
  keep<ClockTie, Lww>(catalogue, "faulty/clock-tie", {4});
  keep<RunningTotals, oracle::CounterMap<std::string>>(catalogue, "faulty/running-totals", {5});
  keep<ReparentedList, oracle::List<Integer>>(catalogue, "faulty/reparented-list", {4});
  // A plain mistake in the merge.
  keep<SumOfSides, Count>(catalogue, "faulty/sum-of-sides", {3});
  keep<UnsignedDelta, oracle::PnCounter>(catalogue, "faulty/unsigned-delta", {3});
  keep<BooleanFlag, Flag>(catalogue, "faulty/boolean-flag", {5});
  keep<GreatestWins, Lww>(catalogue, "faulty/greatest-wins", {4});
  keep<UnionOfSides, AddWins>(catalogue, "faulty/union-of-sides", {4});
  keep<ForgetsDequeues, Fifo>(catalogue, "faulty/forgets-dequeues", {4});
  keep<ShallowMerge, ByKey>(catalogue, "faulty/shallow-merge", {4});
  keep<MissingInBase, ByKey>(catalogue, "faulty/missing-in-base", {4});
  keep<MaxOfSides, Count>(catalogue, "faulty/max-of-sides", {4});
  keep<RemovesKey, oracle::OrMap<std::string, Element>>(catalogue, "faulty/removes-key", {5});
  // Times, and three or four branches.
  keep<TimeAsCount, Count>(catalogue, "faulty/time-as-count", {3});
  keep<FewSlots<2>, Count>(catalogue, "faulty/two-slots", {5});
  keep<FewSlots<3>, Count>(catalogue, "faulty/three-slots", {6});
  keep<EarlyCollection, oracle::LwwSet<Element>>(catalogue, "faulty/early-collection", {6});
  // A virtual base.
  keep<SameGeneration, Count>(catalogue, "faulty/same-generation", {9}, Model::single_base);
  keep<UnknownBase, Count>(catalogue, "faulty/unknown-base", {7}, Model::single_base);
  // Nine steps or more.
  keep<TwoTags, AddWins>(catalogue, "faulty/two-tags", {9}, Model::nested);
  keep<FewTombstones, AddWins>(catalogue, "faulty/few-tombstones", {10});
  // A large state.
  keep<OnePage, Appends>(catalogue, "faulty/one-page", {19});
  keep<HoldsForty, Grows>(catalogue, "faulty/holds-forty", {41});
  keep<ByteDelta, Count>(catalogue, "faulty/byte-delta", {130});
  keep<MiddleOffByOne, oracle::List<Integer>>(catalogue, "faulty/middle-off-by-one", {25});
  // Equal values.
  keep<DropsRepeat, Appends>(catalogue, "faulty/drops-repeat", {2});
  keep<MergesEqualValues, Fifo>(catalogue, "faulty/merges-equal-values", {4});
  keep<SkipsSameValue, Lww>(catalogue, "faulty/skips-same-value", {5});
  keep<SiblingsByValue, oracle::MvRegister<Integer>>(catalogue, "faulty/siblings-by-value", {5});
  // A wrong return value from a right state.
  keep<ReturnsNewest, Fifo>(catalogue, "faulty/returns-newest", {2});
  keep<StaleBound, Grows>(catalogue, "faulty/stale-bound", {3});
  // A wrong state that only a later step shows.
  keep<SkipsPresent, AddWins>(catalogue, "faulty/skips-present", {5});
  keep<StaleTime, Lww>(catalogue, "faulty/stale-time", {5});
  keep<RemovesOne, AddWins>(catalogue, "faulty/removes-one", {5});
  keep<SkipsDisable, oracle::DisableWinsFlag>(catalogue, "faulty/skips-disable", {4});
  keep<DropsLoser, oracle::OptionalRegister<Integer>>(catalogue, "faulty/drops-loser", {6}, Model::nested);
  keep<NoEarlyTombstone, oracle::TwoPhaseSet<Element>>(catalogue, "faulty/no-early-tombstone", {2});
  keep<CancelsOneRemove, oracle::RemoveWinsSet<Element>>(catalogue, "faulty/cancels-one-remove", {5});
  keep<FractionalIndex, oracle::ListOrder<Integer>>(catalogue, "faulty/fractional-index", {5});
  // An extreme value.
  keep<ZeroIsUnset, Lww>(catalogue, "faulty/zero-is-unset", {1, Needs::extreme_value});
  keep<NarrowsTo32Bits, Grows>(catalogue, "faulty/narrows-to-32-bits", {1, Needs::extreme_value});
  keep<StopsAtNul, Appends>(catalogue, "faulty/stops-at-nul", {1, Needs::extreme_value});
  // One magic value.
  keep<Sentinel, Grows>(catalogue, "faulty/sentinel", {1, Needs::magic_value});
  keep<ConflictMarker, Appends>(catalogue, "faulty/conflict-marker", {3, Needs::magic_value});
}

}  // namespace mrdt::detail
