#pragma once

// What a check covered. The verdicts follow from it, so the certificates of shards can be joined and judged again.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/report/stage.hpp"
#include "mrdt/detail/run/opinions.hpp"
#include "mrdt/detail/run/situations.hpp"
#include "mrdt/report.hpp"

namespace mrdt::detail {

/// A fork, an update on each side, and the merge.
inline constexpr std::size_t kStepsToMergeRivals = 4;

/// As in `0.1.0`.
std::string tool_version();

/// One of `count` parts of a search, from 1. The parts have no history in common.
struct Shard {
  std::uint64_t index = 1;
  std::uint64_t count = 1;
};

struct ExhaustiveScope {
  /// Absent if the search goes as far as the time allows.
  std::optional<std::size_t> steps;
  std::size_t branches = 0;
  /// For each update that it tries, its verbs and the values of its arguments: `add {1, 2}`.
  std::vector<std::string> updates;
  bool reduced = true;
  bool ignores_replicas = false;
  bool ignores_time_gaps = false;
  bool samples_probes = false;
  /// Only in certificates of earlier releases, whose reduction assumed that a merge ignores its source.
  bool ignores_sources = false;
};

/// The closure engine makes a deep search, on one element, and a wide one.
struct ClosureScope {
  struct Search {
    /// Absent if it goes as far as the time allows.
    std::optional<std::size_t> updates;
    /// As in `ExhaustiveScope`.
    std::vector<std::string> operations;
    /// Otherwise it covers the histories in which replicas are numbered by their first updates.
    bool has_every_numbering = false;
  };

  std::size_t replicas = 0;
  Search deep;
  /// Absent if it would be the same as the deep one.
  std::optional<Search> wide;
  /// The settings ask for this engine or its bound, so a check that misses the bound is inconclusive.
  bool is_required = false;
  bool by_keys = false;
  bool uses_ignores = false;
  bool samples_probes = false;
  /// Only in certificates of earlier releases, which assumed that a merge ignores its replica and source.
  bool ignores_sources = false;
  /// If a merge or upkeep can see its replica, the engine covers only the histories with at most so many branches.
  std::optional<std::size_t> branches = std::nullopt;
};

/// For the stages of pairs and triples.
struct PairScope {
  /// As in `ExhaustiveScope`.
  std::vector<std::string> updates;
};

struct RandomScope {
  std::uint64_t seed = 0;
  /// Of all shards together. Absent if the search goes on for as long as the time allows.
  std::optional<std::uint64_t> histories;
  std::size_t steps = 0;
  std::size_t branches = 0;
  /// RapidCheck's `max_size`, if it drew the histories.
  std::optional<std::size_t> rapidcheck_size = std::nullopt;
};

/// What a check set out to cover, by engine. It is the same for all shards.
struct Scope {
  Model model = Model::criss_cross;
  bool fast_forward = false;
  std::vector<Property> properties = {};
  /// The situations that the subject's operations can bring about.
  std::vector<Situation> situations = {};
  std::optional<ExhaustiveScope> exhaustive = std::nullopt;
  std::optional<RandomScope> random = std::nullopt;
  std::optional<ClosureScope> closure = std::nullopt;
  bool has_base = true;
  /// The names of the subject's ways to sync, and of its kinds of upkeep.
  std::vector<std::string> syncs = {};
  std::vector<std::string> upkeep = {};
  bool has_queries_with_arguments = false;
  std::optional<PairScope> pairs = std::nullopt;
  /// The branches are then clients, and the `syncs` are exchanges.
  bool has_server = false;
  bool has_clock = false;
  std::vector<std::string> restarts = {};
  Reach least = {};

  /// Without a base the models say nothing to an author, unless the check was asked for a narrower one.
  [[nodiscard]] bool speaks_of_models() const { return has_base || model != Model::criss_cross; }
  /// By `Way::number`.
  [[nodiscard]] std::vector<std::string> ways() const {
    std::vector<std::string> all = syncs;
    all.insert(all.end(), upkeep.begin(), upkeep.end());
    all.insert(all.end(), restarts.begin(), restarts.end());
    return all;
  }
};

/// Why a search did not reach its bound, other than by a failure.
enum class Stop { out_of_time, interrupted, process_ended, nondeterministic, changes_inputs };

/// As in JSON.
inline std::string_view name(Stop stop) {
  constexpr std::array kNames{"out-of-time", "interrupted", "process-ended", "nondeterministic", "changes-inputs"};
  return kNames.at(static_cast<std::size_t>(stop));
}

/// The names of the updates that no history applied, and of the queries for which no state offered an argument.
struct NeverRan {
  std::vector<std::string> in_any_engine;
  std::vector<std::string> in_exhaustive;
  /// In its deep search, whose bound is the one that reports give first.
  std::vector<std::string> in_closure;
  /// The updates that no merge brought together with a concurrent one.
  std::vector<std::string> concurrently;

  bool operator==(const NeverRan&) const = default;
};

/// From which small states every pair of concurrent updates passed.
struct CompletedPairs {
  /// Each is the text of the updates that make it.
  std::vector<std::vector<std::string>> starts;
  /// From how many of the first of those every triple passed too.
  std::size_t starts_of_triples = 0;

  bool operator==(const CompletedPairs&) const = default;
};

/// What the search of one model, or of a wider one, covered.
struct Evidence {
  /// Every history of up to this many steps was covered.
  std::optional<std::size_t> exhaustive_steps;
  CompletedPairs pairs;
  /// With the pairs and triples.
  Tally exhaustive;
  Tally random;
  /// Every history with up to this many updates was covered: by the deep search, and by the wide one.
  std::optional<std::size_t> closure_updates;
  std::optional<std::size_t> wide_closure_updates;
  /// It counts executions.
  Tally closure;
  /// Why the closure engine claims nothing, as a clause.
  std::string closure_obstacle;
  /// By the names of the stages that ran.
  std::map<std::string, Extent> reached;
  NeverRan never_ran;
  /// Only under `keeps-edits`.
  std::optional<Opinions> opinions;
  std::optional<Stop> stop;
  /// The evidence that the subject is nondeterministic or changes its inputs, or a failure that there was no time to
  /// confirm.
  std::string unrepeatable;

  [[nodiscard]] std::uint64_t histories() const { return exhaustive.histories + random.histories; }
  [[nodiscard]] std::uint64_t histories_of(std::string_view stage) const {
    const auto found = reached.find(std::string(stage));
    return found == reached.end() ? 0 : found->second.histories.value_or(0);
  }
  [[nodiscard]] bool is_empty() const { return histories() == 0 && !closure_updates; }
  /// Whether the closure engine covered merges of concurrent updates. It has then met every situation and way.
  [[nodiscard]] bool closes_over_rivals() const {
    return closure_updates >= 2U && closure.met(Situation::concurrent_updates) > 0;
  }
  /// There were answers, and no call ever gave two different ones. No fault could have shown in them.
  [[nodiscard]] bool answers_never_differed() const {
    return std::max({exhaustive.answers_differed, closure.answers_differed, random.answers_differed}) == false;
  }
  /// Those of the random engine if it ran, since the exhaustive one does not go on after a refused step.
  [[nodiscard]] const Refusals& refusals() const {
    return random.histories > 0 ? random.refusals : exhaustive.refusals;
  }
  [[nodiscard]] std::uint64_t met(Situation situation) const {
    return exhaustive.met(situation) + random.met(situation);
  }
  [[nodiscard]] std::uint64_t used(std::size_t way) const { return exhaustive.used(way) + random.used(way); }

  bool operator==(const Evidence&) const = default;
};

struct Certificate {
  struct OfModel {
    Evidence evidence;
    /// The length of the shortest history found on which the property fails.
    std::map<Property, std::size_t> failures;
  };

  std::string version = tool_version();
  /// Is empty in the certificates of earlier releases.
  std::vector<Stage> stages;
  Scope scope;
  Shard shard;
  /// How many shards were combined into this.
  std::uint64_t parts = 1;
  std::uint64_t saved_histories = 0;
  /// From `nested` to the scope's model.
  std::vector<OfModel> models;

  [[nodiscard]] const OfModel& of(Model model) const { return models.at(static_cast<std::size_t>(model)); }
  /// Also adds the failure to the wider models, which allow the same history.
  void add_failure(Model model, Property property, std::size_t length);

  /// From `nested` to the scope's model.
  [[nodiscard]] std::vector<Model> models_covered() const;
  /// The model whose search gave this model its evidence.
  [[nodiscard]] Model searched_for(Model model) const;
  /// The situations that the search should have met and did not. One shard alone need not meet any.
  [[nodiscard]] std::vector<Situation> unmet(Model model) const;
  /// The same for the declared ways to sync and kinds of upkeep.
  [[nodiscard]] std::vector<std::string> unused_ways(Model model) const;
  /// The same for the operations.
  [[nodiscard]] std::vector<std::string> never_ran(Model model) const;
  /// The updates that should have met a concurrent one, and did not.
  [[nodiscard]] std::vector<std::string> never_concurrent(Model model) const;

  /// The parts of the least reach that the search missed. The other members are 0.
  [[nodiscard]] Reach missed_reach(Model model) const;
  /// Whether `keeps-edits` should have judged a merge of concurrent edits, and did not.
  [[nodiscard]] bool judged_nothing(Model model) const;
  /// Those of the scope, and any other that failed: an adapter may break an invariant that it never declared.
  [[nodiscard]] std::vector<Property> properties() const;
  [[nodiscard]] Verdict verdict(Model model) const;
  /// A search stops at a failure, which leaves the other properties inconclusive.
  [[nodiscard]] Verdict verdict(Model model, Property property) const;
  [[nodiscard]] std::optional<Model> holds_in() const;
  /// Whether the exhaustive search rules out a shorter history on which this property fails.
  [[nodiscard]] bool is_shortest(const Failure& failure) const;
};

/// Gives the report the certificate, the verdicts that follow from it, and its text. The report must have its names,
/// and its failure if there is one.
void certify(Report& report, Certificate certificate);

/// What the report of a check says before its certificate.
std::string text_without_certificate(const Report& report);

/// For a check that holds: its first lines, and what it covered.
std::string summary_of(const Report& report);

/// Joins the JSON reports of all shards of one check. Throws `Error` if a shard is missing, repeated or of another
/// check.
Report combine(const std::vector<std::string>& paths);

}  // namespace mrdt::detail
