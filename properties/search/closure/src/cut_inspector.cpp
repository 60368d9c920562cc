#include "cut_inspector.hpp"

#include "mrdt/detail/run/specification_check.hpp"
#include "table_states.hpp"

namespace mrdt::detail {

CutInspector::CutInspector(const Target& target, const RunOptions& options, CutSets& sets, std::vector<CallPtr> probes)
    : sets_(sets),
      probes_(std::move(probes)),
      executor_(target, std::make_unique<TableStates>(sets.table(), probes_)),
      judge_(target, options, executor_, execution_) {}

oracle::Events CutInspector::view(EventSet events) const {
  oracle::detail::Cut cut;
  cut.add_early(events);
  return execution_.view(cut);
}

bool CutInspector::perform(std::size_t time, const Lattice::Layer& layer) {
  execution_.rewind(std::max<Time>(static_cast<Time>(time) - 1, 0));
  if (time == 0) return true;
  const CutSets::Update& update = sets_.updates[time];
  const Call& call = **update.call;
  operations().ran.add(*call.shape);
  for (EventSet unseen = ~layer.update.sees & ((EventSet{1} << (time - 1)) - 1); unseen != 0; unseen &= unseen - 1) {
    const std::size_t earlier = static_cast<std::size_t>(std::countr_zero(unseen)) + 1;
    operations().concurrent.add(*(*sets_.updates[earlier].call)->shape);
    operations().concurrent.add(*call.shape);
  }
  const oracle::Events seen = view(update.placing.sees);
  std::optional<Value> first;
  CutSets::Place first_to_answer = 0;
  // The table has most of these answers already, from the probes of each state.
  for (CutSets::Place before = sets_.begin(layer.seen);
       judge_.target.form(*call.shape) != AnswerForm::none && before < sets_.end(layer.seen); ++before) {
    const CutSets::Member made{
        0, layer.cuts.front().events, {.kind = StateCall::Kind::apply, .ours = before, .choice = update.number}};
    Value answer;
    if (sets_.table().result_of(sets_.call_for(made), &answer) == StateTable::kRefused) continue;
    if (!first) first_to_answer = before;
    judge_.focus = {{.branch = update.placing.replica}, update.call};
    if (first ? *first != answer : !accepts_answer(judge_, answer, seen)) {
      suspects_ = {sets_.member(first_to_answer), made};
      return false;
    }
    first = std::move(answer);
  }
  if (judge_.needs_updates()) {
    // All states of a cut answer alike, or else they fail convergence.
    const auto slot_of = [&](Lattice::Index cut) { return TableStates::slot_of(sets_.member(sets_.begin(cut)).state); };
    judge_.note_update({*update.call,
                        {static_cast<Time>(time), update.placing.replica},
                        update.placing.sees,
                        slot_of(layer.seen),
                        slot_of(layer.first)});
  }
  execution_.perform(seen, update.placing.replica, call.shape->type, call.typed, first.value_or(Value{}));
  return true;
}

bool CutInspector::accepts(CutSets::Place begin, CutSets::Place end) {
  const CutSets::Member& first = sets_.member(begin);
  const oracle::Events events = view(first.events);
  const Site site{.branch = sets_.holder_of(first.events)};
  right_answers_.known = false;
  const State of_first{TableStates::slot_of(first.state), site};
  Inspection what{of_first, events, probes_, right_answers_};
  for (CutSets::Place place = begin; place < end; ++place, what.twin = of_first) {
    suspects_.assign(1, sets_.member(place));
    what.state.slot = TableStates::slot_of(sets_.member(place).state);
    if (judge_.inspect(what)) continue;
    if (judge_.finding.twin) suspects_.insert(suspects_.begin(), first);
    return false;
  }
  return true;
}

bool CutInspector::accepts_merges(const Lattice::Cut& cut) {
  if (judge_.target.spec == nullptr || !judge_.target.spec->judges_merges) return true;
  return std::all_of(cut.pairs.begin(), cut.pairs.end(), [&](const Lattice::Pair& pair) {
    const CutSets::Origin merge{StateCall::Kind::merge, sets_.begin(pair.ours), sets_.begin(pair.base),
                                sets_.begin(pair.theirs)};
    suspects_.assign(1, {0, cut.events, merge});
    const EventSet ours = sets_.member(merge.ours).events;
    judge_.focus = {{.branch = sets_.holder_of(ours)}};
    return judge_.accepts({{}, view(ours), view(sets_.member(merge.theirs).events), false});
  });
}

CallPtr CutInspector::fit(const CallPtr& call, StateId state, Offers& offers) {
  const CallPtr offered = judge_.fit(call, {TableStates::slot_of(state), {}}, offers);
  return offers.wrapped ? nullptr : offered;
}

}  // namespace mrdt::detail
