#include <algorithm>
#include <array>
#include <bitset>

#include <set>
#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {
namespace {

// Edits with a candidate for each pair of steps wait until the history is this short.
constexpr std::size_t kLongestForPairs = 32;

History::iterator at(History& history, std::size_t position) {
  return history.begin() + static_cast<std::ptrdiff_t>(position);
}

bool offer_repaired(History history, const Offer& offer) { return repair(history) && offer(std::move(history)); }

void rename(History& history, Replica from, Replica to) {
  for (Step& step : history) {
    if (step.branch == from) step.branch = to;
    if (step.source == from) step.source = to;
  }
}

/// If a fork is among the steps, its parent takes over the later steps of its branch.
void erase_steps(History& history, std::size_t first, std::size_t last) {
  for (std::size_t position = first; position < last; ++position) {
    const Step step = history[position];
    if (step.makes_branch()) rename(history, step.branch, step.source);
  }
  history.erase(at(history, first), at(history, last));
}

/// Keeps the arguments that fit the other shape.
CallPtr reshaped(const Call& call, const Shape& shape) {
  std::vector<Value> arguments;
  for (const DomainPtr& domain : shape.parameters) {
    const std::size_t i = arguments.size();
    const bool keeps = i < call.arguments.size() && domain->is_related_to(call.domain(i));
    arguments.push_back(keeps ? call.arguments[i] : domain->simple(0));
  }
  return make_call(shape, std::move(arguments));
}

/// The history without the merge at `position`: `moved`, and all that builds on it, starts from `onto` instead.
std::optional<History> rebased(History history, std::size_t position, Replica moved, Replica onto) {
  const Step merge = history[position];
  std::bitset<kMostBranchesOfTrace> follows;
  follows.set(moved);
  History kept;
  History replayed;
  for (const Step& step : std::span(history).first(position)) {
    if (step.has_source() && follows[step.source]) follows.set(step.branch);
    (follows[step.branch] ? replayed : kept).push_back(step);
  }
  if (replayed.empty() || follows[onto] || !follows[merge.branch + merge.source - onto]) return std::nullopt;
  replayed.front().source = onto;
  history.erase(history.begin(), at(history, position + 1));
  if (onto == merge.branch) rename(history, merge.branch, merge.source);
  history.insert(history.begin(), replayed.begin(), replayed.end());
  history.insert(history.begin(), kept.begin(), kept.end());
  return history;
}

}  // namespace

bool keep_ancestors_of_last_step(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  std::bitset<kMostBranchesOfTrace> needed;
  needed.set(history.back().branch);
  std::set<std::uint32_t> received;
  bool needs_server = false;
  History kept;
  for (std::size_t position = history.size(); position-- > 0;) {
    const Step& step = history[position];
    if (step.makes_event() && received.contains(step.time)) needed.set(step.branch);
    if (step.exchanges() && needs_server) needed.set(step.branch);
    if (!needed[step.branch]) continue;
    needs_server |= step.exchanges();
    if (step.has_source()) needed.set(step.source);
    if (step.delivers()) received.insert(step.time);
    kept.push_back(step);
  }
  std::reverse(kept.begin(), kept.end());
  return kept.size() < history.size() && offer_repaired(std::move(kept), offer);
}

bool delete_runs(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  for (std::size_t size = history.size() / 2; size > 0; size /= 2) {
    for (std::size_t first = 0; first < history.size(); first += size) {
      History shorter = history;
      erase_steps(shorter, first, std::min(first + size, history.size()));
      if (offer_repaired(std::move(shorter), offer)) return true;
    }
  }
  return false;
}

bool rewire_steps(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  Replica branches = 1;
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Step& step = history[position];
    const auto offer_with = [&](Replica branch, Replica source) {
      if (branch == step.branch && source == step.source) return false;
      History rewired = history;
      rewired[position].branch = branch;
      rewired[position].source = source;
      return offer_repaired(std::move(rewired), offer);
    };
    if (step.merges() && offer_with(step.source, step.branch)) return true;
    for (Replica other = 0; other < branches; ++other) {
      if (!step.makes_branch() && offer_with(other, step.source)) return true;
      if (step.has_source() && offer_with(step.branch, other)) return true;
    }
    branches += static_cast<Replica>(step.makes_branch());
  }
  return false;
}

/// The two branches of a fork or a merge trade places from there on.
bool trade_places(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Step& pivot = history[position];
    if (!pivot.has_source()) continue;
    const auto traded = [&](Replica branch) {
      return branch == pivot.branch || branch == pivot.source ? pivot.branch + pivot.source - branch : branch;
    };
    for (std::size_t from = position + (pivot.makes_branch() ? 1 : 0); from <= position + 1; ++from) {
      History changed = history;
      for (auto step = at(changed, from); step != changed.end(); ++step) {
        step->branch = traded(step->branch);
        step->source = traded(step->source);
      }
      if (offer_repaired(std::move(changed), offer)) return true;
    }
  }
  return false;
}

bool move_steps(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  const std::size_t farthest = history.size() <= kLongestForPairs ? history.size() : 1;
  for (std::size_t last = 1; last < history.size(); ++last) {
    for (std::size_t first = last - std::min(last, farthest); first < last; ++first) {
      History earlier = history;
      std::rotate(at(earlier, first), at(earlier, last), at(earlier, last + 1));
      if (offer_repaired(std::move(earlier), offer)) return true;
      if (first + 1 == last) continue;
      History later = history;
      std::rotate(at(later, first), at(later, first + 1), at(later, last + 1));
      if (offer_repaired(std::move(later), offer)) return true;
    }
  }
  return false;
}

bool change_operations(const History& history, const Vocabulary& vocabulary, const Offer& offer) {
  for (std::size_t position = 0; position < history.size(); ++position) {
    if (!history[position].makes_event()) continue;
    const Call& call = *history[position].call;
    for (const Shape& shape : vocabulary.shapes) {
      if (!shape.is_update || &shape == call.shape) continue;
      History changed = history;
      changed[position].call = reshaped(call, shape);
      if (offer(std::move(changed))) return true;
    }
  }
  return false;
}

/// A merge may be there only to make a new version, which an update does without a second branch.
bool replace_merges(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  const auto update = std::find_if(history.begin(), history.end(), [](const Step& s) { return s.makes_event(); });
  if (update == history.end()) return false;
  for (std::size_t position = 0; position < history.size(); ++position) {
    if (!history[position].merges()) continue;
    History changed = history;
    changed[position] = Step::calling(history[position].branch, update->call);
    if (offer_repaired(std::move(changed), offer)) return true;
  }
  return false;
}

bool rebase_branches(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  if (history.size() > kLongestForPairs) return false;
  const auto branches = static_cast<Replica>(branches_of(history));
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Step& merge = history[position];
    for (Replica moved = 1; merge.merges() && moved < branches; ++moved) {
      for (const Replica onto : {merge.branch, merge.source}) {
        std::optional<History> shorter = rebased(history, position, moved, onto);
        if (shorter && offer_repaired(std::move(*shorter), offer)) return true;
      }
    }
  }
  return false;
}

}  // namespace mrdt::detail
