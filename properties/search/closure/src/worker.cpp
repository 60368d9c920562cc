#include "worker.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "witness.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kExecutionsBetweenLooks = 64;
constexpr std::size_t kMostUnconfirmedInATask = 16;

}  // namespace

TaskResult ClosureSearch::Worker::run(const ClosureTask& task, const std::function<bool()>& must_stop) {
  task_ = &task;
  must_stop_ = &must_stop;
  result_ = {};
  Trail::leave_to_closure(true);
  try {
    prepare(task);
    const std::uint64_t calls = table_->calls_made();
    inspector_->operations().clear();
    search();
    result_.found.operations = inspector_->operations();
    result_.calls = table_->calls_made() - calls;
    result_.found.tally.answers_differed = table_->answers_differed();
  } catch (const GivesUp& obstacle) {
    result_.found.obstacle = obstacle.why;
  } catch (const OutOfTime&) {
    result_.found.cut_short = true;
  }
  Trail::leave_to_closure(false);
  if (table_) result_.found.doubt = table_->doubt();
  // Calls may have been left waiting, and states may have died with their process.
  if (result_.found.cut_short || !result_.found.obstacle.empty() || result_.found.failure) width_.reset();
  return std::move(result_);
}

void ClosureSearch::Worker::prepare(const ClosureTask& task) {
  if (width_ != task.space.width || table_->is_full()) {
    const Alphabet alphabet(target_, task.space.width);
    table_.emplace(target_, static_cast<Replica>(task.space.branches), search_.control_.lanes, alphabet.probes());
    if (Trail::wants_closure_histories) table_->before_call = [this] { leave_trail(); };
    sets_.emplace(*table_, target_.replicas());
    inspector_.emplace(target_, search_.options_, *sets_, alphabet.probes());
    letters_.assign(1, {{nullptr, 0}});
    for (std::size_t time = 1; time <= kMaxClosureUpdates; ++time) {
      std::vector<Letter>& letters = letters_.emplace_back();
      for (const Alphabet::Letter& letter : alphabet.at(time)) {
        letters.push_back({letter.call, table_->number_of(*letter.call)});
      }
    }
    width_ = task.space.width;
  }

  // Neighbouring tasks mostly have the same first updates.
  std::size_t shared = 0;
  while (shared < std::min(lattice_.updates(), task.prefix.size()) &&
         lattice_.layer(shared + 1).update == task.prefix[shared]) {
    ++shared;
  }
  while (lattice_.updates() > shared) lattice_.pop();
  while (lattice_.updates() < task.prefix.size()) lattice_.push(lattice_.layer_for(task.prefix[lattice_.updates()]));
  last_layers_.clear();
  for (const Placing& last : task.updates == 0
                                 ? std::vector<Placing>{}
                                 : lattice_.placings(task.space.replicas, task.space.has_every_numbering)) {
    last_layers_.push_back(lattice_.layer_for(last));
  }
}

/// The lanes share one table, so they cannot each walk a task. Instead the task is walked again and again. Each walk
/// gets a little further and collects the new calls, which the lanes then make side by side.
void ClosureSearch::Worker::search() {
  table_->defers = search_.control_.lanes > 1;
  while (table_->defers) {
    extend(0, lattice_.layer(0));
    table_->defers = table_->make_waiting_calls();
  }
  const std::uint64_t merges = sets_->merges();
  extend(0, lattice_.layer(0));
  result_.merges = sets_->merges() - merges;
}

bool ClosureSearch::Worker::extend(std::size_t time, const Lattice::Layer& layer) {
  std::span<const Letter> letters = letters_[time];
  if (time > 0 && time <= task_->first_letters.size()) letters = letters.subspan(task_->first_letters[time - 1], 1);
  for (const Letter& letter : letters) {
    time_ = time;
    is_judging_ = false;
    bool goes_on = true;
    try {
      if (!choose(time, layer, letter) || !sets_->close(time, layer)) continue;
    } catch (const CutSets::Overflows&) {
      if (table_->defers) continue;
      return fail_or_give_up(time, layer);
    } catch (const Crash& crash) {
      const CutSets::Member attempted = sets_->attempted();
      goes_on = table_->defers || (confirm(time, {&attempted, 1}, &crash) && !crash.ended_process);
      if (goes_on) continue;
    }
    if (!goes_on || !(table_->defers ? go_on(time) : examine(time, layer, true))) return false;
  }
  return true;
}

/// The sets do not close, but the states so far may already show a fault.
bool ClosureSearch::Worker::fail_or_give_up(std::size_t time, const Lattice::Layer& layer) {
  if (!examine(time, layer, false)) return false;
  throw GivesUp{"the sets do not close: with " + counted(time, "update", "updates") +
                ", the same events have more than " + counted(CutSets::kMostStatesOfACut, "state", "states")};
}

bool ClosureSearch::Worker::choose(std::size_t time, const Lattice::Layer& layer, const Letter& letter) {
  if (time == 0) return true;
  CutSets::Update& update = sets_->updates[time] = {layer.update, &letter.call, letter.number};
  if (!target_.vocabulary().has_fitted_shapes) return true;
  Fitted& own = fitted_.at(time);
  own.used = fitted_.at(time - 1).used;
  Offers offers{nullptr, own.used};
  // All states of the cut have passed convergence, so they offer the same.
  own.call = inspector_->fit(letter.call, sets_->member(sets_->begin(layer.seen)).state, offers);
  if (own.call != nullptr) update = {layer.update, &own.call, table_->number_of(*own.call)};
  return own.call != nullptr;
}

bool ClosureSearch::Worker::go_on(std::size_t time) {
  if (time == task_->updates) return true;
  if (time + 1 < task_->updates) return extend(time + 1, lattice_.layer(time + 1));
  return std::all_of(last_layers_.begin(), last_layers_.end(),
                     [&](const Lattice::Layer& last) { return extend(time + 1, last); });
}

/// Only the last layer is judged, since each earlier one is the last of a search with fewer updates.
bool ClosureSearch::Worker::examine(std::size_t time, const Lattice::Layer& layer, bool is_complete) {
  is_judging_ = true;
  try {
    const bool is_last = time == task_->updates;
    if (!inspector_->perform(time, layer)) return confirm(time, inspector_->suspects());
    if (is_complete && is_last && !accepts(layer)) return confirm(time, inspector_->suspects());
    if (!is_complete && !inspector_->accepts(sets_->size() - CutSets::kMostStatesOfACut, sets_->size())) {
      return confirm(time, inspector_->suspects());
    }
  } catch (const Crash& crash) {
    return confirm(time, inspector_->suspects(), &crash) && !crash.ended_process;
  }
  if (!is_complete) return true;
  if (time < task_->updates) return go_on(time);

  if (search_.on_state) show_states(time, layer);
  Situations met;
  met.add(Situation::concurrent_updates, layer.cuts.size() > 1);
  result_.found.tally.add(met);
  result_.found.cut_short = result_.found.tally.histories % kExecutionsBetweenLooks == 0 && (*must_stop_)();
  return !result_.found.cut_short;
}

/// If replicas and gaps in time are ignored, a cut that lacks some event is as good as a whole execution of fewer
/// updates.
bool ClosureSearch::Worker::accepts(const Lattice::Layer& layer) {
  const Ignores ignores = target_.ignores();
  for (std::size_t place = ignores.replicas && ignores.time_gaps ? layer.cuts.size() - 1 : 0; place < layer.cuts.size();
       ++place) {
    const auto cut = static_cast<Lattice::Index>(layer.first + place);
    if (!inspector_->accepts(sets_->begin(cut), sets_->end(cut)) || !inspector_->accepts_merges(layer.cuts[place])) {
      return false;
    }
  }
  return true;
}

bool ClosureSearch::Worker::confirm(std::size_t updates, std::span<const CutSets::Member> suspects,
                                    const Crash* crash) {
  Trail::leave_to_closure(false);
  const RunOptions options = search_.options_.with(&RunOptions::probes, kReplayProbes);
  for (const History& history : witnesses(*sets_, updates, suspects, target_.replicas())) {
    result_.found.failure = Runner(target_, options).run(history);
    if (!result_.found.failure) continue;
    result_.found.confirm([&] { return reproduces(target_, options, history, *result_.found.failure); });
    return false;
  }
  Trail::leave_to_closure(true);

  result_.found.obstacle =
      "with " + counted(updates, "update", "updates") + ", its sets hold " +
      (crash == nullptr ? "a state that fails" : "a call on which the subject " + printable(crash->what, 200)) +
      ", but no history was found that makes it";
  try {
    const auto is_misled = [&](const CutSets::Member& suspect) {
      return suspect.state != 0 && !follows_from_its_calls(*sets_, suspect);
    };
    if (std::none_of(suspects.begin(), suspects.end(), is_misled)) {
      return ++result_.unconfirmed < kMostUnconfirmedInATask;
    }
  } catch (const Crash&) {
    return false;
  }
  if (!table_->doubt().empty()) throw GivesUp{table_->doubt()};
  if (table_->has_further_results()) throw GivesUp{std::string(kComparesByIdentity)};
  if (!target_.subject->answers_in_json) throw GivesUp{"two states that are == behave differently later"};
  if (target_.subject->has_derived_keys) throw GivesUp{"two states with equal contents behave differently later"};
  throw Unusable(
      R"(the adapter gave one "key" to two states that behave differently in a later call: make the key from the whole state, with all that a merge reads)");
}

void ClosureSearch::Worker::leave_trail() {
  const CutSets::Member attempted = sets_->attempted();
  const std::vector<History> histories =
      witnesses(*sets_, time_, is_judging_ ? inspector_->suspects() : std::span(&attempted, 1), target_.replicas());
  Trail* trail = Trail::current;
  if (trail == nullptr || histories.empty()) return;
  trail->size = 0;
  for (const Step& step : histories.front()) trail->write(trail->size, step);
}

void ClosureSearch::Worker::show_states(std::size_t time, const Lattice::Layer& layer) {
  ClosureSearch::Updates updates;
  for (const CutSets::Update& update : std::span(sets_->updates).subspan(1, time)) {
    updates.emplace_back(Step::calling(update.placing.replica, *update.call), update.placing.sees);
  }
  for (CutSets::Place place = sets_->begin(layer.first); place < sets_->size(); ++place) {
    search_.on_state(updates, sets_->member(place).events,
                     table_->executor().show(table_->slot(sets_->member(place).state)));
  }
}

}  // namespace mrdt::detail
