// A fault of clocks usually depends only on their order. Deleting an update changes the true clock of each later step,
// and so would upset that order.

#include <algorithm>
#include <functional>
#include <set>

#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {
namespace {

/// Edits with a candidate for each step and each clock wait until the history is this short.
constexpr std::size_t kLongestForEachClock = 16;

/// Calls `visit` with each step that reads a clock, and with the latest time there.
template <class Visit>
void for_each_clock(History& history, Visit visit) {
  Time latest = 0;
  for (Step& step : history) {
    latest += step.makes_event() ? 1 : 0;
    if (step.reads_clock()) visit(step, latest);
  }
}

History with_pinned_clocks(History history) {
  for_each_clock(history, [](Step& step, Time latest) { step.clock = step.clock_at(latest); });
  return history;
}

History without_needless_clocks(History history) {
  for_each_clock(history, [](Step& step, Time latest) {
    if (step.clock == Step{}.clock_at(latest)) step.clock = 0;
  });
  return history;
}

/// The lowest clocks that are in the same order.
History with_ranked_clocks(const History& history) {
  History ranked = with_pinned_clocks(history);
  std::set<Time> clocks;
  for_each_clock(ranked, [&](Step& step, Time /*latest*/) { clocks.insert(step.clock); });
  for_each_clock(ranked, [&](Step& step, Time /*latest*/) {
    step.clock = std::distance(clocks.begin(), clocks.find(step.clock)) + 1;
  });
  return without_needless_clocks(std::move(ranked));
}

/// Offers the history with each low clock on each step in turn.
bool offer_low_clocks(const History& history, const Offer& offer) {
  const Time highest = std::count_if(history.begin(), history.end(), std::mem_fn(&Step::makes_event)) + 2;
  for (std::size_t position = history.size(); position-- > 0;) {
    for (Time clock = 1; clock <= highest && history[position].reads_clock(); ++clock) {
      History changed = history;
      changed[position].clock = clock;
      if (offer(without_needless_clocks(std::move(changed)))) return true;
    }
  }
  return false;
}

bool has_skewed_clock(const History& history) {
  return std::any_of(history.begin(), history.end(), [](const Step& step) { return step.clock != 0; });
}

}  // namespace

bool delete_with_pinned_clocks(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  if (!has_skewed_clock(history)) return false;
  const History pinned = with_pinned_clocks(history);
  for (std::size_t position = 0; position < pinned.size(); ++position) {
    if (!pinned[position].makes_event()) continue;
    History shorter = pinned;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(position));
    if (repair(shorter) && offer(without_needless_clocks(std::move(shorter)))) return true;
  }
  return false;
}

bool simplify_clocks(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  if (!has_skewed_clock(history)) return false;
  History true_clocks = history;
  for (Step& step : true_clocks) step.clock = 0;
  if (offer(true_clocks) || offer(with_ranked_clocks(history))) return true;
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Time clock = history[position].clock;
    for (const Time lower : {Time{0}, clock / 2, clock - 1}) {
      if (clock == 0) break;
      History changed = history;
      changed[position].clock = lower;
      if (offer(without_needless_clocks(std::move(changed)))) return true;
    }
  }
  return history.size() <= kLongestForEachClock &&
         (offer_low_clocks(true_clocks, offer) || offer_low_clocks(history, offer));
}

}  // namespace mrdt::detail
