#include "mrdt/detail/exhaustive/pair_search.hpp"

#include <map>

#include "mrdt/detail/search/numbered_search.hpp"
#include "starts.hpp"

namespace mrdt::detail {
namespace {

constexpr Replica kA = 0;
constexpr Replica kB = 1;
constexpr Replica kC = 2;
constexpr Replica kD = 3;
constexpr Replica kE = 4;

History followed_by(History history, const History& steps) {
  history.insert(history.end(), steps.begin(), steps.end());
  return history;
}

/// Puts the first update of each operation first, then the second of each, and so on.
std::vector<CallPtr> with_operations_in_turn(const std::vector<PossibleUpdate>& updates) {
  std::map<const Shape*, std::size_t> counts;
  std::multimap<std::size_t, CallPtr> by_turn;
  for (const PossibleUpdate& update : updates) by_turn.emplace(counts[update.planned->shape]++, update.planned);
  std::vector<CallPtr> calls;
  for (const auto& [turn, call] : by_turn) calls.push_back(call);
  return calls;
}

History full_syncs(std::initializer_list<Replica> clients, const Replicas& replicas) {
  History steps;
  for (const Replica client : clients) steps = followed_by(std::move(steps), full_sync_of(client, replicas));
  return steps;
}

/// The start, and the steps that give it to the second replica.
History shared_start(const Start& start, const Replicas& replicas) {
  if (!replicas.has_server) return followed_by(history_of(start), {Step::fork(kB, kA)});
  return start.empty() ? History{} : followed_by(history_of(start), full_syncs({kA, kB}, replicas));
}

/// Lists the histories from one start. It stops once it has more than `most`.
class PairLister {
 public:
  PairLister(PossibleUpdates& possible, const Start& start, const Replicas& replicas, std::uint64_t most)
      : possible_(possible), replicas_(replicas), forked_(shared_start(start, replicas)), most_(most) {}

  /// Each replica gets to make the earlier update. Their numbers may break a tie, and only one has made the start.
  std::vector<History> pairs() && {
    add_pairs(kA, kB);
    // Clients that have not met are numbered as they act, so for them the other order is the same.
    if (!forked_.empty()) add_pairs(kB, kA);
    for (std::size_t index = 0, untied = histories_.size(); replicas_.has_clock && index < untied && !is_full();
         ++index) {
      histories_.push_back(with_tied_clocks(histories_[index]));
    }
    return std::move(histories_);
  }

  std::vector<History> triples(bool is_nested) && {
    // The nested model does not let a replica merge a version that has its updates already.
    History merges_of_two{Step::merge(kA, kB)};
    if (!is_nested) merges_of_two.push_back(Step::merge(kC, kA));
    for (const auto& authors : {std::array{kA, kA, kB}, std::array{kA, kB, kA}, std::array{kA, kB, kB}}) {
      add_all(forked_, authors, merges_of_two);
    }
    // A merge need not be associative, so each two updates get to be merged first. One history has all three routes,
    // to compare them, but the nested model has room for only one at a time.
    const History of_three = followed_by(forked_, {Step::fork(kC, kA)});
    const auto add_routes = [&](const History& merges) { add_all(of_three, std::array{kA, kB, kC}, merges); };
    if (is_nested) {
      add_routes({Step::merge(kA, kB), Step::merge(kA, kC)});
      add_routes({Step::merge(kB, kC), Step::merge(kB, kA)});
      add_routes({Step::merge(kA, kC), Step::merge(kA, kB)});
    } else {
      add_routes({Step::fork(kD, kA), Step::merge(kD, kB), Step::merge(kD, kC), Step::fork(kE, kB), Step::merge(kE, kC),
                  Step::merge(kE, kA), Step::merge(kA, kC), Step::merge(kA, kB)});
    }
    return std::move(histories_);
  }

 private:
  [[nodiscard]] bool is_full() const { return histories_.size() > most_; }

  /// The second update of the pair gets the clock of the first.
  [[nodiscard]] History with_tied_clocks(History history) const {
    history[forked_.size() + 1].clock =
        std::count_if(forked_.begin(), forked_.end(), std::mem_fn(&Step::makes_event)) + 1;
    return history;
  }

  /// The list may be cut short, so every two operations meet early. Few faults depend on which of two updates is the
  /// earlier, so the pairs in the other order come last.
  void add_pairs(Replica first, Replica second) {
    const std::vector<CallPtr>& ours = updates_after(forked_, first);
    if (ours.empty()) return;
    const std::vector<CallPtr>& theirs =
        updates_after(followed_by(forked_, {Step::calling(first, ours.front())}), second);
    const std::vector<History> ways_to_meet =
        replicas_.has_server ? std::vector{full_syncs({kA, kB, kA}, replicas_), full_syncs({kB, kA, kB}, replicas_)}
                             : std::vector<History>{{Step::merge(kA, kB)}};
    const auto add = [&](std::size_t our, std::size_t their) {
      if (our >= ours.size() || their >= theirs.size() || is_full()) return;
      const History apart =
          followed_by(forked_, {Step::calling(first, ours[our]), Step::calling(second, theirs[their])});
      for (const History& syncs : ways_to_meet) histories_.push_back(followed_by(apart, syncs));
    };
    const std::size_t count = std::max(ours.size(), theirs.size());
    for (std::size_t later = 0; later < count; ++later) {
      for (std::size_t earlier = 0; earlier <= later; ++earlier) add(earlier, later);
    }
    for (std::size_t later = 0; later < count; ++later) {
      for (std::size_t earlier = 0; earlier < later; ++earlier) add(later, earlier);
    }
  }

  void add_all(History history, std::span<const Replica> authors, const History& merges) {
    if (authors.empty()) {
      history.insert(history.end(), merges.begin(), merges.end());
      return histories_.push_back(std::move(history));
    }
    if (is_full()) return;
    const Replica author = authors.front();
    for (const CallPtr& update : updates_after(history, author)) {
      History longer = followed_by(history, {Step::calling(author, update)});
      // If one author makes two updates, the third replica has the first, and so gets the second with the rest.
      if (std::count(authors.begin(), authors.end(), author) > 1) longer.push_back(Step::fork(kC, author));
      add_all(std::move(longer), authors.subspan(1), merges);
    }
  }

  /// What a branch can do depends on the time and on its own updates, but not on which updates the others have made.
  const std::vector<CallPtr>& updates_after(const History& history, Replica branch) {
    std::vector<const Call*> own;  // by time
    for (const Step& step : history) {
      if (step.makes_event()) own.push_back(step.branch == branch ? step.call.get() : nullptr);
    }
    const auto [known, is_new] = updates_.try_emplace({branch, std::move(own)});
    if (is_new) known->second = with_operations_in_turn(possible_.after(history, branch));
    return known->second;
  }

  PossibleUpdates& possible_;
  const Replicas& replicas_;
  History forked_;
  std::uint64_t most_;
  std::map<std::pair<Replica, std::vector<const Call*>>, std::vector<CallPtr>> updates_;
  std::vector<History> histories_;
};

class PairSearch {
 public:
  PairSearch(const Target& target, const RunOptions& options, const PairSpace& space, SearchControl control)
      : target_(target),
        options_(options),
        space_(space),
        control_(std::move(control)),
        possible_(target, options.searching(space.model), space.width(), control_),
        left_(space.histories) {
    control_.sampler = nullptr;
  }

  PairResult run() && {
    try {
      for_each_start(target_.vocabulary(), possible_, space_.steps - space_.steps_after_start(),
                     [&](const Start& start) { return completes(start); });
    } catch (const PossibleUpdates::Failed& failed) {
      result_.failure = failed.failure;
      result_.confirm([&] { return reproduces(target_, options_, failed.history, failed.failure); });
    } catch (const OutOfTime&) {
      result_.cut_short = true;
    }
    return std::move(result_);
  }

 private:
  bool completes(const Start& start) {
    PairLister lister(possible_, start, target_.replicas(), left_);
    const std::vector<History> histories =
        space_.updates == 2 ? std::move(lister).pairs() : std::move(lister).triples(space_.model == Model::nested);
    if (histories.empty()) return true;  // there is nothing to claim for this start
    const bool fits = histories.size() <= left_;
    // The random histories sample triples, and do it more evenly.
    if (!fits && space_.updates > 2) return false;
    const std::uint64_t count = std::min<std::uint64_t>(histories.size(), left_);
    left_ -= count;
    const NumberedHistories numbered{
        .name = space_.updates == 2 ? "pairs" : "triples",
        .model = space_.model,
        .groups = {options_},
        .group_of = [](std::uint64_t /*number*/) { return std::size_t{0}; },
        .history = [&](std::uint64_t number, const Draw& /*draw*/) { return histories[number]; }};
    SearchResult part = numbered_search(target_, numbered, 0, count, control_);
    result_.stable = part.stable;
    if (!result_.append(std::move(part)) || !fits) return false;
    std::vector<std::string>& texts = result_.completed.emplace_back();
    for (const PossibleUpdate& update : start) texts.push_back(call_text(*update.taken));
    return true;
  }

  const Target& target_;
  const RunOptions& options_;
  const PairSpace& space_;
  SearchControl control_;
  PossibleUpdates possible_;
  std::uint64_t left_;
  PairResult result_;
};

}  // namespace

PairResult pair_search(const Target& target, const RunOptions& options, const PairSpace& space,
                       const SearchControl& control) {
  return PairSearch(target, options, space, control).run();
}

}  // namespace mrdt::detail
