#include "explorer.hpp"

#include <algorithm>
#include <utility>

namespace mrdt::detail {
namespace {

// Reading the clock costs a fraction of a history.
constexpr std::uint64_t kHistoriesBetweenLooks = 32;

}  // namespace

Explorer::Explorer(const Target& target, const RunOptions& options, const Space& space, Alphabet alphabet)
    : target_(target),
      options_(options),
      space_(space),
      swaps_(space.compares_versions && options.swapped_merges),
      alphabet_(std::move(alphabet)),
      executor_(target),
      judge_(target_, options_, executor_, execution_),
      plan_(execution_) {
  if (needs_whole_histories(target, options)) whole_.emplace(target, options.as_in_replay());
}

SearchResult Explorer::start() {
  const auto nothing_more = [] { return true; };
  executor_.preview([&] { result_of(nothing_more); }, true);
  return result_of(nothing_more);
}

SearchResult Explorer::run(std::size_t steps, const std::vector<Batch>& batches,
                           const std::function<bool()>& must_stop) {
  if (SearchResult started = started_ ? SearchResult{} : start(); started.failure || started.cut_short) return started;
  if (std::exchange(steps_, steps) != steps) walk_.emplace(space_, steps);
  must_stop_ = &must_stop;
  const auto search = [&] {
    return !must_stop() &&
           std::all_of(batches.begin(), batches.end(), [&](const Batch& batch) { return run_batch(batch); });
  };
  executor_.preview([&] { result_of(search); });
  return result_of(search);
}

/// Every explorer does this first, so that each can tell when an answer differs from the initial state's.
bool Explorer::inspect_initial_state() {
  judge_.focus({});
  executor_.init(kFirstVersionSlot);
  RightAnswers answers;
  return judge_.inspect({{kFirstVersionSlot, {}}, execution_.initial(), alphabet_.probes()}, answers) || fail();
}

SearchResult Explorer::result_of(const std::function<bool()>& search) {
  result_ = {};
  if (Trail::current != nullptr) Trail::current->size = 0;
  // An exception may have left the last run half way.
  execution_.rewind(0);
  try {
    started_ = started_ || inspect_initial_state();
    const bool finished = started_ && search();
    result_.cut_short = !finished && !result_.failure;
  } catch (const Crash& crash) {
    judge_.fail(crash);
    fail();
  } catch (const OutOfTime&) {
    result_.cut_short = true;
  }
  result_.tally.answers_differed = judge_.answers_differed();
  return std::move(result_);
}

bool Explorer::run_batch(const Batch& batch) {
  plan_.lay_out(*walk_, batch.prefix);
  prefix_length_ = batch.prefix.size();
  const std::vector<Node>& nodes = plan_.nodes();
  for (std::uint64_t choice = batch.first; !nodes.empty() && choice < batch.end; choice += batch.stride) {
    std::uint64_t digits = choice;
    for (std::size_t position = prefix_length_; position > 0; --position) {
      if (!batch.prefix[position - 1].is(Move::Kind::update) || batch.prefix[position - 1].is_tick) continue;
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

void Explorer::leave_trail(const Node& node, const Call* call) {
  if (Trail* const trail = Trail::current) {
    path_[node.position].trail_end = trail->write(path_[node.position - 1].trail_end, node.move, call);
  }
}

bool Explorer::take(const Node& node, Situations met) {
  path_[node.position].node = &node;
  switch (node.move.kind) {
    case Move::Kind::update:
      break;
    case Move::Kind::merge:
    case Move::Kind::fork:
    case Move::Kind::query:
      leave_trail(node, nullptr);
      return node.makes_version ? merge(node, met) : go_on(node, met);
  }
  const std::vector<Letter>& letters = alphabet_.at(node.time);
  if (node.move.is_tick) return update(node, letters.front(), met);
  if (node.position <= prefix_length_) return update(node, letters[chosen_[node.position]], met);
  return std::all_of(letters.begin(), letters.end(), [&](const Letter& letter) { return update(node, letter, met); });
}

bool Explorer::update(const Node& node, const Letter& letter, Situations met) {
  path_[node.position].letter = &letter;
  const Call& call = *letter.call;
  leave_trail(node, &call);
  const Replica branch = node.move.branch;
  const bool is_last = node.position == steps_;
  Value answer;
  if (node.makes_version) {
    judge_.focus({node.position - static_cast<std::size_t>(letter.answers), branch},
                 letter.answers ? &letter.call : nullptr);
    answer = executor_.apply(node.slots.to, node.slots.ours, call, {static_cast<Time>(node.time), branch});
    met.add(Situation::empty_answer, letter.answers && answer.is_null());
    if (is_last && letter.answers && !judge_.accepts(answer, node.events)) return fail();
  }
  const oracle::Events after = execution_.perform(node.events, branch, call.shape->type, call.typed, std::move(answer));
  memos_[node.time].answers.known = false;
  rivals_.note(node.time, branch, *letter.element);
  const bool goes_on = (!is_last || inspect(node, after)) && go_on(node, met);
  execution_.rewind(static_cast<Time>(node.time) - 1);
  return goes_on;
}

bool Explorer::merge(const Node& node, Situations met) {
  judge_.focus({node.position, node.move.branch});
  const auto make = [&](const Plan::Merge& slots) { executor_.merge(slots.to, slots.base, slots.ours, slots.theirs); };
  for (const Plan::Merge& virtual_merge : plan_.virtual_merges(node)) make(virtual_merge);
  make(node.slots);
  if (!met.has(Situation::concurrent_updates))
    met.add(Situation::concurrent_updates, rivals_.meet_in(node.ours, node.theirs));
  met.add(Situation::same_events, node.position == steps_ && swaps_ && node.slots.ours != node.slots.theirs);
  return (node.position != steps_ || inspect(node, node.events)) && go_on(node, met);
}

bool Explorer::go_on(const Node& node, Situations met) {
  if (node.position == steps_) return count(node, met);
  const Node* const nodes = plan_.nodes().data();
  for (const Node* child = &node + 1; child != nodes + node.end; child = nodes + child->end) {
    if (!take(*child, met)) return false;
  }
  return true;
}

bool Explorer::inspect(const Node& node, const oracle::Events& events) {
  const oracle::detail::EarlyEvents event_times = oracle::detail::Execution::identity(events).early();
  Memo& memo = memos_[node.time];
  if (memo.events != event_times || !judge_.answers_carry_over(memo.branch, node.move.branch)) {
    memo.answers.known = false;
  }
  memo.events = event_times;
  memo.branch = node.move.branch;
  const Inspection what{.state = {node.slots.to, {node.position, node.move.branch}},
                        .events = events,
                        .probes = alphabet_.probes(),
                        .twin = node.twin,
                        .branches = node.branches};
  if (!judge_.inspect(what, memo.answers)) return fail();
  if (!node.move.is(Move::Kind::merge) || !space_.compares_versions) return true;
  const MergeInputs inputs{node.slots.base, node.slots.ours, node.slots.theirs, node.move.source,
                           node.ours.early() == event_times};
  return judge_.inspect_merge(what, inputs, swaps_, memo.answers) || fail();
}

bool Explorer::count(const Node& node, Situations met) {
  met.add(node.met);
  if (whole_ && !executor_.is_dry_run()) {
    result_.failure = whole_->run(history_of(steps_));
    if (whole_->situations().gave_up()) met.give_up();
  }
  result_.tally.add(met);
  if (result_.failure) return false;
  return result_.tally.histories % kHistoriesBetweenLooks != 0 || !(*must_stop_)();
}

History Explorer::history_of(std::size_t steps) const {
  History history;
  for (std::size_t position = 1; position <= steps; ++position) {
    const Move& move = path_[position].node->move;
    history.push_back(move.has_call() ? Step::calling(move.branch, path_[position].letter->call) : Step{move});
  }
  return history;
}

bool Explorer::fail() {
  result_.tally.add(Situations{});
  result_.failure = Runner(target_, options_).write_out(history_of(judge_.finding().site.taken), judge_.finding());
  return false;
}

}  // namespace mrdt::detail
