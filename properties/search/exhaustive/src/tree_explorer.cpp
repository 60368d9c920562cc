#include "tree_explorer.hpp"

#include <algorithm>
#include <utility>

#include "mrdt/detail/run/specification_check.hpp"

namespace mrdt::detail {
namespace {

// Reading the clock costs a fraction of a history.
constexpr std::uint64_t kHistoriesBetweenLooks = 32;

}  // namespace

TreeExplorer::TreeExplorer(const Target& target, const RunOptions& options, const Space& space, Alphabet alphabet)
    : target_(target),
      options_(options),
      space_(space),
      swaps_(space.compares_versions && options.swapped_merges),
      judges_conflicts_(target.subject->may_decline || (target.spec != nullptr && target.spec->judges_merges)),
      alphabet_(std::move(alphabet)),
      executor_(target, options.purpose),
      judge_(target_, options_, executor_, execution_),
      tree_(execution_) {}

SearchResult TreeExplorer::start() {
  return result_of([] { return true; });
}

SearchResult TreeExplorer::run(std::size_t steps, const std::vector<Batch>& batches,
                               const std::function<bool()>& must_stop) {
  if (std::exchange(steps_, steps) != steps) walk_.emplace(space_, steps);
  must_stop_ = &must_stop;
  return result_of([&] {
    return !must_stop() &&
           std::all_of(batches.begin(), batches.end(), [&](const Batch& batch) { return run_batch(batch); });
  });
}

/// Every explorer inspects it once, so that each can tell when an answer differs from the initial state's.
bool TreeExplorer::make_initial_state() {
  judge_.focus = {};
  executor_.init(kFirstVersionSlot);
  started_ = started_ ||
             judge_.inspect({{kFirstVersionSlot, {}}, execution_.initial(), alphabet_.probes(), memos_[0].answers});
  return started_ || fail();
}

SearchResult TreeExplorer::result_of(const std::function<bool()>& search) {
  result_ = {};
  if (Trail::current != nullptr) Trail::current->size = 0;
  // An exception may have left the last run half way.
  execution_.rewind(0);
  judge_.operations.clear();
  try {
    const bool finished = make_initial_state() && search();
    result_.cut_short = !finished && !result_.failure;
  } catch (const Crash& crash) {
    judge_.fail(crash);
    fail();
  } catch (const OutOfTime&) {
    result_.cut_short = true;
  }
  result_.tally.answers_differed = judge_.answers_differed;
  result_.operations = judge_.operations;
  return std::move(result_);
}

bool TreeExplorer::run_batch(const Batch& batch) {
  tree_.lay_out(*walk_, batch.prefix);
  prefix_length_ = batch.prefix.size();
  const std::vector<Node>& nodes = tree_.nodes();
  for (std::uint64_t choice = batch.first; !nodes.empty() && choice < batch.end; choice += batch.stride) {
    choose_letters(batch, choice, alphabet_.size(), chosen_);
    memos_[0].answers.known = false;
    for (std::size_t index = 0; index < nodes.size(); index = nodes[index].end) {
      if (!take(nodes[index], {})) return false;
    }
  }
  return true;
}

void TreeExplorer::leave_trail(const Node& node, const Call* call) {
  if (Trail* const trail = Trail::current) {
    path_[node.position].trail_end = trail->write(path_[node.position - 1].trail_end, node.move, call);
  }
}

bool TreeExplorer::take(const Node& node, Situations met) {
  path_[node.position].node = &node;
  switch (node.move.kind) {
    case Move::Kind::update:
      break;
    case Move::Kind::merge:
    case Move::Kind::fork:
    case Move::Kind::upkeep:
    case Move::Kind::receive:
    case Move::Kind::exchange:
    case Move::Kind::query:
      leave_trail(node, nullptr);
      return node.makes_version ? merge(node, met) : go_on(node, met);
  }
  const std::vector<Letter>& letters = alphabet_.at(node.time);
  if (node.move.is_tick) return update(node, letters.front(), met);
  if (node.position <= prefix_length_) return fit_and_update(node, letters[chosen_[node.position]], met);
  return std::all_of(letters.begin(), letters.end(),
                     [&](const Letter& letter) { return fit_and_update(node, letter, met); });
}

/// A step that is not offered, or is declined, changes nothing. So whatever could follow it is part of a shorter
/// history.
bool TreeExplorer::fit_and_update(const Node& node, const Letter& letter, Situations met) {
  if (!letter.call->shape->is_fitted) return update(node, letter, met);
  Taken& taken = path_[node.position];
  taken.used_values.clear();
  for (std::size_t position = 1; position < node.position; ++position) {
    const Taken& earlier = path_[position];
    if (earlier.node->move.has_call() && earlier.letter == &earlier.fitted) {
      taken.used_values.insert(earlier.used_values.begin(), earlier.used_values.end());
    }
  }
  Offers offers{nullptr, taken.used_values};
  const CallPtr call = judge_.fit(letter.call, {node.slots.ours, {node.position - 1, node.move.branch}}, offers);
  if (call == nullptr || offers.wrapped) return true;
  taken.fitted = {call, &call->element(), letter.answers};
  return update(node, taken.fitted, met);
}

bool TreeExplorer::update(const Node& node, const Letter& letter, Situations met) {
  path_[node.position].letter = &letter;
  const Call& call = *letter.call;
  leave_trail(node, &call);
  const Replica branch = node.move.branch;
  const bool is_last = node.position == steps_;
  Value answer;
  if (node.makes_version) {
    judge_.focus = {{node.position - static_cast<std::size_t>(letter.answers), branch},
                    letter.answers ? &letter.call : nullptr};
    answer = executor_.apply(node.slots.to, node.slots.ours, call, {static_cast<Time>(node.time), branch});
    const bool is_refused = executor_.declined();
    if (is_last && target_.subject->may_decline) {
      result_.tally.refusals.add({.updates = 1, .refused_updates = is_refused ? 1U : 0U});
    }
    if (is_refused) return true;
    judge_.operations.ran.add(*call.shape);
    if (judge_.needs_updates()) {
      judge_.note_update(
          {letter.call, {static_cast<Time>(node.time), branch}, node.ours.early(), node.slots.ours, node.slots.to});
    }
    met.add(Situation::empty_answer, letter.answers && answer.is_null());
    if (is_last && letter.answers && !accepts_answer(judge_, answer, node.events)) return fail();
  }
  const oracle::Events after = execution_.perform(node.events, branch, call.shape->type, call.typed, std::move(answer));
  memos_[node.time].answers.known = false;
  rivals_.note(node.time, branch, *call.shape, *letter.element);
  const bool goes_on = (!is_last || inspect(node, after)) && go_on(node, met);
  execution_.rewind(static_cast<Time>(node.time) - 1);
  return goes_on;
}

bool TreeExplorer::merge(const Node& node, Situations met) {
  judge_.focus = {{node.position, node.move.branch}};
  const auto make = [&](const StepTree::Merge& slots, const Sync& sync) {
    executor_.merge(slots.to, slots.base, slots.ours, slots.theirs, sync);
    return !executor_.declined();
  };
  const auto make_base = [&](const StepTree::Merge& slots) { return make(slots, {}); };
  const Sync sync{node.move.branch, node.move.source};
  const bool is_last = node.position == steps_;
  if (const auto bases = tree_.virtual_merges(node); !std::all_of(bases.begin(), bases.end(), make_base)) {
    result_.tally.refusals.conflicting_bases += is_last ? 1 : 0;
    return true;
  }
  const bool conflicted = !make(node.slots, sync);
  if (conflicted && !is_last) return true;
  if (is_last && judges_conflicts_) {
    const oracle::Events ours = execution_.view(node.ours);
    const oracle::Events theirs = execution_.view(node.theirs);
    const MergeOutcome outcome{{node.slots.base, node.slots.ours, node.slots.theirs, sync}, ours, theirs, conflicted};
    if (outcome.is_concurrent()) result_.tally.refusals.add({.merges = 1, .conflicts = conflicted ? 1U : 0U});
    if (!judge_.accepts(outcome)) return fail();
  }
  if (is_last) rivals_.add_concurrent(node.ours, node.theirs, judge_.operations.concurrent);
  if (!met.has(Situation::concurrent_updates)) {
    met.add(Situation::concurrent_updates, rivals_.meet_in(node.ours, node.theirs));
  }
  met.add(Situation::same_events, is_last && swaps_ && node.slots.ours != node.slots.theirs);
  return (!is_last || conflicted || inspect(node, node.events)) && go_on(node, met);
}

bool TreeExplorer::go_on(const Node& node, Situations met) {
  if (node.position == steps_) return count(node, met);
  const Node* const nodes = tree_.nodes().data();
  for (const Node* child = &node + 1; child != nodes + node.end; child = nodes + child->end) {
    if (!take(*child, met)) return false;
  }
  return true;
}

bool TreeExplorer::inspect(const Node& node, const oracle::Events& events) {
  const oracle::detail::EarlyEvents event_times = oracle::detail::Execution::identity(events).early();
  Memo& memo = memos_[node.time];
  if (memo.events != event_times || !judge_.answers_carry_over(memo.branch, node.move.branch)) {
    memo.answers.known = false;
  }
  memo.events = event_times;
  memo.branch = node.move.branch;
  Inspection what{.state = {node.slots.to, {node.position, node.move.branch}},
                  .events = events,
                  .probes = alphabet_.probes(),
                  .right_answers = memo.answers,
                  .twin = node.twin,
                  .branches = node.branches};
  if (!node.move.has_source() || !space_.compares_versions) return judge_.inspect(what) || fail();
  const MergeInputs inputs{node.slots.base, node.slots.ours, node.slots.theirs, {node.move.branch, node.move.source}};
  if (node.ours.early() == event_times) what.before_merge = inputs.ours;
  const bool swaps = swaps_ && inputs.ours != inputs.theirs;
  return (judge_.inspect(what) && (!swaps || judge_.inspect_swapped(what, inputs))) || fail();
}

bool TreeExplorer::count(const Node& node, Situations met) {
  met.add(node.met);
  result_.tally.add(met);
  return result_.tally.histories % kHistoriesBetweenLooks != 0 || !(*must_stop_)();
}

History TreeExplorer::history_of(std::size_t steps, std::size_t letter_of_ticks) const {
  History history;
  for (std::size_t position = 1; position <= steps; ++position) {
    const auto& [move, time] = std::tie(path_[position].node->move, path_[position].node->time);
    const Letter* letter = move.is_tick ? &alphabet_.at(time)[letter_of_ticks] : path_[position].letter;
    history.push_back(move.has_call() ? Step::calling(move.branch, letter->call) : Step{move});
  }
  return history;
}

bool TreeExplorer::fail() {
  const std::size_t steps = judge_.finding.site.taken;
  const auto is_tick = [](const Taken& taken) { return taken.node->move.is_tick; };
  Runner runner(target_, options_);
  if (target_.may_change_steps() && std::any_of(&path_[1], &path_[steps] + 1, is_tick)) {
    // A tick is never run here, so it must now become an update that the subject takes. There may be none.
    for (std::size_t letter = 0; letter < alphabet_.size() && !result_.failure; ++letter) {
      result_.failure =
          runner.run(written_out(history_of(steps, letter), judge_.finding, target_, options_, false).history);
    }
    if (!result_.failure && !judge_.finding.symptom.crash) return true;
  }
  if (!result_.failure) result_.failure = runner.write_out(history_of(steps), judge_.finding);
  result_.tally.add(Situations{});
  return false;
}

}  // namespace mrdt::detail
