#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {
namespace {

/// The steps that could stand in this one's place.
std::vector<Step> alternatives_to(const History& history, std::size_t position, const Replicas& replicas) {
  const Step& step = history[position];
  std::vector<Step> others;
  if (step.merges()) {
    for (std::size_t way = 0; way < replicas.syncs.size(); ++way) {
      others.push_back(Step::merge(step.branch, step.source, replicas.sync_numbered(way)));
    }
  }
  for (std::size_t way = 0; step.exchanges() && way < replicas.syncs.size(); ++way) {
    others.push_back(Step::exchange(step.branch, replicas.syncs[way]));
  }
  for (Step& other : others) other.clock = step.clock;
  for (std::size_t way = 0; step.only_maintains() && way < replicas.upkeep.size(); ++way) {
    others.push_back(Step::upkeep(step.branch, replicas.upkeep[way]));
  }
  if (!replicas.receives || !(step.delivers() || step.merges())) return others;
  for (const Step& earlier : std::span(history).first(position)) {
    if (!earlier.makes_event()) continue;
    if (step.delivers()) others.push_back(Step::merge(step.branch, earlier.branch));
    others.push_back(Step::receive(step.branch, earlier.time));
  }
  return others;
}

}  // namespace

/// Tries plain merges in place of receives and of other ways to sync, and then other ways or times.
bool simplify_replica_steps(const History& history, const Vocabulary& vocabulary, const Offer& offer) {
  constexpr std::size_t kLongestForOneByOne = 64;
  if (!vocabulary.replicas.has_identity) return false;
  History plain = history;
  for (Step& step : plain) {
    if (step.merges()) step.way = nullptr;
  }
  if (offer(std::move(plain))) return true;
  for (std::size_t position = 0; position < history.size() && history.size() <= kLongestForOneByOne; ++position) {
    for (const Step& other : alternatives_to(history, position, vocabulary.replicas)) {
      History changed = history;
      changed[position] = other;
      if (repair(changed) && offer(std::move(changed))) return true;
    }
  }
  return false;
}

}  // namespace mrdt::detail
