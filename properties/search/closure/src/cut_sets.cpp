#include "cut_sets.hpp"
#include "mrdt/detail/closure/closure_search.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

/// No state has this number, so no merge of it is known.
constexpr StateId kSeveral = (StateId{1} << 20U) - 2;

}  // namespace

CutSets::CutSets(StateTable& table, const Replicas& replicas)
    : updates(kMaxClosureUpdates + 1),
      table_(table),
      replicas_(replicas),
      syncs_(std::max<std::uint32_t>(static_cast<std::uint32_t>(replicas.syncs.size()), 1)),
      starts_{0} {}

bool CutSets::close(std::size_t time, const Lattice::Layer& layer) {
  starts_.resize(layer.first + 1U);
  only_states_.resize(layer.first);
  members_.resize(starts_.back());
  waits_ = false;

  closing_ = layer.cuts.front().events;
  if (time == 0) make({});
  bool was_refused = false;
  for (Place before = begin(layer.seen); time > 0 && before < end(layer.seen); ++before) {
    was_refused |=
        make({.kind = StateCall::Kind::apply, .ours = before, .choice = updates[time].number}) == StateTable::kRefused;
  }
  // A replay fails if its upkeep decides whether an update is refused, and no answer of these states need show that.
  if (was_refused && size() > starts_.back() && !replicas_.upkeep.empty()) {
    table_.raise_doubt("of two states with the same events, only one refuses an update");
  }
  for (const Lattice::Cut& cut : layer.cuts) {
    closing_ = cut.events;
    if (!has_only_one_state(cut)) close_cut(cut);
    if (size() == starts_.back()) return false;
    only_states_.push_back(size() == starts_.back() + 1 ? members_.back().state : kSeveral);
    starts_.push_back(size());
  }
  return !waits_;
}

/// A shortcut for the usual case: every subset has one state, and all of their merges are known to give one more.
bool CutSets::has_only_one_state(const Lattice::Cut& cut) {
  if (syncs_ > 1 || !replicas_.upkeep.empty() || table_.has_further_results()) return false;
  if (size() != starts_.back() + (cut.pairs.empty() ? 1 : 0)) return false;
  const bool has_base = replicas_.has_base;
  const auto merged = [&](StateId base, StateId ours, StateId theirs) {
    return table_.known_merge(has_base ? base : ours, ours, theirs);
  };
  const auto of_pair = [&](const Lattice::Pair& pair) {
    return merged(only_states_[pair.base], only_states_[pair.ours], only_states_[pair.theirs]);
  };

  const StateId state = cut.pairs.empty() ? members_.back().state : of_pair(cut.pairs.front());
  if (state >= kSeveral) return false;
  StateId differences = merged(state, state, state) ^ state;
  for (const Lattice::Pair& pair : cut.pairs) differences |= of_pair(pair) ^ state;
  for (const Lattice::Index subset : cut.proper_subsets) {
    const StateId older = only_states_[subset];
    const std::uint64_t pair = (std::uint64_t{older} + 1) << 32U | state;
    std::uint64_t& known = absorbed_[(older * 0x9E3779B1U + state) % absorbed_.size()];
    if (known == pair) continue;
    if (merged(older, state, older) != state || merged(older, older, state) != state) return false;
    known = pair;
  }
  if (differences != 0) return false;

  merges_ += cut.pairs.size() + 2 * cut.proper_subsets.size() + 1;
  if (cut.pairs.empty()) return true;
  const auto [base, ours, theirs] = cut.pairs.front();
  members_.push_back(
      {state, cut.events, {StateCall::Kind::merge, begin(ours), begin(has_base ? base : ours), begin(theirs)}});
  return true;
}

void CutSets::close_cut(const Lattice::Cut& cut) {
  for (const Lattice::Pair& pair : cut.pairs) {
    for (Place ours = begin(pair.ours); ours < end(pair.ours); ++ours) {
      for (Place theirs = begin(pair.theirs); theirs < end(pair.theirs); ++theirs) {
        for (Place base = begin(pair.base); base < end(pair.base); ++base) merge(base, ours, theirs);
      }
    }
  }
  for (Place newest = starts_.back(); newest < size(); ++newest) {
    for (std::uint32_t way = 0; way < replicas_.upkeep.size(); ++way) {
      make({.kind = StateCall::Kind::upkeep, .ours = newest, .choice = way});
    }
    merge_with_subsets(newest, cut);
    merge_within_cut(newest);
  }
}

void CutSets::merge_with_subsets(Place newest, const Lattice::Cut& cut) {
  for (const Lattice::Index subset : cut.proper_subsets) {
    for (Place older = begin(subset); older < end(subset); ++older) {
      // The older side as its own base comes first, since that merge is the easiest to make in a history.
      for (Place offset = 0, count = end(subset) - begin(subset); offset < count; ++offset) {
        const Place base = begin(subset) + (older - begin(subset) + offset) % count;
        merge(base, newest, older);
        merge(base, older, newest);
      }
    }
  }
}

/// The merges of three members of the cut, of which `newest` is the latest.
void CutSets::merge_within_cut(Place newest) {
  for (Place ours = starts_.back(); ours <= newest; ++ours) {
    for (Place theirs = starts_.back(); theirs <= newest; ++theirs) {
      for (Place base = ours == newest || theirs == newest ? starts_.back() : newest; base <= newest; ++base) {
        merge(base, ours, theirs);
      }
    }
  }
}

void CutSets::merge(Place base, Place ours, Place theirs) {
  // Without a base, the first member of its cut stands for all.
  if (!replicas_.has_base && base > 0 && members_[base - 1].events == members_[base].events) return;
  for (std::uint32_t way = 0; way < syncs_; ++way) {
    ++merges_;
    make({StateCall::Kind::merge, ours, replicas_.has_base ? base : ours, theirs, way});
  }
}

StateCall CutSets::call_for(const Member& made) const {
  const Origin& origin = made.origin;
  if (origin.kind == StateCall::Kind::init) return {};
  const Member& ours = members_[origin.ours];
  StateCall call{.kind = origin.kind, .ours = ours.state, .choice = origin.choice, .at = {0, holder_of(ours.events)}};
  if (origin.kind == StateCall::Kind::apply) {
    call.at = {static_cast<Time>(std::bit_width(made.events)), holder_of(made.events)};
  }
  if (origin.kind == StateCall::Kind::merge) {
    call.base = members_[origin.base].state;
    call.theirs = members_[origin.theirs].state;
    call.source = holder_of(members_[origin.theirs].events);
    if (call.source == call.at.replica) call.source = call.source == 0 ? 1 : 0;
  }
  return call;
}

StateId CutSets::make(const Origin& origin) {
  attempt_ = origin;
  const StateCall call = call_for(attempted());
  const StateId made = call.kind == StateCall::Kind::merge
                           ? table_.merge(call.base, call.ours, call.theirs, call.choice, call.at.replica, call.source)
                           : table_.result_of(call);
  add(made);
  if (call.kind != StateCall::Kind::merge || !table_.has_further_results()) return made;
  for (const StateId further : table_.further_results(call)) add(further);
  return made;
}

void CutSets::add(StateId state) {
  waits_ |= state == StateTable::kWaiting;
  if (state >= StateTable::kWaiting) return;
  for (Place place = starts_.back(); place < size(); ++place) {
    if (members_[place].state == state) return;
  }
  if (size() - starts_.back() == kMostStatesOfACut) throw Overflows{};
  members_.push_back({state, closing_, attempt_});
}

}  // namespace mrdt::detail
