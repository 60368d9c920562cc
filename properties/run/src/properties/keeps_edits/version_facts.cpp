#include "version_facts.hpp"

#include <algorithm>

namespace mrdt::detail {
namespace {

/// The update with one of its arguments changed, in a few ways. An adapter may list those as operations of their own.
std::vector<CallPtr> variations_of(const Call& update, const Vocabulary& vocabulary) {
  constexpr std::uint64_t kValuesTried = 3;
  std::vector<CallPtr> calls;
  for (std::size_t argument = 0; argument < update.arguments.size(); ++argument) {
    for (std::uint64_t ordinal = 0; ordinal < kValuesTried; ++ordinal) {
      std::vector<Value> arguments = update.arguments;
      arguments[argument] = update.domain(argument).simple(ordinal);
      calls.push_back(make_call(*update.shape, std::move(arguments)));
    }
  }
  for (const Shape& shape : vocabulary.shapes) {
    if (shape.is_update && !shape.fixed.empty() && shape.words.front() == update.shape->words.front()) {
      calls.push_back(simplest_call(shape));
    }
  }
  return calls;
}

}  // namespace

oracle::detail::Facts VersionFacts::facts_of(const std::function<Value(std::size_t query)>& answer_to) {
  Facts facts;
  for (std::size_t query = 0; query < queries_.size(); ++query) {
    if (query == names_.size()) names_.push_back(call_text(*queries_[query]));
    is_readable_ &=
        table_.add_answer(facts, names_[query], answer_to(query), sequences_.contains(queries_[query]->shape));
  }
  return facts;
}

const oracle::detail::Facts& VersionFacts::facts_of(SerialStates::Node& node) {
  const auto [known, is_new] = of_nodes_.try_emplace(&node);
  if (is_new) known->second = facts_of([&](std::size_t query) { return states_.answer(node, *queries_[query]); });
  return known->second;
}

const oracle::detail::Facts& VersionFacts::facts_on_own_branch(Slot slot) {
  const auto [known, is_new] = of_slots_.try_emplace(slot);
  if (is_new) known->second = facts_of([&](std::size_t query) { return own_.query(slot, *queries_[query]); });
  return known->second;
}

VersionFacts::Ruling VersionFacts::ruling_on(const Answers& version, std::span<const VersionEvent> events,
                                             std::span<const SerialRun> runs, bool trusts_true_clocks) {
  const Facts given = facts_of([&](std::size_t query) { return version[query]; });
  std::vector<oracle::detail::Edit> edits;
  edits.reserve(events.size());
  for (const VersionEvent& event : events) {
    edits.push_back({{&facts_on_own_branch(event.made->before), &facts_on_own_branch(event.made->after)}, event.sees});
    for (const std::vector<Value>* arguments : {&event.call->shape->fixed, &event.call->arguments}) {
      for (const Value& argument : *arguments) edits.back().arguments.push_back(table_.token_of(argument));
    }
  }
  std::vector<oracle::detail::Run> effects;
  for (const SerialRun& run : runs) {
    effects.emplace_back().reserve(run.size());
    for (const SerialStep& step : run) {
      effects.back().push_back({step.event, {&facts_of(*step.before), &facts_of(*step.after)}, step.outcome});
    }
  }

  // A store may ignore an update whose clock is behind, even on its own branch. It means what it does with a true one.
  for (const oracle::detail::RunStep& step : effects.front()) {
    oracle::detail::Effect& own = edits[step.edit].effect;
    if (trusts_true_clocks && events[step.edit].is_behind && own.is_none()) own = step.effect;
  }
  oracle::detail::Consensus consensus(table_, edits, effects);
  if (!is_readable_ || consensus.misses_an_edit()) return {NoOpinion::indistinct};
  const auto anomaly =
      consensus.anomaly_in(given, [&](oracle::detail::Fact element) { return count_writers(element, runs); });
  if (!anomaly && consensus.has_idle_edit()) return {NoOpinion::hidden_effect};
  if (!anomaly && table_.has_unnamed_record()) return {NoOpinion::indistinct};
  if (!anomaly) return {.binds_a_concurrent_edit = consensus.binds_a_concurrent_edit()};

  const auto name = std::find(names_.begin(), names_.end(), table_.text_of(table_.answer_of(anomaly->fact)));
  const auto query = static_cast<std::size_t>(name - names_.begin());
  const auto answer_of = [&](SerialStates::Node& node) { return states_.answer(node, *queries_[query]); };
  return {.binds_a_concurrent_edit = true, .wrong = described(*anomaly, table_, events, runs, query, answer_of)};
}

std::size_t VersionFacts::count_writers(oracle::detail::Fact element, std::span<const SerialRun> runs) {
  std::set<std::size_t> tried;
  std::size_t writers = 0;
  for (const SerialRun& run : runs) {
    Time latest = 0;
    for (const SerialStep& step : run) {
      latest = std::max(latest, step.after->at.time);
      const bool leaves_it = step.after != step.before && facts_of(*step.after).at(element) != oracle::detail::kAbsent;
      if (leaves_it && tried.insert(step.event).second && replaces(step, element, latest + 1)) ++writers;
    }
  }
  return writers;
}

/// Whether the step's update, made once more with another argument, puts another element in the place of this one.
bool VersionFacts::replaces(const SerialStep& step, oracle::detail::Fact element, Time later) {
  SerialStates::Node& node = *step.after;
  const auto ask = [&](const CallPtr& query) { return states_.answer(node, *states_.shared(query)); };
  for (const CallPtr& variation : variations_of(*step.call, target_.vocabulary())) {
    std::set<std::int64_t> used;
    Offers offers{nullptr, used};
    const CallPtr call = fitted(variation, target_.vocabulary(), ask, offers);
    SerialStates::Node* next =
        call == nullptr ? nullptr : states_.after(node, *states_.shared(call), {later, node.at.replica});
    if (next == nullptr || facts_of(*next).at(element) != oracle::detail::kAbsent) continue;
    for (const oracle::detail::Fact fact : differences(facts_of(node), facts_of(*next))) {
      const bool is_beside = table_.is_presence(fact) && table_.about(fact).parent == table_.about(element).parent;
      if (is_beside && table_.count(facts_of(*next).at(fact)) > table_.count(facts_of(node).at(fact))) return true;
    }
  }
  return false;
}

}  // namespace mrdt::detail
