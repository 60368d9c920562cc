#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "mrdt/detail/run/finding.hpp"
#include "serial_runs.hpp"

namespace mrdt::detail {

/// The answers of one state, by query.
using Answers = std::vector<Value>;

/// A version that has a fact otherwise than every run.
struct WrongFact {
  /// Which query gave the answer that shows it.
  std::size_t query;
  /// Completes "It gave ..., ".
  std::string reason;
  SerialOrders orders;
};

/// Takes the answers of a version and of its runs apart, and hands them to the oracle's `Consensus`.
class VersionFacts {
 public:
  struct Ruling {
    std::optional<NoOpinion> no_opinion = std::nullopt;
    bool binds_a_concurrent_edit = false;
    std::optional<WrongFact> wrong = std::nullopt;
  };

  /// `sequences` are the shapes of the queries in whose answers updates count positions. `own` holds the states of the
  /// history.
  VersionFacts(const Target& target, Executor& own, SerialStates& states, std::span<const CallPtr> queries,
               const std::set<const Shape*>& sequences)
      : target_(target), own_(own), states_(states), queries_(queries), sequences_(sequences) {}

  /// Throws `Crash`. It `trusts_true_clocks` if the runs have those, and no answer shows them.
  Ruling ruling_on(const Answers& version, std::span<const VersionEvent> events, std::span<const SerialRun> runs,
                   bool trusts_true_clocks);

 private:
  using Facts = oracle::detail::Facts;

  Facts facts_of(const std::function<Value(std::size_t query)>& answer_to);
  const Facts& facts_of(SerialStates::Node& node);
  const Facts& facts_on_own_branch(Slot slot);
  /// See `Consensus::CountWriters`.
  std::size_t count_writers(oracle::detail::Fact element, std::span<const SerialRun> runs);
  bool replaces(const SerialStep& step, oracle::detail::Fact element, Time later);

  const Target& target_;
  Executor& own_;
  SerialStates& states_;
  std::span<const CallPtr> queries_;
  const std::set<const Shape*>& sequences_;

  /// It is new for each version, so that the order of its facts, and with it a report, depends on nothing else.
  oracle::detail::FactTable table_;
  std::vector<std::string> names_;  // of the queries
  std::map<const SerialStates::Node*, Facts> of_nodes_;
  std::map<Slot, Facts> of_slots_;
  bool is_readable_ = true;
};

/// Says what is wrong in the words of a report. `query` is the one that shows it.
WrongFact described(const oracle::detail::Anomaly& anomaly, const oracle::detail::FactTable& table,
                    std::span<const VersionEvent> events, std::span<const SerialRun> runs, std::size_t query,
                    const std::function<Value(SerialStates::Node&)>& answer_of);

}  // namespace mrdt::detail
