// Deleting an edit of a list or a text shifts every later position, and so loses most faults of a long history. Here
// each edit that is kept gets the position at which it hits the same elements as before.

#include <algorithm>
#include <bit>

#include "mrdt/detail/shrink/passes.hpp"
#include "mrdt/oracle/detail/execution.hpp"
#include "mrdt/oracle/detail/manuscript.hpp"

namespace mrdt::detail {
namespace {

/// An element's place in one order of all that were ever inserted.
using Rank = std::size_t;

/// Which elements one branch has.
class Elements {
 public:
  explicit Elements(std::size_t ranks) : inserted_(ranks / kWord + 1), erased_(inserted_) {}

  void insert(Rank rank) { inserted_[rank / kWord] |= bit(rank); }
  void erase(Rank rank) { erased_[rank / kWord] |= bit(rank); }
  void merge(const Elements& other) {
    for (std::size_t word = 0; word < inserted_.size(); ++word) {
      inserted_[word] |= other.inserted_[word];
      erased_[word] |= other.erased_[word];
    }
  }

  [[nodiscard]] bool shows(Rank rank) const { return (shown(rank / kWord) & bit(rank)) != 0; }

  [[nodiscard]] std::size_t position_of(Rank rank) const {
    std::size_t position = size_of(shown(rank / kWord) & (bit(rank) - 1));
    for (std::size_t word = 0; word < rank / kWord; ++word) position += size_of(shown(word));
    return position;
  }

  [[nodiscard]] std::vector<Rank> ranks_at(std::size_t position, std::size_t count) const {
    std::size_t word = 0;
    for (; word < inserted_.size() && position >= size_of(shown(word)); ++word) position -= size_of(shown(word));
    std::vector<Rank> ranks;
    for (Rank rank = word * kWord; rank < inserted_.size() * kWord && ranks.size() < count; ++rank) {
      if (!shows(rank)) continue;
      position > 0 ? (void)--position : ranks.push_back(rank);
    }
    return ranks;
  }

 private:
  static constexpr std::size_t kWord = 64;

  static std::uint64_t bit(Rank rank) { return std::uint64_t{1} << rank % kWord; }
  static std::size_t size_of(std::uint64_t word) { return static_cast<std::size_t>(std::popcount(word)); }
  [[nodiscard]] std::uint64_t shown(std::size_t word) const { return inserted_[word] & ~erased_[word]; }

  std::vector<std::uint64_t> inserted_;
  std::vector<std::uint64_t> erased_;
};

bool is_insert(const Call& edit) { return edit.domain(0).traits.growth > 0; }

std::size_t number_in(const Value& argument) {
  const auto* number = argument.get_if<std::int64_t>();
  return number == nullptr ? 0 : static_cast<std::size_t>(*number);
}

std::size_t elements_in(const Call& edit) {
  if (edit.arguments.size() == 1) return 1;
  if (!is_insert(edit)) return number_in(edit.arguments[1]);
  return edit.domain(1).traits.is_typing
             ? oracle::detail::code_points_of(*edit.arguments[1].get_if<std::string>()).size()
             : 1;
}

/// Whether every update inserts into one sequence or erases from it, by position.
bool edits_one_sequence(const History& history) {
  return std::all_of(history.begin(), history.end(), [](const Step& step) {
    if (!step.makes_event()) return !step.delivers() && !step.exchanges();
    const Shape& shape = *step.call->shape;
    return !shape.parameters.empty() && shape.parameters.size() <= 2 && shape.leads_to_field.empty() &&
           shape.parameters[0]->traits.growth != 0;
  });
}

/// A history with the elements that each of its edits inserted or erased.
class RankedHistory {
 public:
  explicit RankedHistory(const History& history) : history_(history), ranks_(history.size()) {
    rank_inserts();
    std::vector<Elements> branches(1, Elements(elements_));
    for (std::size_t at = 0; at < history.size(); ++at) {
      const Step& step = history[at];
      if (step.makes_event() && !is_insert(*step.call)) {
        ranks_[at] = branches[step.branch].ranks_at(number_in(step.call->arguments[0]), elements_in(*step.call));
      }
      take(step, ranks_[at], branches);
    }
  }

  /// Forks stay. An erase goes too if nothing is left for it to take.
  [[nodiscard]] History without(std::size_t first, std::size_t last) const {
    std::vector<Elements> branches(1, Elements(elements_));
    History kept;
    for (std::size_t at = 0; at < history_.size(); ++at) {
      Step step = history_[at];
      if (first <= at && at < last && !step.makes_branch()) continue;
      std::vector<Rank> ranks = ranks_[at];
      if (step.makes_event()) {
        if (!is_insert(*step.call)) std::erase_if(ranks, [&](Rank rank) { return !branches[step.branch].shows(rank); });
        if (ranks.empty()) continue;
        step.call = placed(step.call, ranks, branches[step.branch]);
      }
      take(step, ranks, branches);
      kept.push_back(std::move(step));
    }
    return kept;
  }

 private:
  /// The order is RGA's. A subject may break ties otherwise, and then a few edits are only placed nearby.
  void rank_inserts() {
    struct AnyEdit {};
    oracle::detail::Execution execution;
    oracle::detail::Manuscript manuscript;
    std::vector<oracle::Events> heads{execution.initial()};
    std::vector<std::size_t> steps_by_time;
    for (std::size_t at = 0; at < history_.size(); ++at) {
      const Step& step = history_[at];
      if (step.makes_branch()) heads.push_back(oracle::Events(heads[step.source]));
      oracle::Events& head = heads[step.branch];
      if (step.merges()) head = oracle::detail::Execution::merge(head, heads[step.source]);
      if (!step.makes_event()) continue;
      head = execution.perform(head, step.branch, AnyEdit{});
      steps_by_time.push_back(at);
      const oracle::Event event = *head.all<AnyEdit>().latest();
      const std::size_t position = number_in(step.call->arguments[0]);
      is_insert(*step.call) ? manuscript.insert(event, position, std::string(elements_in(*step.call), '.'))
                            : manuscript.erase(event, position, elements_in(*step.call));
    }
    for (const oracle::Events& head : heads) heads[0] = oracle::detail::Execution::merge(heads[0], head);
    manuscript.for_each_letter(heads[0], [&](const auto& letter) {
      ranks_[steps_by_time[static_cast<std::size_t>(letter.inserted_at - 1)]].push_back(elements_++);
    });
  }

  static void take(const Step& step, const std::vector<Rank>& ranks, std::vector<Elements>& branches) {
    if (step.makes_branch()) branches.push_back(Elements(branches[step.source]));
    Elements& own = branches[step.branch];
    if (step.merges()) own.merge(branches[step.source]);
    for (const Rank rank : ranks) is_insert(*step.call) ? own.insert(rank) : own.erase(rank);
  }

  static CallPtr placed(const CallPtr& edit, const std::vector<Rank>& ranks, const Elements& seen) {
    std::vector<Value> arguments = edit->arguments;
    const std::size_t position = seen.position_of(ranks.front());
    arguments[0] = Value::of(position);
    if (!is_insert(*edit) && arguments.size() > 1) {
      arguments[1] = Value::of(seen.position_of(ranks.back()) + 1 - position);
    }
    return arguments == edit->arguments ? edit : make_call(*edit->shape, std::move(arguments));
  }

  const History& history_;
  std::vector<std::vector<Rank>> ranks_;  // by step
  std::size_t elements_ = 0;
};

}  // namespace

bool delete_runs_of_sequence(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  if (!edits_one_sequence(history)) return false;
  const RankedHistory ranked(history);
  for (std::size_t size = history.size() / 2; size > 0; size /= 2) {
    for (std::size_t first = 0; first < history.size(); first += size) {
      History shorter = ranked.without(first, first + size);
      if (shorter.size() < history.size() && repair(shorter) && offer(std::move(shorter))) return true;
    }
  }
  return false;
}

}  // namespace mrdt::detail
