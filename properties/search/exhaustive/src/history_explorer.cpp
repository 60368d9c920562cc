#include "history_explorer.hpp"

namespace mrdt::detail {
namespace {

RunOptions for_whole_histories(const Target& target, RunOptions options) {
  options.probes = kReplayProbes;
  options.judges_last_step_only = !some_check_has(&PropertyCheck::Traits::reruns_subject, target, options);
  return options;
}

}  // namespace

HistoryExplorer::HistoryExplorer(const Target& target, const RunOptions& options, Space space, Alphabet alphabet)
    : replicas_(target.replicas()),
      space_(std::move(space)),
      alphabet_(std::move(alphabet)),
      runner_(target, for_whole_histories(target, options)) {}

SearchResult HistoryExplorer::start() {
  return result_of([&] { return !(result_.failure = runner_.run({})); });
}

SearchResult HistoryExplorer::run(std::size_t steps, const std::vector<Batch>& batches,
                                  const std::function<bool()>& must_stop) {
  must_stop_ = must_stop;
  return result_of([&] {
    const auto passes = [&](const Batch& batch) {
      Walk walk(space_, steps);
      return run_batch(walk, batch);
    };
    return std::all_of(batches.begin(), batches.end(), passes);
  });
}

SearchResult HistoryExplorer::result_of(const std::function<bool()>& search) {
  result_ = {};
  result_.cut_short = !if_in_time(search, false) && !result_.failure;
  return std::move(result_);
}

bool HistoryExplorer::run_batch(Walk& walk, const Batch& batch) {
  if (!std::all_of(batch.prefix.begin(), batch.prefix.end(), [&](const OpenStep& step) { return walk.push(step); })) {
    return true;
  }
  ChosenLetters chosen{};
  for (std::uint64_t choice = batch.first; choice < batch.end; choice += batch.stride) {
    choose_letters(batch, choice, alphabet_.size(), chosen);
    history_.clear();
    for (std::size_t position = 1; position <= batch.prefix.size(); ++position) {
      history_.push_back(step_of(batch.prefix[position - 1], walk.outline().at(position).time, chosen[position]));
    }
    if (!extend(walk)) return false;
  }
  return true;
}

bool HistoryExplorer::extend(Walk& walk) {
  if (walk.is_complete()) {
    result_.failure = runner_.run(history_);
    result_.count(runner_);
    return !result_.failure && !must_stop_();
  }
  for (std::optional<OpenStep> open; (open = walk.push_next(open)); walk.pop()) {
    const std::size_t letters = open->makes_event() && !open->is_tick ? alphabet_.size() : 1;
    for (std::size_t letter = 0; letter < letters; ++letter) {
      history_.push_back(step_of(*open, walk.outline().last().time, letter));
      if (!extend(walk)) return false;
      history_.pop_back();
    }
  }
  return true;
}

Step HistoryExplorer::step_of(const OpenStep& open, std::size_t time, std::size_t letter) const {
  switch (open.kind) {
    case Move::Kind::update:
      return Step::calling(open.branch, alphabet_.at(time)[letter].call);
    case Move::Kind::merge:
      return Step::merge(open.branch, open.source, replicas_.sync_numbered(open.way));
    case Move::Kind::exchange:
      return Step::exchange(open.branch, replicas_.syncs[open.way]);
    case Move::Kind::upkeep:
      return Step::upkeep(open.branch, replicas_.upkeep[open.way]);
    case Move::Kind::receive:
      return Step::receive(open.branch, open.time);
    case Move::Kind::fork:
    case Move::Kind::query:
      break;
  }
  return Step{open};
}

}  // namespace mrdt::detail
