#include "cut_judge.hpp"
#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {

CutJudge::CutJudge(const Target& target, const RunOptions& options, CutSets& sets, std::span<const CallPtr> probes)
    : target_(target), options_(options), sets_(sets), table_(sets.table()) {
  for (const CallPtr& probe : probes) {
    if (probe->shape->is_update || probe->shape->is_fitted) probes_.push_back({probe, table_.number_of(probe)});
  }
}

oracle::Events CutJudge::view(EventSet events) const {
  oracle::detail::Cut cut;
  cut.add_early(events);
  return execution_.view(cut);
}

bool CutJudge::suspect(std::initializer_list<CutSets::Member> members) {
  suspects_ = members;
  return false;
}

bool CutJudge::perform(std::size_t time, const Lattice::Layer& layer) {
  execution_.rewind(std::max<Time>(static_cast<Time>(time) - 1, 0));
  if (time == 0) return true;
  const CutSets::Update& update = sets_.updates[time];
  const Call& call = **update.call;
  ran.add(*call.shape);
  const oracle::Events seen = view(update.placing.sees);
  std::optional<Value> first;
  // The probes of each state have judged the answer, unless the arguments are fitted or new. So this mostly fetches it.
  for (CutSets::Place before = sets_.begin(layer.seen);
       target_.form(*call.shape) != AnswerForm::none && before < sets_.end(layer.seen); ++before) {
    const CutSets::Member made{
        0, layer.cuts.front().events, {.kind = StateCall::Kind::apply, .ours = before, .choice = update.number}};
    Value answer;
    std::optional<Value> right;
    if (table_.result_of(sets_.call_for(made), &answer) == StateTable::kRefused) continue;
    if (first ? *first != answer : !spec_allows(target_, {call, seen, update.placing.replica}, answer, right)) {
      return suspect({sets_.member(sets_.begin(layer.seen)), made});
    }
    first = std::move(answer);
  }
  execution_.perform(seen, update.placing.replica, call.shape->type, call.typed, first.value_or(Value{}));
  return true;
}

bool CutJudge::accepts(CutSets::Place begin, CutSets::Place end) {
  const CutSets::Member& first = sets_.member(begin);
  const oracle::Events events = view(first.events);
  const Replica replica = sets_.holder_of(first.events);
  for (CutSets::Place place = begin; place < end; ++place) {
    const CutSets::Member& member = sets_.member(place);
    suspects_.assign(1, member);  // for a crash
    if (!accepts_state(member.state, events, replica, place == begin ? first_answers_ : answers_)) return false;
    if (place == begin) continue;
    const std::span<const Value> answers = table_.answers(member.state);
    const bool agrees =
        std::equal(answers.begin(), answers.end(), table_.answers(first.state).begin()) && answers_ == first_answers_;
    if (!agrees || (options_.strict && !table_.executor().equal(table_.slot(first.state), table_.slot(member.state)))) {
      return suspect({first, member});
    }
  }
  return true;
}

/// `answers` gets those that the table does not keep.
bool CutJudge::accepts_state(StateId state, const oracle::Events& events, Replica replica,
                             std::vector<Value>& answers) {
  if (table_.is_broken(state)) return false;
  std::optional<Value> right;
  for (std::size_t i = 0; i < table_.queries().size(); ++i) {
    if (!spec_allows(target_, {*table_.queries()[i], events, replica}, table_.answers(state)[i], right)) return false;
  }
  answers.clear();
  for (Probe probe : probes_) {
    if (probe.call->shape->is_fitted) {
      constexpr std::int64_t kUnusedByUpdates = 999'999'937;
      std::set<std::int64_t> used;
      Offers offers{nullptr, used, kUnusedByUpdates};
      if ((probe.call = fit(probe.call, state, offers)) == nullptr) continue;
      probe.number = table_.number_of(probe.call);
      if (!probe.call->shape->is_update) ran.add(*probe.call->shape);
    }
    if (!drains(probe, state, events, replica, answers)) return false;
  }
  if (!options_.simulation || !target_.subject->has_simulation) return true;
  if (table_.before_call) table_.before_call();
  return table_.executor().simulates(table_.slot(state), events);
}

/// An update is repeated until it answers null, as the runner's probes are.
bool CutJudge::drains(const Probe& probe, StateId state, oracle::Events events, Replica replica,
                      std::vector<Value>& answers) {
  const Call& call = *probe.call;
  std::optional<Value> right;
  if (!call.shape->is_update) {
    return spec_allows(target_, {call, events, replica}, answers.emplace_back(table_.answer(state, probe.call)), right);
  }

  const Time start = execution_.now();
  const auto most =
      call.shape->is_fitted ? 1 : static_cast<Time>(oracle::detail::Execution::identity(events).size_at_most()) + 1;
  bool is_allowed = true;
  for (Time repeat = 1; repeat <= most; ++repeat) {
    Value& answer = answers.emplace_back();
    state = table_.result_of(
        {.kind = StateCall::Kind::apply, .ours = state, .choice = probe.number, .at = {start + repeat, replica}},
        &answer);
    if (state == StateTable::kRefused) break;
    is_allowed = spec_allows(target_, {call, events, replica}, answer, right);
    if (!is_allowed || answer.is_null()) break;
    events = execution_.perform(events, replica, call.shape->type, call.typed, answer);
  }
  execution_.rewind(start);
  return is_allowed;
}

bool CutJudge::accepts_merges(const Lattice::Cut& cut) {
  if (target_.spec == nullptr || !target_.spec->judges_merges) return true;
  for (const auto [base, ours, theirs] : cut.pairs) {
    const EventSet our_events = sets_.member(sets_.begin(ours)).events;
    const Replica replica = oracle::detail::Asker::replica = sets_.holder_of(our_events);
    if (target_.spec->judge_merge(view(our_events), view(sets_.member(sets_.begin(theirs)).events), replica, false)
            .is_allowed) {
      continue;
    }
    return suspect(
        {{0, cut.events, {StateCall::Kind::merge, sets_.begin(ours), sets_.begin(base), sets_.begin(theirs)}}});
  }
  return true;
}

CallPtr CutJudge::fit(const CallPtr& call, StateId state, Offers& offers) {
  const CallPtr offered = fitted(
      call, target_.vocabulary(), [&](const CallPtr& query) { return table_.answer(state, query); }, offers);
  return offers.wrapped ? nullptr : offered;
}

}  // namespace mrdt::detail
