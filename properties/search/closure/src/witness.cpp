#include "witness.hpp"
#include <deque>
#include <map>

namespace mrdt::detail {
namespace {

using Place = CutSets::Place;
using Member = CutSets::Member;
using Kind = StateCall::Kind;

/// Which branch makes an update.
enum class Maker {
  /// The one with the number of the update's replica.
  its_replica,
  /// The same for all updates of a replica, but forked only when it is needed, and so perhaps with another number.
  late_fork,
  new_branch,
};

class WitnessWriter {
 public:
  WitnessWriter(CutSets& sets, const Replicas& replicas, Maker maker, bool starts_at_bases)
      : sets_(sets), replicas_(replicas), maker_(maker), starts_at_bases_(starts_at_bases) {}

  History write(std::size_t updates, std::span<const Member> targets) && {
    for (const Member& target : targets) choose_inputs(target);
    for (std::size_t time = 1; maker_ == Maker::its_replica && time <= updates; ++time) {
      while (branches_ <= sets_.updates[time].placing.replica) fork(0);
    }
    for (Replica replica = 0; replica < (maker_ == Maker::its_replica ? branches_ : 0); ++replica) {
      makers_[replica] = {replica, 0};
    }
    holders_[0] = maker_ == Maker::its_replica ? fork(0) : 0;
    for (std::size_t time = 1; time <= updates; ++time) update(time);
    for (const Member& target : targets) make(target);
    return std::move(history_);
  }

 private:
  /// A branch, and the member that it is meant to be at.
  struct Position {
    Replica branch;
    Place place;
  };

  /// An update is made only once, so it gets the first state on which the target needs it.
  void choose_inputs(const Member& member) {
    const CutSets::Origin& origin = member.origin;
    if (origin.kind == Kind::init) return;
    if (origin.kind == Kind::apply) {
      inputs_.try_emplace(static_cast<std::size_t>(std::bit_width(member.events)), origin.ours);
    }
    for (const Place input : {origin.ours, origin.theirs, origin.base}) {
      if (visited_.insert(input).second) choose_inputs(sets_.member(input));
    }
  }

  [[nodiscard]] std::optional<Place> find(EventSet events, std::optional<StateId> state = std::nullopt) const {
    for (Place place = 0; place < sets_.size(); ++place) {
      if (sets_.member(place).events == events &&
          state.value_or(sets_.member(place).state) == sets_.member(place).state) {
        return place;
      }
    }
    return std::nullopt;
  }

  Replica fork(Replica source) {
    history_.push_back(Step::fork(branches_, source));
    return branches_++;
  }

  void update(std::size_t time) {
    const CutSets::Update& update = sets_.updates[time];
    const Place input = inputs_.try_emplace(time, find(update.placing.sees).value_or(0)).first->second;
    auto known = makers_.find(update.placing.replica);
    if (known == makers_.end() || maker_ == Maker::new_branch) {
      known = makers_.insert_or_assign(update.placing.replica, Position{fork(holder(input)), input}).first;
    }
    Position& position = known->second;
    if (!move(position, input)) {
      const Replica source = holder(input);
      history_.push_back(Step::merge(position.branch, source));
    }
    history_.push_back(Step::calling(position.branch, *update.call));
    after_updates_[time] = fork(position.branch);

    const EventSet events = update.placing.sees | EventSet{1} << (time - 1);
    position.place = find(events).value_or(0);
    for (Place place = position.place; place < sets_.size(); ++place) {
      const Member& made = sets_.member(place);
      if (made.events == events && made.origin.kind == Kind::apply && made.origin.ours == input) position.place = place;
    }
  }

  Replica holder(Place place) {
    if (const auto known = holders_.find(place); known != holders_.end()) return known->second;
    const Replica branch = make(sets_.member(place));
    return holders_[place] = branch;
  }

  Replica make(const Member& member) {
    const CutSets::Origin& origin = member.origin;
    if (origin.kind == Kind::init) return holders_[0];
    if (origin.kind == Kind::apply) return after_updates_[static_cast<std::size_t>(std::bit_width(member.events))];
    if (origin.kind == Kind::upkeep) {
      const Replica branch = fork(holder(origin.ours));
      history_.push_back(Step::upkeep(branch, replicas_.upkeep[origin.choice]));
      return branch;
    }
    const Replica source = side(origin.theirs, origin.base);
    const Replica branch = fork(side(origin.ours, origin.base));
    history_.push_back(Step::merge(branch, source, replicas_.sync_numbered(origin.choice)));
    return branch;
  }

  /// If both sides of a merge descend from the version of its base, a store is likely to choose that one.
  Replica side(Place place, Place base) {
    const Member& wanted = sets_.member(base);
    const bool is_only_state =
        find(wanted.events) == base && (base + 1 == sets_.size() || sets_.member(base + 1).events != wanted.events);
    if (!starts_at_bases_ || is_only_state || place == base || route(base, place).empty()) return holder(place);
    Position position{fork(holder(base)), base};
    move(position, place);
    return position.branch;
  }

  /// The fewest merges of earlier members that lead from one member to another. It is empty if none do.
  std::vector<Place> route(Place from, Place to) {
    const EventSet goal = sets_.member(to).events;
    std::map<Place, std::vector<Place>> routes{{from, {}}};
    for (std::deque<Place> open{from}; !open.empty() && !routes.contains(to); open.pop_front()) {
      const Member& ours = sets_.member(open.front());
      for (Place source = 0; source <= to; ++source) {
        const Member& theirs = sets_.member(source);
        if ((theirs.events & ~goal) != 0) continue;
        const Place base = (theirs.events & ~ours.events) == 0   ? source
                           : (ours.events & ~theirs.events) == 0 ? open.front()
                                                                 : *find(ours.events & theirs.events);
        const StateId merged = sets_.table().known_merge(replicas_.has_base ? sets_.member(base).state : ours.state,
                                                         ours.state, theirs.state);
        const std::optional<Place> next = find(ours.events | theirs.events, merged);
        if (!next || !routes.try_emplace(*next, routes[open.front()]).second) continue;
        routes[*next].push_back(source);
        open.push_back(*next);
      }
    }
    return routes[to];
  }

  /// Gives false, and adds nothing, if there is no route.
  bool move(Position& position, Place to) {
    const bool started_at_bases = std::exchange(starts_at_bases_, false);
    for (const Place source : route(position.place, to)) {
      const Replica from = holder(source);
      history_.push_back(Step::merge(position.branch, from));
      position.place = to;
    }
    starts_at_bases_ = started_at_bases;
    return position.place == to;
  }

  CutSets& sets_;
  const Replicas& replicas_;
  Maker maker_;
  bool starts_at_bases_;
  History history_;
  Replica branches_ = 1;
  std::set<Place> visited_;
  std::map<std::size_t, Place> inputs_;           // by time
  std::map<std::size_t, Replica> after_updates_;  // by time
  std::map<Replica, Position> makers_;
  std::map<Place, Replica> holders_;
};

/// Nothing if some state differs from the table's.
std::optional<Slot> made_again(CutSets& sets, const Member& member, std::map<Place, std::optional<Slot>>& made) {
  const CutSets::Origin& origin = member.origin;
  StateTable& table = sets.table();
  // An adapter may forget all its states when it is asked for a new initial one.
  if (origin.kind == Kind::init) return table.slot(member.state);
  std::vector<Slot> inputs;
  for (const Place place : {origin.base, origin.ours, origin.theirs}) {
    if (!made.contains(place)) made[place] = made_again(sets, sets.member(place), made);
    if (!made[place]) return std::nullopt;
    inputs.push_back(*made[place]);
  }
  const Slot slot = table.call_on(sets.call_for(member), inputs[0], inputs[1], inputs[2]);
  return table.executor().identical(slot, table.slot(member.state)) ? std::optional(slot) : std::nullopt;
}

}  // namespace

std::vector<History> witnesses(CutSets& sets, std::size_t updates, std::span<const Member> targets,
                               const Replicas& replicas) {
  std::vector<History> histories;
  for (const bool starts_at_bases : {false, true}) {
    for (const Maker maker : {Maker::its_replica, Maker::late_fork, Maker::new_branch}) {
      History history = WitnessWriter(sets, replicas, maker, starts_at_bases).write(updates, targets);
      if (branches_of(history) <= kMaxBranches) histories.push_back(std::move(history));
    }
    if (!replicas.has_base) break;
  }
  return histories;
}

bool follows_from_its_calls(CutSets& sets, const Member& target) {
  std::map<Place, std::optional<Slot>> made;
  return made_again(sets, target, made).has_value();
}

}  // namespace mrdt::detail
