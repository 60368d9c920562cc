#include "exhaustive/explorer.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mrdt::detail {
namespace {

// Reading the clock costs a fraction of a history.
constexpr std::uint64_t kHistoriesBetweenLooks = 32;

}  // namespace

Explorer::Explorer(const Target& target, const Checks& checks, const Space& space, Alphabet alphabet)
    : target_(target),
      checks_(checks),
      space_(space),
      swaps_(space.compares_versions && checks.swapped_merges),
      alphabet_(std::move(alphabet)),
      states_(target.subject->start()),
      observer_(target_, checks_, *states_, execution_),
      plan_(execution_),
      times_of_element_(alphabet_.elements()) {
  Checks as_in_replay = checks;
  as_in_replay.probes = kReplayProbes;
  if (needs_whole_histories(target, checks)) whole_.emplace(target, as_in_replay);
}

SearchResult Explorer::start() {
  return scouted_result_of([] { return true; });
}

SearchResult Explorer::run(std::size_t steps, const std::vector<Batch>& batches,
                           const std::function<bool()>& must_stop) {
  if (std::exchange(steps_, steps) != steps) walk_.emplace(space_, steps);
  must_stop_ = &must_stop;
  const auto search = [&] {
    return !must_stop() &&
           std::all_of(batches.begin(), batches.end(), [&](const Batch& batch) { return run_batch(batch); });
  };
  if (target_.subject->is_remote()) {
    if (SearchResult started = start(); started.failure || started.cut_short) return started;
    states_->preview([&] { result_of(search); });
  }
  return scouted_result_of(search);
}

SearchResult Explorer::scouted_result_of(const std::function<bool()>& search) {
  if (is_scouting()) preview(*states_, [&] { result_of(search); });
  return result_of(search);
}

/// Every explorer does this first, so that each can tell when an answer differs from the initial state's.
bool Explorer::inspect_initial_state() {
  observer_.focus({});
  guarded([&] { states_->init(Plan::kInitialSlot); });
  RightAnswers answers;
  return observer_.inspect({{Plan::kInitialSlot, {}}, execution_.initial(), alphabet_.probes()}, answers) || fail();
}

SearchResult Explorer::result_of(const std::function<bool()>& search) {
  result_ = {};
  if (Trail::current != nullptr) Trail::current->size = 0;
  // An exception may have left the last run half way.
  execution_.rewind(0);
  std::fill(times_of_element_.begin(), times_of_element_.end(), 0);
  try {
    started_ = started_ || inspect_initial_state();
    const bool finished = started_ && search();
    result_.cut_short = !finished && !result_.failure;
  } catch (const Crash& crash) {
    observer_.fail(crash);
    fail();
  } catch (const OutOfTime&) {
    result_.cut_short = true;
  }
  result_.tally.answers_differed = observer_.answers_differed();
  return std::move(result_);
}

bool Explorer::run_batch(const Batch& batch) {
  plan_.lay_out(*walk_, batch.prefix);
  prefix_length_ = batch.prefix.size();
  const std::vector<Node>& nodes = plan_.nodes();
  for (std::uint64_t choice = batch.first; !nodes.empty() && choice < batch.end; choice += batch.stride) {
    std::uint64_t digits = choice;
    for (std::size_t position = prefix_length_; position > 0; --position) {
      if (batch.prefix[position - 1].kind != Move::Kind::update) continue;
      chosen_[position] = digits % alphabet_.size();
      digits /= alphabet_.size();
    }
    memos_[0].answers.known = false;
    for (std::size_t index = 0; index < nodes.size(); index = nodes[index].end) {
      if (!take(nodes[index], {})) return false;
    }
  }
  return true;
}

void Explorer::leave_trail(const Node& node, Step::Kind kind, const Call* call) {
  Trail* const trail = Trail::current;
  if (trail == nullptr) return;
  path_[node.position].trail_end =
      trail->write(path_[node.position - 1].trail_end, kind, node.move.branch, node.move.source, call);
}

bool Explorer::take(const Node& node, Situations met) {
  path_[node.position].node = &node;
  if (!node.move.takes_time()) {
    leave_trail(node, node.move.kind == Move::Kind::merge ? Step::Kind::merge : Step::Kind::fork, nullptr);
  }
  if (!node.move.takes_time()) return node.makes_version ? merge(node, met) : go_on(node, met);
  const std::vector<Letter>& letters = alphabet_.at(node.time);
  if (node.move.kind == Move::Kind::tick) return update(node, letters.front(), met);
  if (node.position <= prefix_length_) return update(node, letters[chosen_[node.position]], met);
  return std::all_of(letters.begin(), letters.end(), [&](const Letter& letter) { return update(node, letter, met); });
}

bool Explorer::update(const Node& node, const Letter& letter, Situations met) {
  path_[node.position].letter = &letter;
  const Call& call = *letter.call;
  leave_trail(node, Step::Kind::update, &call);
  const Replica branch = node.move.branch;
  const bool is_last = node.position == steps_;
  Value answer;
  if (node.makes_version) {
    observer_.focus({node.position - static_cast<std::size_t>(letter.answers), branch},
                    letter.answers ? &letter.call : nullptr);
    const Context at{static_cast<Time>(node.time), branch};
    answer = guarded([&] { return states_->apply(node.slots.to, node.slots.ours, call, at); });
    met.add(Situation::empty_answer, letter.answers && answer.is_null());
    if (is_last && letter.answers && !observer_.judge(target_.normalised(call, answer), node.events)) return fail();
  }
  const oracle::Events after = execution_.perform(node.events, branch, call.shape->type, call.typed, std::move(answer));
  memos_[node.time].answers.known = false;
  elements_[node.time] = letter.element;
  times_of_element_[letter.element] |= bit(node.time);
  const bool goes_on = (!is_last || inspect(node, after, node.ours | bit(node.time))) && go_on(node, met);
  times_of_element_[letter.element] &= ~bit(node.time);
  execution_.rewind(static_cast<Time>(node.time) - 1);
  return goes_on;
}

bool Explorer::merge(const Node& node, Situations met) {
  observer_.focus({node.position, node.move.branch});
  const auto make = [&](const Plan::Merge& slots) {
    guarded([&] { states_->merge(slots.to, slots.base, slots.ours, slots.theirs); });
  };
  for (const Plan::Merge& virtual_merge : plan_.virtual_merges(node)) make(virtual_merge);
  make(node.slots);
  if (!met.has(Situation::concurrent_updates)) {
    met.add(Situation::concurrent_updates, has_rivals(node.ours, node.theirs));
  }
  met.add(Situation::same_events, node.position == steps_ && swaps_ && node.slots.ours != node.slots.theirs);
  return (node.position != steps_ || inspect(node, node.events, node.ours | node.theirs)) && go_on(node, met);
}

bool Explorer::go_on(const Node& node, Situations met) {
  if (node.position == steps_) return count(node, met);
  const Node* const nodes = plan_.nodes().data();
  for (const Node* child = &node + 1; child != nodes + node.end; child = nodes + child->end) {
    if (!take(*child, met)) return false;
  }
  return true;
}

bool Explorer::inspect(const Node& node, const oracle::Events& events, Bits event_times) {
  Memo& memo = memos_[node.time];
  if (memo.events != event_times || !observer_.answers_carry_over(memo.branch, node.move.branch)) {
    memo.answers.known = false;
  }
  memo.events = event_times;
  memo.branch = node.move.branch;
  const Inspection what{.state = {node.slots.to, {node.position, node.move.branch}},
                        .events = events,
                        .probes = alphabet_.probes(),
                        .twin = node.twin,
                        .branches = node.branches};
  if (!observer_.inspect(what, memo.answers)) return fail();
  if (node.move.kind != Move::Kind::merge || !space_.compares_versions) return true;
  const MergeInputs inputs{node.slots.base, node.slots.ours, node.slots.theirs, node.move.source,
                           node.ours == event_times};
  return observer_.inspect_merge(what, inputs, swaps_, memo.answers) || fail();
}

bool Explorer::count(const Node& node, Situations met) {
  met.add(node.met);
  if (whole_ && !states_->is_rehearsing) {
    result_.failure = whole_->run(history_of(steps_));
    if (whole_->situations().gave_up()) met.give_up();
  }
  result_.tally.add(met);
  if (result_.failure) return false;
  return result_.tally.histories % kHistoriesBetweenLooks != 0 || !(*must_stop_)();
}

bool Explorer::has_rivals(Bits ours, Bits theirs) const {
  for (Bits only_ours = ours & ~theirs; only_ours != 0; only_ours &= only_ours - 1) {
    const std::size_t element = elements_[static_cast<std::size_t>(std::countr_zero(only_ours))];
    if ((times_of_element_[element] & theirs & ~ours) != 0) return true;
  }
  return false;
}

History Explorer::history_of(std::size_t steps) const {
  History history;
  for (std::size_t position = 1; position <= steps; ++position) {
    const Move& move = path_[position].node->move;
    history.push_back(move.takes_time()                ? Step::calling(move.branch, path_[position].letter->call)
                      : move.kind == Move::Kind::merge ? Step::merge(move.branch, move.source)
                                                       : Step::fork(move.branch, move.source));
  }
  return history;
}

bool Explorer::fail() {
  result_.tally.add(Situations{});
  result_.failure = Runner(target_, checks_).write_out(history_of(observer_.steps_in_focus()), observer_.finding());
  return false;
}

}  // namespace mrdt::detail
